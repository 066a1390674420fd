/**
 * Newton's method makes the Hamiltonian stationary in the control, but the minimum principle asks for its least
 * value. The two differ where it is not convex in the control.
 */
import { admit, sampleControls } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { displacement, isBounded } from '../../../numerics/axis';
import type { Optimum } from '../optimise';
import type { Path, Transcription } from '../transcription';

const MOST_CONTROLS = 3;
const HALVINGS = 10;

function rivalsOf({ controls }: Model, sizes: Vector, u: Vector): Vector[] {
  const rivals = controls.axes.every(isBounded) ? sampleControls(controls, Array(u.length).fill(7)) : [];
  sizes.forEach((size, j) => {
    for (let k = 0; k < HALVINGS; k++) rivals.push(u.with(j, size / 2 ** k), u.with(j, -size / 2 ** k));
  });
  for (const rival of rivals) admit(controls, rival);
  return rivals;
}

/** The path with each control replaced by a sampled one of lower Hamiltonian, if there is any. */
export function withLeastHamiltonian(problem: Transcription, { path, sweep }: Optimum): Path | undefined {
  const { model, layout, intervals, scales } = problem;
  const { stateCount: n, controlCount: m, traits } = model;
  const convex = traits.controlAffine && traits.quadraticInControl;
  if (!sweep || convex || model.discrete || m > MOST_CONTROLS) return undefined;
  const stretch = problem.stretchOf(path.states[0]);
  let gained = 0;
  const inputs = path.inputs.map((given, k) => {
    const v = given.slice();
    for (const side of [0, 1]) {
      const t = stretch * (intervals[k].from + side * intervals[k].length);
      const factor = Math.exp(-model.horizon.discount * t);
      const costate = sweep.costates[k + side].map((value) => value / factor);
      const x = path.states[k + side].subarray(0, n);
      const u = v.subarray(side * m, (side + 1) * m);
      let least = layout.plant.hamiltonian(x, u, t, costate);
      for (const rival of rivalsOf(model, scales.controls, u)) {
        const gain = least - layout.plant.hamiltonian(x, rival, t, costate);
        if (!(gain > 0)) continue;
        least -= gain;
        gained += gain * factor * intervals[k].length;
        u.set(rival);
      }
    }
    // An angle takes the short way across the interval.
    for (let j = 0; j < m; j++) v[m + j] = v[j] + displacement(model.controls.axes[j], v[j], v[m + j]);
    return v;
  });
  if (gained <= 1e-6 * scales.cost) return undefined;
  const changed = problem.follow(
    path.states[0],
    { ...path, inputs: problem.barrier?.inside(inputs, scales.controls) ?? inputs },
    sweep.corrections,
    0,
  );
  return changed.cost < path.cost + scales.cost ? changed : undefined;
}
