/** The run and the start that a page asks about. */
import { type ReactElement, useMemo } from 'react';
import type { Scenario } from '../../scenario/document';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { changeView } from '../state/store';
import { Choice } from './settings';

/** The scenario with the run in view alone. */
export function useRunScenario(result: Result): Scenario {
  const { scenario } = result;
  const run = useRunInView(result);
  return useMemo(() => ({ ...scenario, runs: [scenario.runs[run]] }), [scenario, run]);
}

export function RunChoice({ result }: { result: Result }): ReactElement {
  return (
    <Choice
      label="Controller"
      value={String(useRunInView(result))}
      choices={result.states.map((_, run) => ({ value: String(run), title: runTitle(result, run) }))}
      onChange={(run) => changeView({ run: Number(run) })}
    />
  );
}

export function StartChoice({ result }: { result: Result }): ReactElement | null {
  const start = useStartInView(result);
  const { startCount } = result.summary;
  if (startCount < 2) return null;
  return (
    <Choice
      label="From start"
      value={String(start)}
      choices={Array.from({ length: startCount }, (_, k) => ({ value: String(k), title: String(k + 1) }))}
      onChange={(chosen) => changeView({ start: Number(chosen) })}
    />
  );
}

/** Why a page that solves the run again should wait, or nothing. */
export function whyWait({ states }: Result, run: number): string | undefined {
  const { status, error } = states[run];
  if (status === 'failed') return error;
  return status === 'waiting' || status === 'running'
    ? 'This begins when the solver has finished.'
    : undefined;
}
