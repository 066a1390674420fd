/** Where feedbacks bring the state to rest, found by flying them from points along rays in one plane. */
import { ClosedLoop, type Feedback } from '../../model/closed-loop';
import type { Model, Vector } from '../../model/model';
import { displacement, isBounded } from '../../numerics/axis';
import { addScaled, dot, norm } from '../../numerics/dense';
import { Integration } from '../../numerics/ode/integration';
import type { Figure, Series } from '../figure';
import type { Setting, Solver } from '../method';

const STOPS_PER_RAY = 5;
const BISECTIONS = 4;
/** Distances, as shares of the plane's half-widths. */
const ARRIVED = 0.01;
const LOST = 50;
const MOST_STEPS = 600;
/** A plane through a PDE's states reaches this many times the start. */
const REACH = 3;

export interface Contender {
  name: string;
  control: Feedback;
}

interface Plane {
  labels: string[];
  /** The coordinates of the rest point. */
  origin: number[];
  directions: Vector[];
  /** Per direction, how far the plane reaches below and above the rest point. */
  reach: [number, number][];
  /** Per state, a distance that counts as 1. */
  scales: Vector;
  description: string;
}

function statePlane({ model, starts }: Setting, centre: Vector): Plane {
  const far =
    Math.max(1e-9, ...starts.map((start) => norm(start.map((value, i) => value - centre[i])))) * REACH;
  const reach = model.states.map((axis, i): [number, number] => {
    if (axis.periodic) return [(axis.max - axis.min) / 2, (axis.max - axis.min) / 2];
    return isBounded(axis)
      ? [centre[i] - axis.min, axis.max - centre[i]]
      : starts.length
        ? [far, far]
        : [1, 1];
  });
  const shown = model.states.slice(0, 2);
  return {
    labels: shown.map(({ name }) => name),
    origin: shown.map((_, i) => centre[i]),
    directions: shown.map((_, i) => new Float64Array(centre.length).with(i, 1)),
    reach,
    scales: Float64Array.from(reach, ([below, above]) => Math.max(below, above)),
    description: model.stateCount > 2 ? ', with the other states at rest' : '',
  };
}

/** Spanned by the start and by what the first control does to the field. */
function fieldPlane({ model, starts }: Setting, centre: Vector, rest: Vector): Plane | undefined {
  const first = starts[0]?.map((value, i) => value - centre[i]);
  if (!first || !(norm(first) > 0)) return undefined;
  const inputs = new Float64Array(model.stateCount * model.controlCount);
  model.derivatives.controlJacobian(centre, rest, 0, inputs);
  const second = centre.map((_, i) => inputs[i * model.controlCount]);
  const pushed = norm(second);
  addScaled(second, -dot(second, first) / dot(first, first), first);
  const directions =
    norm(second) > 1e-6 * pushed
      ? [first, second.map((value) => (value * norm(first)) / norm(second))]
      : [first];
  return {
    labels: ['multiple of the start', 'along the actuator'].slice(0, directions.length),
    origin: [0, 0],
    directions,
    reach: directions.map(() => [REACH, REACH]),
    scales: centre.map(() => REACH * norm(first)),
    description: ', among profiles that mix the start with the actuator’s shape',
  };
}

function settles(
  model: Model,
  control: Feedback,
  start: Vector,
  centre: Vector,
  scales: Vector,
  patience: number,
): boolean {
  const away = (x: Vector): number => {
    let total = 0;
    for (let i = 0; i < x.length; i++)
      total += (displacement(model.states[i], centre[i], x[i]) / scales[i]) ** 2;
    return Math.sqrt(total);
  };
  const near = Math.min(ARRIVED, away(start) / 4);
  const loop = new ClosedLoop(model, control, { withCost: false });
  if (model.discrete) {
    const x = start.slice();
    for (let k = 0; k < patience && away(x) > near && away(x) < LOST; k++) loop.rate(k, x, x);
    return away(x) <= near;
  }
  const run = new Integration(loop, start, 0, { tolerance: 2e-3, maxSteps: MOST_STEPS });
  while (run.time < patience && !run.step(patience)) {
    const distance = away(run.state);
    if (distance <= near || distance > LOST) return distance <= near;
  }
  return false;
}

/** The share of a ray up to the first start that fails. */
function reachAlong(succeeds: (share: number) => boolean): number {
  let stop = 1;
  while (stop <= STOPS_PER_RAY && succeeds(stop / STOPS_PER_RAY)) stop++;
  if (stop > STOPS_PER_RAY) return 1;
  let [good, bad] = [(stop - 1) / STOPS_PER_RAY, stop / STOPS_PER_RAY];
  for (let k = 0; k < BISECTIONS; k++) {
    if (succeeds((good + bad) / 2)) good = (good + bad) / 2;
    else bad = (good + bad) / 2;
  }
  return good;
}

/** Points on the plane's rim, corners included, as offsets from the rest point. */
function rimOf({ directions, reach }: Plane, rays: number): number[][] {
  if (directions.length === 1) return [[-reach[0][0]], [reach[0][1]]];
  return Array.from({ length: rays }, (_, k) => {
    const heading = [Math.cos((2 * Math.PI * k) / rays), Math.sin((2 * Math.PI * k) / rays)];
    const longest = Math.max(...heading.map(Math.abs));
    return heading.map((part, axis) => (part / longest) * reach[axis][part < 0 ? 0 : 1]);
  });
}

/**
 * `patience` is the time, or the number of steps, within which a path must arrive. The closed loops obey the
 * control's bounds, and a game is flown without its disturbance.
 */
export function* regionFigures(
  setting: Setting,
  rest: { state: Vector; control: Vector },
  contenders: Contender[],
  patience: number,
  iteration: number = 0,
): Solver<Figure[]> {
  const { model } = setting;
  const plane = model.field ? fieldPlane(setting, rest.state, rest.control) : statePlane(setting, rest.state);
  if (!plane) return [];
  const { labels, origin, directions, scales } = plane;
  const rim = rimOf(plane, model.stateCount > 4 ? 16 : 40);
  const series: Series[] = [];
  for (const [place, { name, control }] of contenders.entries()) {
    const ends: number[][] = [];
    for (const offset of rim) {
      const share = reachAlong((part) => {
        const start = rest.state.slice();
        directions.forEach((direction, axis) => addScaled(start, part * offset[axis], direction));
        return settles(model, control, start, rest.state, scales, patience);
      });
      ends.push(offset.map((part, axis) => origin[axis] + share * part));
      yield { iteration, stage: 'regions of attraction' };
    }
    const path = directions.length > 1 ? [...ends, ends[0]] : ends;
    const y = path.map((end) => end[1] ?? place + 1);
    series.push({ name, x: path.map(([x]) => x), y, style: place === 0 ? 'dashed' : 'line' });
  }
  return [
    {
      kind: 'lines',
      title: 'Where the feedback stabilises',
      caption: `From inside each line the closed loop comes to rest${plane.description}. Starts were tried along rays, up to the first failure or the edge of the plot.`,
      x: { label: labels[0] },
      y: { label: labels[1] ?? 'feedback' },
      series,
    },
  ];
}

/** Time enough for the slowest pole, which decays at `rate`, to do its work several times over. */
export const patienceFor = ({ duration }: Setting, rate: number): number =>
  Math.max(duration, Math.min(1e4, 15 / Math.max(rate, 0)));
