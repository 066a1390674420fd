import type { ReactElement } from 'react';
import { runColour, useTheme } from '../app/theme';
import { Legend } from '../plot/lines';
import type { Result } from '../state/result';
import { runTitle } from './titles';

export function Swatch({ run }: { run: number }): ReactElement {
  return <span className="swatch" style={{ background: runColour(useTheme(), run) }} />;
}

/** Says whose plot this is, when there are several runs. */
export function RunTag({ result, run }: { result: Result; run: number }): ReactElement | null {
  if (result.states.length < 2) return null;
  return (
    <span className="run-tag" title={runTitle(result, run)}>
      <Swatch run={run} />
      {runTitle(result, run)}
    </span>
  );
}

export function RunLegend({ result }: { result: Result }): ReactElement | null {
  const theme = useTheme();
  if (result.states.length < 2) return null;
  return (
    <Legend
      entries={result.states.map((_, run) => ({
        label: runTitle(result, run),
        colour: runColour(theme, run),
      }))}
    />
  );
}
