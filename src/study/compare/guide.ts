/** The best closed loops as plain data, from which an open-loop method in another worker can start. */
import type { Setting } from '../../methods/method';
import type { Solution } from '../../methods/solution';
import { stateDistance } from '../../model/equilibrium';
import { lineariseDynamics } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { displacement } from '../../numerics/axis';
import {
  add,
  allFinite,
  identity,
  multiply,
  scale,
  shift,
  symmetrise,
  transpose,
} from '../../numerics/dense';
import { invert, leftDivide } from '../../numerics/lu';
import type { Matrix } from '../../numerics/matrix-types';
import { toDense } from '../../numerics/sparse';
import type { Trajectory } from '../results';
import { Tape } from '../../numerics/tape';
import { type Payment, rankRows } from './gaps';

export type GuidePath = Pick<Trajectory, 'times' | 'states' | 'controls'>;

export interface Guide {
  paths: GuidePath[];
}

/** Gains cost n³ per row. A larger system is guided by its control alone. */
const MOST_TRACKED_STATES = 16;

/** From each start the cheapest complete path, else the cheapest truncated one. Nothing if there is none. */
export function bestGuide(
  rows: readonly { starts: (Payment & { flight: GuidePath })[] }[],
  maximize: boolean,
): Guide | undefined {
  const sign = maximize ? -1 : 1;
  const startCount = Math.max(0, ...rows.map(({ starts }) => starts.length));
  const paths = Array.from({ length: startCount }).flatMap((_, start) => {
    const winner = rankRows(rows, start, maximize).findIndex(({ rank }) => rank === 1);
    const [chosen] = (winner >= 0 ? [rows[winner]] : rows)
      .flatMap(({ starts }) => starts[start] ?? [])
      .filter(({ cost }) => Number.isFinite(cost))
      .toSorted((a, b) => sign * (a.cost - b.cost));
    return chosen
      ? [{ times: chosen.flight.times, states: chosen.flight.states, controls: chosen.flight.controls }]
      : [];
  });
  return paths.length > 0 ? { paths } : undefined;
}

/** The regulator with unit weights about a path, backward in time by implicit Euler steps. */
function trackingGains(
  model: Model,
  times: Vector,
  point: (row: number) => { state: Vector; control: Vector },
): Matrix[] {
  const gains: Matrix[] = [];
  let P = identity(model.stateCount);
  for (let row = times.length - 2; row >= 0; row--) {
    const h = times[row + 1] - times[row];
    const linear = lineariseDynamics(model, point(row), times[row]);
    const jacobian = toDense(linear.A);
    const A = model.discrete ? jacobian : invert(shift(scale(jacobian, -h), 1));
    const B = model.discrete ? linear.B : scale(multiply(A, linear.B), h);
    const weighted = multiply(transpose(B), P);
    const K = leftDivide(shift(multiply(weighted, B), h), multiply(weighted, A));
    P = shift(symmetrise(multiply(multiply(transpose(A), P), add(A, multiply(B, K), -1))), h);
    if (!allFinite(P.data)) return [];
    gains[row] = K;
  }
  return gains;
}

/** Replayed blindly, a control would fall off an unstable path, so a feedback holds the state on it. */
function follower(model: Model, { times, states, controls }: GuidePath): Solution {
  const { stateCount: n, controlCount: m } = model;
  const point = (row: number): { state: Vector; control: Vector } => ({
    state: states.subarray(row * n, (row + 1) * n),
    control: controls.subarray(row * m, (row + 1) * m),
  });
  const gains = n <= MOST_TRACKED_STATES ? trackingGains(model, times, point) : [];
  const axes = [...model.states, ...model.controls.axes];
  const tape = new Tape();
  const now = new Float64Array(n + m + (gains.length > 0 ? n * m : 0));
  times.forEach((t, row) => {
    const { state, control } = point(row);
    // Angles are unwrapped, so that rows can be joined by straight lines.
    [...state, ...control].forEach((entry, i) => (now[i] += displacement(axes[i], now[i], entry)));
    if (gains[row]) now.set(gains[row].data, n + m);
    tape.add(t, now.slice());
  });
  return {
    control(x, t, u) {
      tape.read(t, now);
      for (let j = 0; j < m; j++) {
        u[j] = now[n + j];
        if (gains.length === 0) continue;
        for (let i = 0; i < n; i++) u[j] -= now[n + m + j * n + i] * displacement(axes[i], now[i], x[i]);
      }
    },
    converged: true,
    iterations: 0,
    warnings: [],
    metrics: {},
  };
}

/** For `Run.start`. From any start it follows the path that begins nearest. */
export function guideSolution({ model }: Setting, { paths }: Guide): Solution {
  const followers = new Map<GuidePath, Solution>();
  const forStart = (start: Vector): Solution => {
    const distance = ({ states }: GuidePath): number =>
      stateDistance(model, start, states.subarray(0, start.length));
    const path = paths.reduce((nearest, other) => (distance(other) < distance(nearest) ? other : nearest));
    if (!followers.has(path)) followers.set(path, follower(model, path));
    return followers.get(path)!;
  };
  return { ...forStart(paths[0].states.subarray(0, model.stateCount)), forStart };
}
