/**
 * Finds out where a good controller takes the full model. Open-loop responses give a generous basis, and a
 * pilot controller is worked out and run on the model reduced to that.
 */
import { admit } from '../../model/controls';
import type { OperatingPoint } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import type { Solver } from '../method';
import { galerkin } from './galerkin';
import { type CostedPath, type Path, pilot, relaxed } from './pilot';
import { pod } from './pod';
import { response } from './responses';
import { distance, Subspace } from './subspace';

const PILOT_MODES = 14;
const PILOT_STEPS = 80;
const RESPONSE_SAMPLES = 40;
/** A basis of a few modes needs no better responses. */
const TOLERANCE = 1e-4;

/** Paths and directions are in the coordinates of `subspace`. */
export interface Exploration {
  subspace: Subspace;
  model: Model;
  /** One per start. Where the pilot fails, the free path stands in, at an infinite cost. */
  paths: CostedPath[];
  /** Unit vectors along which the controls move the state. */
  inputDirections: Vector[];
  /** What the pilot's first feedback is linearised about. */
  anchorFor(start: Vector): OperatingPoint;
  /** The paths may go on beyond this time, but only to steer well until then. */
  end: number;
}

export function until({ times, states, controls }: Path, end: number): Path {
  const last = times.findLastIndex((t, k) => t <= end && k < states.length);
  return {
    times: times.slice(0, last + 1),
    states: states.slice(0, last + 1),
    controls: controls.slice(0, last),
  };
}

/** Times from 0 to `end` that crowd towards 0 the more, the higher the power. */
function graded(end: number, count: number, power: number): number[] {
  return Array.from({ length: count + 1 }, (_, k) => end * (k / count) ** power);
}

/** The admissible control farthest from `base` along one axis, up to a distance of 1. */
function pushed(model: Model, base: Vector, j: number): Vector {
  const { axes, set } = model.controls;
  const reach =
    set?.kind === 'list' ? relaxed(model.controls).axes[j] : { min: base[j] - 1, max: base[j] + 1 };
  const [up, down] = [reach.max, reach.min].map((value) => {
    const u = base.with(j, value);
    admit({ axes, set }, u);
    return u;
  });
  return Math.abs(up[j] - base[j]) >= Math.abs(down[j] - base[j]) ? up : down;
}

/** Differences from `origins`, at length 1, so that growing and decaying responses count alike. */
export function directions(
  weights: Vector,
  states: Vector[],
  origins: (k: number) => Vector | undefined,
): Vector[] {
  let longest = 0;
  return states.flatMap((state, k) => {
    const origin = origins(k);
    const length = origin ? distance(weights, origin, state) : 0;
    longest = Math.max(longest, length);
    // What is left of a decayed response is the integrator's error.
    return origin && length > 1e-3 * longest ? [state.map((value, i) => (value - origin[i]) / length)] : [];
  });
}

/** `centre` is an equilibrium if `isRest`. The paths last until `end`. */
export function* explore(
  model: Model,
  starts: Vector[],
  centre: OperatingPoint,
  isRest: boolean,
  end: number,
): Solver<Exploration> {
  const { weights } = model;
  const times = graded(end, RESPONSE_SAMPLES, 3);
  const free: Vector[][] = [];
  for (const start of starts) free.push(yield* response(model, start, centre.control, times, TOLERANCE));
  const inputs: Vector[] = [];
  for (let j = 0; j < model.controlCount; j++) {
    const states = yield* response(
      model,
      isRest ? centre.state : starts[0],
      pushed(model, centre.control, j),
      times,
      TOLERANCE,
    );
    inputs.push(...directions(weights, states, (k) => (isRest ? centre.state : free[0][k])));
  }
  const snapshots = [...free.flatMap((states) => directions(weights, states, () => centre.state)), ...inputs];
  const subspace = new Subspace(
    centre.state,
    pod(snapshots, weights, PILOT_MODES, 2 * TOLERANCE).modes,
    weights,
  );
  const reduced = galerkin(model, subspace);

  // Without a final time the pilot would let go near the end, so it plans further than it is followed.
  const planned =
    model.horizon.kind === 'finite' ? graded(end, PILOT_STEPS, 1.5) : graded(2 * end, PILOT_STEPS, 2.5);
  const anchorFor = (start: Vector): OperatingPoint => ({
    state: isRest ? new Float64Array(start.length) : start,
    control: centre.control,
  });
  const paths: CostedPath[] = [];
  for (const [k, start] of starts.entries()) {
    const from = subspace.project(start);
    const plan = yield* pilot(reduced, from, anchorFor(from), planned);
    const states = free[k].map((x) => subspace.project(x));
    paths.push(plan ?? { times, states, controls: [], cost: Infinity });
  }
  const inputDirections = inputs.map((direction) => {
    const coordinates = new Float64Array(subspace.dimension);
    subspace.projectRate(direction, coordinates);
    return coordinates;
  });
  return { subspace, model: reduced, paths, inputDirections, anchorFor, end };
}
