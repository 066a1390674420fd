import { methodTitle } from '../runs/titles';
import type { Result } from '../state/result';

/** Why a run has nothing for a plot. `lack` completes "The method …". */
export function explainAbsence({ states }: Result, run: number, lack: string): string {
  const state = states[run];
  if (!state) return 'Add a method to solve this problem.';
  if (state.status === 'failed') return `${methodTitle(state.method)} gave no result.`;
  const isFinished = state.status === 'converged' || state.status === 'not-converged';
  return isFinished
    ? `“${methodTitle(state.method)}” ${lack}.`
    : 'Nothing to draw until the solver has got further.';
}
