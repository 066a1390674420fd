import { useEffect, useState } from 'react';
import { findMethod } from '../../methods/registry';
import type { Gaps } from '../../study/compare/yardstick';
import { useIsKicked } from '../stage/kicks';
import type { Result } from '../state/result';
import { useStartInView } from '../state/selectors';
import { isCurrent, useLab } from '../state/store';
import { watchTask } from '../tasks/use-task';

/** Milliseconds for which a result must stand before its gaps are measured. */
const SETTLING = 350;

const measured = new WeakMap<Result['flights'], Map<number, Gaps | null>>();

function sentenceOf({ standings, converged }: Gaps, run: number): string {
  const { rank, excess, sentence } = standings[run];
  const isSure = converged && standings.at(-1)!.rank !== null;
  if (rank === 1)
    return isSure
      ? 'No cheaper trajectory was found.'
      : 'No gap is known: the search for the best trajectory failed.';
  if (excess === null || !Number.isFinite(excess)) return '';
  return `It ${sentence}${isSure ? '' : ', in a search that did not converge'}.`;
}

/** A sentence on each run's gap from the start in view, measured in the background. */
export function useGaps(result: Result): (run: number) => string {
  const { scenario, summary, flights, complete } = result;
  const start = useStartInView(result);
  const isKicked = useIsKicked();
  const isAtRest = useLab((state) => isCurrent(state) && !state.drag) && !isKicked;
  const method = summary.methods.find(({ id, whyNot }) => !whyNot && findMethod(id)?.yardstick)?.id;
  const applies = method !== undefined && summary.startCount > 0 && summary.heavy === undefined;
  const gaps = measured.get(flights)?.get(start);
  const [, redraw] = useState(0);

  useEffect(() => {
    if (!applies || !complete || !isAtRest || gaps !== undefined) return undefined;
    const stop = new AbortController();
    const timer = setTimeout(async () => {
      const request = { scenario, method, start, flights: flights.map((own) => own[start]) };
      const found = await watchTask('gaps', request, { signal: stop.signal, urgent: true }, () => {});
      if (stop.signal.aborted) return;
      measured.set(flights, new Map(measured.get(flights)).set(start, found ?? null));
      redraw((count) => count + 1);
    }, SETTLING);
    return () => {
      clearTimeout(timer);
      stop.abort();
    };
  }, [applies, complete, isAtRest, gaps, scenario, method, start, flights]);

  return (run) => {
    const { yardstick, openLoop } = findMethod(result.states[run].method) ?? {};
    if (summary.template) return '';
    if (yardstick && !summary.reductions?.[run]) return 'Open loop: a local optimum from this start.';
    if (openLoop && !gaps) return 'Open loop, from this start.';
    if (!applies || gaps === null) return '';
    // A blank keeps the line's place, so that the plots below hold still.
    return !isAtRest || !complete ? '\u00a0' : gaps ? sentenceOf(gaps, run) : 'Measuring the gap…';
  };
}
