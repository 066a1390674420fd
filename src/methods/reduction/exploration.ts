/**
 * Finds out where a good controller takes the full model. Open-loop responses give a generous basis, and a
 * pilot controller is worked out and run on the model reduced to that.
 */
import { admit } from '../../model/controls';
import type { OperatingPoint } from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import type { Solver } from '../method';
import { galerkin } from './galerkin';
import { type Path, pilot, relaxed } from './pilot';
import { pod } from './pod';
import { response } from './responses';
import { distance, Subspace } from './subspace';

const PILOT_MODES = 14;
const PILOT_STEPS = 80;
const RESPONSE_SAMPLES = 40;

export interface Exploration {
  /** One per start, in the full model's states. Where the pilot fails, the free path stands in. */
  paths: Path[];
  pilotFailed: boolean;
  /** Unit vectors along which the controls move the state. */
  inputDirections: Vector[];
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
function directions(weights: Vector, states: Vector[], origins: (k: number) => Vector | undefined): Vector[] {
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
  for (const start of starts) free.push(yield* response(model, start, centre.control, times));
  const inputDirections: Vector[] = [];
  for (let j = 0; j < model.controlCount; j++) {
    const states = yield* response(
      model,
      isRest ? centre.state : starts[0],
      pushed(model, centre.control, j),
      times,
    );
    inputDirections.push(...directions(weights, states, (k) => (isRest ? centre.state : free[0][k])));
  }
  const snapshots = [
    ...free.flatMap((states) => directions(weights, states, () => centre.state)),
    ...inputDirections,
  ];
  const subspace = new Subspace(centre.state, pod(snapshots, weights, PILOT_MODES).modes, weights);
  const reduced = galerkin(model, subspace);

  // Without a final time the pilot would let go near the end, so it plans further than it is followed.
  const planned =
    model.horizon.kind === 'finite' ? graded(end, PILOT_STEPS, 1.5) : graded(2 * end, PILOT_STEPS, 2.5);
  const followed = planned.findLastIndex((t) => t <= end);
  const exploration: Exploration = { paths: [], pilotFailed: false, inputDirections };
  for (const [k, start] of starts.entries()) {
    const from = subspace.project(start);
    const about = { state: isRest ? subspace.project(centre.state) : from, control: centre.control };
    const path = subspace.dimension ? yield* pilot(reduced, from, about, planned) : undefined;
    exploration.pilotFailed ||= !path;
    exploration.paths.push(
      path
        ? {
            times: planned.slice(0, followed + 1),
            states: path.states.slice(0, followed + 1).map((w) => subspace.lift(w)),
            controls: path.controls.slice(0, followed),
          }
        : { times: times.slice(0, free[k].length), states: free[k], controls: [centre.control] },
    );
  }
  return exploration;
}
