import { useMemo } from 'react';
import { type Axis, isBounded } from '../../numerics/axis';
import type { Flight } from '../../study/results';
import type { Picture } from '../../worker/protocol';
import { chartIsStates } from '../../worker/reuse';
import { around, extent, padded } from '../plot/range';
import { column } from '../plot/samples';
import type { Result } from '../state/result';
import { useLab } from '../state/store';

/** The coordinates in which a plot shows flights. */
export interface Plane {
  /** All coordinates, and the indices of those across and up. */
  chart: readonly Axis[];
  axes: readonly number[];
  /** The coordinates are the problem's states, so all runs share them and a start can be placed. */
  isStates: boolean;
  /** A flight's rows in these coordinates, if it has any. */
  rowsOf(flight: Flight, run: number): Float64Array | undefined;
}

export function usePicturePlane({ summary }: Result, { chart, axes, run: own }: Picture): Plane {
  return useMemo(() => {
    const isStates = chartIsStates(chart, summary.states);
    return {
      chart,
      axes,
      isStates,
      rowsOf: (flight, run) => (isStates ? flight.states : run === own ? flight.path : undefined),
    };
  }, [summary, chart, axes, own]);
}

/** The state box, widened for paths that leave it. It ignores a drag in progress, and so holds still during one. */
export function useStatePlane({ summary, flights, picture }: Result): Plane {
  const wanted = useLab(({ view }) => view.axes);
  const pictured = picture && chartIsStates(picture.chart, summary.states) ? picture.chart : undefined;
  return useMemo(() => {
    const count = summary.states.length;
    const fits = wanted[0] !== wanted[1] && wanted.every((k) => k < count);
    const axes = count === 1 ? [0] : fits ? wanted : [0, 1];
    const chart = summary.states.map((state, k) => {
      if (state.periodic || !axes.includes(k)) return state;
      const box = isBounded(state) ? state : pictured?.[k];
      const visited = flights
        .flat()
        .flatMap((flight) => (flight ? [column(flight.times, flight.states, k)] : []));
      const reached = extent([...visited, box ? [box.min, box.max] : []]);
      const [min, max] = box ? around([box.min, box.max], reached, 0.5) : padded(reached);
      return { ...state, min, max };
    });
    return { chart, axes, isStates: true, rowsOf: (flight) => flight.states };
  }, [summary, flights, pictured, wanted]);
}
