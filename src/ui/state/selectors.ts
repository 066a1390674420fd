import { useMemo } from 'react';
import type { FieldPath } from '../../scenario/input-error';
import type { Flight } from '../../study/results';
import { startsWithPath } from './edit';
import type { Result } from './result';
import { useLab } from './store';
import { within } from './view';

export interface ShownFlight {
  run: number;
  start: number;
  /** From the start in view, and not from one of the others. */
  chosen: boolean;
  flight: Flight;
}

export const useRunInView = (result: Result): number =>
  useLab(({ view }) => within(view.run, result.states.length));

export const useStartInView = (result: Result): number =>
  useLab(({ view }) => within(view.start, result.summary.startCount));

/** All flights, with those of a dragged or kicked start in place of its own. */
export function useFlights(result: Result): ShownFlight[] {
  const chosen = useStartInView(result);
  const kicked = useLab((state) => (state.kicked?.job === result.job ? state.kicked : undefined));
  const replacedStart = useLab(({ drag }) => (drag?.flights ? drag : kicked)?.start);
  const replaced = useLab(({ drag }) => drag?.flights ?? kicked?.flights);
  return useMemo(
    () =>
      result.flights.flatMap((flights, run) =>
        flights.flatMap((own, start) => {
          const flight = replaced && start === replacedStart ? replaced[run] : own;
          return flight ? [{ run, start, chosen: start === chosen, flight }] : [];
        }),
      ),
    [result.flights, chosen, replacedStart, replaced],
  );
}

/** One flight per run at most. */
export function useChosenFlights(result: Result): ShownFlight[] {
  const flights = useFlights(result);
  return useMemo(() => flights.filter(({ chosen }) => chosen), [flights]);
}

export function useEndTime(result: Result): number {
  const flights = useChosenFlights(result);
  const { horizon, duration } = result.summary;
  if (horizon.kind === 'finite') return horizon.time;
  return Math.max(0, ...flights.map(({ flight }) => flight.times.at(-1) ?? 0)) || duration;
}

export const useIsInvalid = (path: FieldPath): boolean =>
  useLab(({ issues }) => issues.some((issue) => startsWithPath(issue.path, path)));
