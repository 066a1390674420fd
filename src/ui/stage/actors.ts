/** The runs as a scene sees them: where each is now, and how hard its control pushes. */
import { useMemo } from 'react';
import type { Expr } from '../../formula/tree';
import { isBounded } from '../../numerics/axis';
import type { Flight } from '../../study/results';
import { runColour, useTheme } from '../app/theme';
import { around, extent, padded, type Range } from '../plot/range';
import { column, rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { useChosenFlights, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { leverOn, type Plant, type Point, valueOf } from './mechanics';
import type { Staging } from './staging';

export interface SceneProps {
  result: Result;
  staging: Staging;
}

export interface Actor {
  run: number;
  flight: Flight;
  colour: string;
  /** The run in view comes last, and so is drawn on top. */
  inView: boolean;
  opacity: number;
  /** The time, states and controls at the timeline's position. */
  point: Point;
  /** The control that acts on the scene's coordinate, from −1 to 1. Positive makes the coordinate grow. */
  push: number;
}

function pointAt({ states, controls }: Plant, flight: Flight, time: number): Point {
  const values = [
    ...rowAt(flight.times, flight.states, time, states),
    ...rowAt(flight.times, flight.controls, time, controls),
  ];
  const named = [...states, ...controls].map(({ name }, k): [string, number] => [name, values[k]]);
  return new Map([...named, ['t', Math.min(time, flight.times.at(-1) ?? 0)]]);
}

/** A formula at each of a flight's times. */
export function trackOf(expr: Expr, plant: Plant, flight: Flight): Float64Array {
  const state = plant.states.findIndex(({ name }) => expr.kind === 'variable' && name === expr.name);
  if (state >= 0) return column(flight.times, flight.states, state);
  return flight.times.map((time) => valueOf(expr, pointAt(plant, flight, time)));
}

export function useActors({ result, staging: { plant } }: SceneProps, coordinate: Expr): Actor[] {
  const flights = useChosenFlights(result);
  const runInView = useRunInView(result);
  const time = useLab(({ view }) => view.time);
  const theme = useTheme();
  const { control, gain } = useMemo(() => leverOn(coordinate, plant), [coordinate, plant]);
  const axis = plant.controls.at(control);
  // All runs share one scale, so that their arrows can be compared.
  const fullPush = useMemo(() => {
    if (!axis) return Infinity;
    const sound = flights.filter(({ flight }) => flight.outcome !== 'diverged');
    const used = sound.map(({ flight }) => column(flight.times, flight.controls, control));
    const [least, most] = extent([...used, [0, axis.min, axis.max]]);
    return Math.max(-least, most);
  }, [flights, axis, control]);

  return flights
    .map(({ run, flight }) => {
      const point = pointAt(plant, flight, time);
      const inView = run === runInView;
      const share = ((valueOf(gain, point) < 0 ? -1 : 1) * (point.get(axis?.name ?? '') ?? 0)) / fullPush;
      const hasEnded = flight.outcome === 'target' && time >= flight.times.at(-1)!;
      const push = hasEnded ? 0 : Math.max(-1, Math.min(1, share || 0));
      return { run, flight, colour: runColour(theme, run), inView, opacity: inView ? 1 : 0.6, point, push };
    })
    .toSorted((a, b) => Number(a.inView) - Number(b.inView));
}

/** The range to show of a role: its state's box, widened for the flights, but not for one that runs away. */
export function useReach({ result, staging: { plant } }: SceneProps, role: Expr): Range {
  const { flights } = result;
  const run = useRunInView(result);
  return useMemo(() => {
    const reach = (some: readonly (Flight | undefined)[]): Range =>
      extent(some.flatMap((flight) => (flight ? [trackOf(role, plant, flight)] : [])));
    const all = reach(flights.flat());
    const state = plant.states.find(({ name }) => role.kind === 'variable' && name === role.name);
    if (!state || !isBounded(state)) return padded(around(reach(flights[run] ?? []), all, 1), 0.15);
    const box: Range = [state.min, state.max];
    return around(box, extent([box, all]), 0.5);
  }, [flights, run, plant, role]);
}
