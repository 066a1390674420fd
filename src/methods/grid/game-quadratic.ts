/** The game's own Riccati solution xᵀPx about its equilibrium, found by lengthening the horizon from P = 0. */
import { admit, restControl } from '../../model/controls';
import { findEquilibrium } from '../../model/equilibrium';
import type { Model, Vector } from '../../model/model';
import { displacement } from '../../numerics/axis';
import { dot } from '../../numerics/dense';
import type { Quadratic } from './anchors';
import { scalesOf } from './scales';

export interface GameQuadratic extends Pick<Quadratic, 'equilibrium' | 'value' | 'control'> {
  disturbance(x: Vector, u: Vector, w: Vector): void;
  /** The problem that is left when the opponent plays `disturbance`. */
  opposed: Model;
}

const MAX_STEPS = 50_000;
const NUDGE = 1e-4;

type Rows = number[][];
const table = (rows: number, columns: number, entry: (i: number, j: number) => number): Rows =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_entry, j) => entry(i, j)));
const sum = (count: number, term: (k: number) => number): number => {
  let total = 0;
  for (let k = 0; k < count; k++) total += term(k);
  return total;
};

/** f ≈ J z and ℓ ≈ zᵀLz in the offset z of (x, u, w) from `centre`; nothing if ℓ has a slope there. */
function expand(model: Model, centre: Vector): { J: Rows; L: Rows } | undefined {
  const game = model.disturbances!;
  const { stateCount: n, controlCount: m } = model;
  const { controlBox, disturbanceBox, typicalCost } = scalesOf(model);
  const h = [...model.states, ...controlBox, ...disturbanceBox].map(({ min, max }) => NUDGE * (max - min));
  const f = new Float64Array(n);
  const at = (i: number, a: number, j: number = i, b: number = 0): number => {
    const z = centre.slice();
    z[i] += a * h[i];
    z[j] += b * h[j];
    const [x, u, w] = [z.subarray(0, n), z.subarray(n, n + m), z.subarray(n + m)];
    game.dynamics(x, u, w, 0, f);
    return game.runningCost(x, u, w, 0);
  };
  if (h.some((_, i) => !(Math.abs(at(i, 1) - at(i, -1)) <= 1e-4 * NUDGE * typicalCost))) return undefined;
  const rateAt = (k: number, j: number, a: number): number => (at(j, a), f[k]);
  return {
    J: table(n, h.length, (k, j) => (rateAt(k, j, 1) - rateAt(k, j, -1)) / (2 * h[j])),
    L: table(
      h.length,
      h.length,
      (i, j) => (at(i, 1, j, 1) - at(i, 1, j, -1) - at(i, -1, j, 1) + at(i, -1, j, -1)) / (8 * h[i] * h[j]),
    ),
  };
}

/** Maximises zᵀMz over w and then minimises over u, in place. Row i then gives entry i from those before it. */
function eliminate(M: Rows, n: number, m: number): boolean {
  for (let i = M.length - 1; i >= n; i--) {
    const pivot = M[i][i];
    if (!(i < n + m ? pivot > 0 : pivot < 0)) return false;
    for (let a = 0; a < i; a++) M[i][a] /= -pivot;
    for (let a = 0; a < i; a++) for (let b = 0; b < i; b++) M[a][b] += M[a][i] * M[i][b];
  }
  return true;
}

/** Completes z, of which the entries before `from` are given. */
function play(M: Rows, z: Vector, from: number): Vector {
  for (let i = from; i < z.length; i++) z[i] = sum(i, (a) => M[i][a] * z[a]);
  return z;
}

function solveRiccati(model: Model, J: Rows, L: Rows): { P: Rows; M: Rows } | 'unbounded' | undefined {
  const { stateCount: n, controlCount: m, discrete, horizon } = model;
  const size = L.length;
  const { crossingTime } = scalesOf(model);
  const largest = (rows: Rows): number => Math.max(...rows.flat().map(Math.abs));
  let P = table(n, n, () => 0);
  for (let step = 0; step < MAX_STEPS; step++) {
    const PJ = table(n, size, (k, j) => sum(n, (l) => P[k][l] * J[l][j]));
    const M = table(size, size, (i, j) =>
      discrete
        ? L[i][j] + Math.exp(-horizon.discount) * sum(n, (k) => J[k][i] * PJ[k][j])
        : L[i][j] + (PJ[i]?.[j] ?? 0) + (PJ[j]?.[i] ?? 0) - horizon.discount * (P[i]?.[j] ?? 0),
    );
    if (!eliminate(M, n, m)) return step > 0 ? 'unbounded' : undefined;
    const moves = table(n, size, (i, j) => Number(i === j)).map((z) => play(M, Float64Array.from(z), n));
    const loop = table(n, n, (k, j) => sum(size, (a) => J[k][a] * moves[j][a]));
    const dt = 0.1 / Math.max(n * largest(loop), horizon.discount, 1 / crossingTime);
    const next = table(n, n, (i, j) => (discrete ? M[i][j] : P[i][j] + dt * M[i][j]));
    if (largest(table(n, n, (i, j) => next[i][j] - P[i][j])) <= 1e-9 * largest(next)) return { P, M };
    if (largest(next) > 1e12 * largest(L) * crossingTime) return 'unbounded';
    P = next;
  }
  return undefined;
}

/** `unbounded`: near the equilibrium the opponent gains without limit. Nothing if the game is not quadratic there. */
export function gameQuadratic(model: Model): GameQuadratic | 'unbounded' | undefined {
  const game = model.disturbances!;
  const equilibrium = model.horizon.kind === 'infinite' ? findEquilibrium(model) : undefined;
  if (!equilibrium || restControl(game).some((entry) => entry !== 0)) return undefined;
  const { stateCount: n, controlCount: m } = model;
  const centre = Float64Array.from([...equilibrium.state, ...equilibrium.control, ...restControl(game)]);
  const expansion = expand(model, centre);
  const solved = expansion && solveRiccati(model, expansion.J, expansion.L);
  if (typeof solved !== 'object') return solved;

  const { P, M } = solved;
  const z = centre.slice();
  const offset = z.subarray(0, n);
  const rows = P.map((row) => Float64Array.from(row));
  const moveTo = (x: Vector): void =>
    model.states.forEach((axis, k) => (z[k] = displacement(axis, centre[k], x[k])));
  const disturbance: GameQuadratic['disturbance'] = (x, u, w) => {
    moveTo(x);
    u.forEach((entry, j) => (z[n + j] = entry - centre[n + j]));
    w.set(play(M, z, n + m).subarray(n + m));
    admit(game, w);
  };
  const worst = restControl(game);
  const answer = (x: Vector, u: Vector): Vector => (disturbance(x, u, worst), worst);
  return {
    equilibrium,
    disturbance,
    value(x) {
      moveTo(x);
      return sum(n, (k) => offset[k] * dot(rows[k], offset));
    },
    control(x, u) {
      moveTo(x);
      play(M, z, n);
      for (let j = 0; j < m; j++) u[j] = centre[n + j] + z[n + j];
    },
    opposed: {
      ...model,
      dynamics: (x, u, t, out) => game.dynamics(x, u, answer(x, u), t, out),
      runningCost: (x, u, t) => game.runningCost(x, u, answer(x, u), t),
    },
  };
}
