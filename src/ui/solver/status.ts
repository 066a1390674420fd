import type { RunState } from '../../study/results';
import { methodTitle } from '../runs/titles';
import type { LabState } from '../state/store';
import { within } from '../state/view';
import { formatNumber, formatSeconds } from '../widgets/format';

export interface Status {
  tone: 'busy' | 'good' | 'warning';
  headline: string;
  detail: string;
}

const isUnfinished = ({ status }: RunState): boolean => status === 'running' || status === 'waiting';

function describeProgress({ method, iteration, stage, residual }: RunState): string {
  const parts = [methodTitle(method), stage, `iteration ${iteration}`];
  if (residual !== undefined) parts.push(`residual ${formatNumber(residual, 2)}`);
  return parts.filter(Boolean).join(', ');
}

function describeEnd(states: readonly RunState[]): Status {
  const titles = (status: RunState['status']): string =>
    states.flatMap((state) => (state.status === status ? [methodTitle(state.method)] : [])).join(', ');
  if (titles('failed')) return { tone: 'warning', headline: 'Failed', detail: titles('failed') };
  if (titles('not-converged'))
    return { tone: 'warning', headline: 'Not converged', detail: titles('not-converged') };
  const seconds = states.reduce((sum, state) => sum + state.seconds, 0);
  const warm = states.some((state) => state.warmStarted) ? ', from the last solution' : '';
  return { tone: 'good', headline: 'Solved', detail: `in ${formatSeconds(seconds)}${warm}` };
}

/** "Solved" only when all results for the current scenario are in, and every run has converged. */
export function describeStatus({ solver, pending, issues, result, view }: LabState): Status {
  if (solver === 'crashed') return { tone: 'warning', headline: 'Stopped', detail: 'by a crash' };
  if (solver === 'cancelled')
    return { tone: 'warning', headline: 'Cancelled', detail: 'before it was finished' };
  const headline = solver === 'paused' ? 'Paused' : 'Solving…';
  if (pending) return { tone: 'busy', headline, detail: '' };
  if (issues.length > 0 || !result) {
    const title = result?.scenario.title;
    const detail = result ? `showing the last good result${title ? `, for “${title}”` : ''}` : '';
    return { tone: 'warning', headline: 'Input needs mending', detail };
  }
  if (result.complete) return describeEnd(result.states);
  const active = [result.states[within(view.run, result.states.length)], ...result.states].find(isUnfinished);
  return { tone: 'busy', headline, detail: active ? describeProgress(active) : 'flying the closed loop' };
}

/** The share of the work that is done, if every unfinished run can tell. */
export function progressOf({ pending, result }: LabState): number | undefined {
  if (pending || !result || result.states.some(({ fraction }) => fraction === undefined)) return undefined;
  return result.states.reduce((sum, { fraction = 0 }) => sum + fraction, 0) / result.states.length;
}
