/** The paper's feedback: the full dynamics and cost, against the slope of the reduced V. */
import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { minimiseOnBox } from '../../../numerics/box-qp';
import { applyMatrix, dot, maxNorm, quadraticForm, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import type { Estimate } from '../../solution';
import type { Subspace } from '../subspace';
import type { Surface } from './level';
import type { Member } from './members';
import { layoutOf, rowWriter } from './tables';

const BALL_ROUNDS = 200;

function gradientOn({ grid, values, P }: Surface): (w: Vector) => Vector {
  const { numbered, dimension, origin } = grid;
  const slopes = grid.nodes.map((_, k) => grid.slopes(values, k));
  // V is least at the origin. A slope left by the differences would hold the state just beside it.
  for (const along of slopes) along[origin] = 0;
  const [inside, place, beyond, gradient] = [0, 1, 2, 3].map(() => new Float64Array(dimension));
  return (w) => {
    numbered.locate(grid.number(grid.confine(w, inside), place));
    for (let k = 0; k < dimension; k++) beyond[k] = 2 * (w[k] - inside[k]);
    applyMatrix(P, beyond, gradient);
    for (let c = 0; c < numbered.corners.length; c++) {
      for (let k = 0; k < dimension; k++) gradient[k] += numbered.weights[c] * slopes[k][numbered.corners[c]];
    }
    return gradient;
  };
}

/** The row of a full state. Where the control's part of it is the same everywhere, the model is not asked again. */
function rowsOfStates(member: Member, subspace: Subspace): (x: Vector) => Vector {
  const { model, rest } = member;
  const rate = new Float64Array(model.stateCount);
  const dynamics = (x: Vector, u: Vector, t: number, out: Vector): void => {
    model.dynamics(x, u, t, rate);
    subspace.projectRate(rate, out);
  };
  const write = rowWriter({ dynamics, runningCost: model.runningCost }, subspace.dimension, member);
  const { input, cost, slope, width } = layoutOf(subspace.dimension, model.controlCount);
  const [row, atRest] = [new Float64Array(width), new Float64Array(width)];
  const random = new Random(1);
  write(rest.state, atRest);
  write(
    rest.state.map((value) => value + random.normal()),
    row,
  );
  const change = row.map((value, i) => value - atRest[i]);
  const stays = (from: number, to: number): boolean =>
    maxNorm(change.subarray(from, to)) <= 1e-8 * maxNorm(atRest.subarray(from, to));
  const isPolynomial = Number.isFinite(model.traits.dynamicsDegree + model.traits.costDegree);
  if (isPolynomial && stays(input, cost) && stays(slope, width)) return () => atRest;
  return (x) => (write(x, row), row);
}

/** Writes the admissible control, less the resting one, that minimises gᵀv + ½ vᵀHv. */
function minimiser(
  { model: { controls }, rest }: Member,
  samples?: Vector[],
): (H: Matrix, g: Vector) => Vector {
  const [lower, upper] = (['min', 'max'] as const).map((end) =>
    rest.control.map((value, j) => controls.axes[j][end] - value),
  );
  const { set } = controls;
  if (set?.kind === 'list') {
    const list = set.vectors.map((u) => rest.control.map((value, j) => u[j] - value));
    return (H, g) => {
      const costs = list.map((v) => dot(g, v) + quadraticForm(H, v) / 2);
      return list[costs.indexOf(Math.min(...costs))] ?? g;
    };
  }
  const inBall = (H: Matrix, g: Vector, v: Vector): Vector => {
    const [length, pull] = [1 / H.data.reduce((sum, value) => sum + Math.abs(value), 0), g.slice()];
    for (let round = 0, moved = Infinity; round < BALL_ROUNDS && moved > 1e-10 * maxNorm(v); round++) {
      applyMatrix(H, v, pull);
      const u = rest.control.map((value, j) => value + v[j] - length * (pull[j] + g[j]));
      admit(controls, u);
      const next = u.map((value, j) => value - rest.control[j]);
      moved = maxNorm(next.map((value, j) => value - v[j]));
      v = next;
    }
    return v;
  };
  const nearest = (value: number, j: number): number =>
    samples![j].reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a));
  return (H, g) => {
    let v =
      g.length === 1 && H.data[0] > 0
        ? g.map((value) => Math.min(upper[0], Math.max(lower[0], -value / H.data[0])))
        : (minimiseOnBox(H, g, lower, upper)?.point ?? g.map(() => NaN));
    if (set) v = inBall(H, g, v);
    return samples ? v.map(nearest) : v;
  };
}

export function feedbackOf(
  surface: Surface,
  member: Member,
  subspace: Subspace,
  sampled: boolean,
): NonNullable<Estimate['control']> {
  const { dimension: l } = subspace;
  const m = member.model.controlCount;
  const { input, slope, weight } = layoutOf(l, m);
  const gradientAt = gradientOn(surface);
  const rowAt = rowsOfStates(member, subspace);
  const minimise = minimiser(member, sampled ? surface.samples : undefined);
  const [w, g, H] = [new Float64Array(l), new Float64Array(m), zeros(m)];
  return (x, _t, u) => {
    const gradient = gradientAt(subspace.project(x, w));
    const row = rowAt(x);
    for (let j = 0; j < m; j++) {
      g[j] = row[slope + j];
      for (let k = 0; k < l; k++) g[j] += row[input + j * l + k] * gradient[k];
    }
    for (let i = 0; i < m * m; i++) H.data[i] = 2 * row[weight + i];
    const v = minimise(H, g);
    for (let j = 0; j < m; j++) u[j] = member.rest.control[j] + v[j];
  };
}
