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

  let objective: Objective = (u) => {
    model.dynamics(state, u, time, f);
    return model.runningCost(state, u, time) + dot(costate, f);
  };
  if (disturbances) {
    const box = disturbances.axes.map((axis) =>
      isBounded(axis)
        ? axis
        : { ...axis, min: clamp(-1, axis.min, axis.max - 1), max: clamp(1, axis.min + 1, axis.max) },
    );
    const opponent = new ParabolicSearch(
      disturbances,
      box,
      sampleControls({ axes: box }, perAxis(3, box.length)),
      'refined',
    );
    const calm = restControl(disturbances);
    const w = calm.slice();
    let control = rest;
    const loss: Objective = (trial) => {
      disturbances.dynamics(state, control, trial, time, f);
      return -disturbances.runningCost(state, control, trial, time) - dot(costate, f);
    };
    objective = (u) => {
      control = u;
      w.set(calm);
      opponent.minimise(loss, w);
      return -loss(w);
    };
  }
  return (x, t, p, u, velocity) => {
    [state, costate, time] = [x, p, t];
    u.set(rest);
    search.minimise(objective, u);
    const value = objective(u);
    velocity.set(f);
    return value;
  };
}
