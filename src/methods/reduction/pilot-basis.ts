/**
 * A few POD modes from the pilot's paths. Modes that are best for the snapshots need not be good for control:
 * a boundary layer in them makes the Galerkin model far too stable. So they are put to the test, and if they
 * fail it, the snapshots are first left to the linearised free dynamics for a while, which smooths them.
 */
import type { Vector } from '../../model/model';
import { applyMatrix, dot, fromRows, multiply } from '../../numerics/dense';
import type { Solver } from '../method';
import { type Exploration, until } from './exploration';
import { exponentialStep } from './exponential-step';
import { galerkin } from './galerkin';
import { fly, type Path, pilot } from './pilot';
import { type Pod, pod } from './pod';
import { Subspace } from './subspace';

/** The input directions' share of the snapshots' energy: enough to be seen where the pilot barely steers. */
const INPUT_ENERGY = 0.01;
/** Smoothing times, as shares of the time that the paths take to lose their energy. */
const SMOOTHING = [0.03, 0.1, 0.3, 1];
/** Modes whose flaws add up to less than this share of the pilot's cost are taken at once. */
const GOOD_ENOUGH = 0.04;

export interface PilotBasis {
  /** In the full model's states. */
  basis: Pod;
  /** Where these modes lead: by their own account, and in fact. In the exploration's coordinates. */
  paths: Path[];
}

const energyOf = (snapshots: Vector[]): number => snapshots.reduce((total, x) => total + dot(x, x), 0);

/** The states, weighted as the cost weighs their times. */
function weighted({ times, states }: Path, discount: number): Vector[] {
  return states.map((state, k) => {
    const span = (times[k + 1] ?? times[k]) - (times[k - 1] ?? 0);
    const weight = Math.sqrt((span / 2) * Math.exp(-discount * times[k]));
    return state.map((value) => weight * value);
  });
}

/** The flaw is what the modes' own pilot pays beyond the best known, plus its error in foreseeing that. */
function* tryOut(exploration: Exploration, basis: Pod): Solver<PilotBasis & { flaw: number }> {
  const { model, anchorFor, end } = exploration;
  const subspace = new Subspace(new Float64Array(model.stateCount), basis.modes, model.weights);
  const reduced = galerkin(model, subspace);
  const projection = fromRows(basis.modes);
  const result = { basis, paths: [] as Path[], flaw: 0 };
  for (const { times, states, cost } of exploration.paths.filter((path) => path.cost < Infinity)) {
    const start = subspace.project(states[0]);
    const plan = yield* pilot(reduced, start, anchorFor(start), times);
    if (!plan) return { ...result, flaw: Infinity };
    const lifted = {
      ...plan,
      states: plan.states.map((w) => subspace.lift(w)),
      gains: plan.gains.map((gain) => multiply(gain, projection)),
    };
    const flown = fly(model, states[0], lifted);
    result.flaw += flown.cost - cost + Math.abs(flown.cost - plan.cost);
    // A path that has run away would only blow up the box.
    if (flown.cost - cost < Math.abs(cost)) result.paths.push(until(lifted, end), until(flown, end));
  }
  return result;
}

export function* pilotBasis(exploration: Exploration, count: number): Solver<PilotBasis> {
  const { model, subspace, inputDirections, anchorFor, end } = exploration;
  const paths = exploration.paths.map((path) => until(path, end));
  const states = paths.flatMap((path) => weighted(path, model.horizon.discount));
  const energy = energyOf(states);
  const weight = Math.sqrt((INPUT_ENERGY * energy || 1) / inputDirections.length);
  const snapshots = [
    ...states,
    ...inputDirections.map((direction) => direction.map((value) => weight * value)),
  ];
  const lifetime =
    energy / paths.reduce((total, path) => total + Math.max(...path.states.map((x) => dot(x, x))), 0);
  const knownCost = exploration.paths.reduce(
    (total, { cost }) => total + (cost < Infinity ? Math.abs(cost) : 0),
    0,
  );

  let best = yield* tryOut(exploration, pod(snapshots, model.weights, count));
  const { state, control } = anchorFor(paths[0].states[0]);
  for (const share of lifetime > 0 ? SMOOTHING : []) {
    if (best.flaw <= GOOD_ENOUGH * knownCost) break;
    const { A } = exponentialStep(model, state, control, 0, share * lifetime);
    const smoothed = snapshots.map((snapshot) => {
      const later = new Float64Array(snapshot.length);
      applyMatrix(A, snapshot, later);
      return later;
    });
    if (!(energyOf(smoothed) > 0 && energyOf(smoothed) < Infinity)) break;
    const candidate = yield* tryOut(exploration, pod(smoothed, model.weights, count));
    if (candidate.flaw < 0.9 * best.flaw) best = candidate;
  }
  const modes = best.basis.modes.map((mode) =>
    subspace.lift(mode).map((value, i) => value - subspace.centre[i]),
  );
  return { basis: { ...best.basis, modes }, paths: best.paths };
}
