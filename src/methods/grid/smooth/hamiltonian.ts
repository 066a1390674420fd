/** The Hamiltonian H(x, t, p) = min over u of ℓ + p·f; in a game, the min over u of the max over w. */
import { restControl, sampleControls } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp, isBounded } from '../../../numerics/axis';
import { dot } from '../../../numerics/dense';
import { perAxis } from '../options';
import { controlSamples, scalesOf } from '../scales';
import { hasConvexHamiltonian } from './convexity';
import { type Objective, ParabolicSearch } from './parabolic-search';

/** Returns H, and writes the best control and the velocity ∂H/∂p that it gives. */
export type PointHamiltonian = (x: Vector, t: number, p: Vector, u: Vector, velocity: Vector) => number;

/** Per control, by their number. An opponent counts as one more. */
const SAMPLES = [11, 7, 5];

/** Returns the largest ℓ + p·f under the control u, and writes the disturbance and the velocity that give it. */
export type Opponent = (x: Vector, u: Vector, t: number, p: Vector, w: Vector, velocity: Vector) => number;

export function searchedOpponent(game: NonNullable<Model['disturbances']>): Opponent {
  const box = game.axes.map((axis) =>
    isBounded(axis)
      ? axis
      : { ...axis, min: clamp(-1, axis.min, axis.max - 1), max: clamp(1, axis.min + 1, axis.max) },
  );
  const search = new ParabolicSearch(
    game,
    box,
    sampleControls({ axes: box }, perAxis(3, box.length)),
    'refined',
  );
  const calm = restControl(game);
  return (x, u, t, p, w, velocity) => {
    const loss: Objective = (trial) => {
      game.dynamics(x, u, trial, t, velocity);
      return -game.runningCost(x, u, trial, t) - dot(p, velocity);
    };
    w.set(calm);
    search.minimise(loss, w);
    return -loss(w);
  };
}

export function searchedHamiltonian(model: Model): PointHamiltonian {
  const { controls, controlCount, disturbances } = model;
  const { controlBox } = scalesOf(model);
  const samples = controlSamples(
    model,
    controlBox,
    perAxis(SAMPLES[controlCount - (disturbances ? 0 : 1)] ?? 3, controlCount),
  );
  const isLocal = hasConvexHamiltonian(model) && !controls.set && !disturbances;
  const search = new ParabolicSearch(controls, controlBox, samples, isLocal ? 'local' : 'refined');
  const rest = restControl(controls);
  const f = new Float64Array(model.stateCount);
  let [state, costate, time]: [Vector, Vector, number] = [f, f, 0];

  const opponent = disturbances && searchedOpponent(disturbances);
  const w = new Float64Array(disturbances?.axes.length ?? 0);
  const objective: Objective = opponent
    ? (u) => opponent(state, u, time, costate, w, f)
    : (u) => {
        model.dynamics(state, u, time, f);
        return model.runningCost(state, u, time) + dot(costate, f);
      };
  return (x, t, p, u, velocity) => {
    [state, costate, time] = [x, p, t];
    u.set(rest);
    search.minimise(objective, u);
    const value = objective(u);
    velocity.set(f);
    return value;
  };
}
