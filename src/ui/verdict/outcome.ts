import type { Flight, StudySummary } from '../../study/results';
import { formatNumber } from '../widgets/format';

const UNFINISHED = { infinite: 'not settled by', finite: 'cut short at', target: 'target not reached by' };

export function describeOutcome(
  { outcome, times }: Flight,
  { horizon, complications }: StudySummary,
): { words: string; isBad: boolean } {
  const end = `t\u00a0=\u00a0${formatNumber(times.at(-1) ?? 0, 3)}`;
  const words = {
    horizon: `ran to the horizon, ${end}`,
    target: `reached the target at ${end}`,
    exit: `${complications?.includes('obstacle') ? 'met an obstacle or an exit' : 'left the box'} at ${end}`,
    settled: 'settled',
    truncated: `${UNFINISHED[horizon.kind]} ${end}`,
    diverged: `diverged near ${end}`,
    infeasible: `broke the constraint at ${end}`,
  }[outcome];
  return { words, isBad: outcome === 'truncated' || outcome === 'diverged' || outcome === 'infeasible' };
}
