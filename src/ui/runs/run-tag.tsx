import type { ReactElement } from 'react';
import { runColour, useTheme } from '../app/theme';
import { Legend, MARKERS } from '../plot/lines';
import type { Result } from '../state/result';
import { runTitle } from './titles';

export function Swatch({ run }: { run: number }): ReactElement {
  const theme = useTheme();
  // When the colours come round again, the shape changes.
  const shape = MARKERS[Math.floor(run / theme.runs.length) % MARKERS.length];
  return <span className={`swatch ${shape}`} style={{ background: runColour(theme, run) }} />;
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
