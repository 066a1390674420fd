import type { Feedback } from '../../model/closed-loop';
import type { OperatingPoint } from '../../model/linearise';
import type { Vector } from '../../model/model';
import { displacement, type Axis } from '../../numerics/axis';
import type { Matrix } from '../../numerics/matrix-types';

/**
 * Plain data for u = equilibrium.control − gain · z. Here z is the state's displacement from the equilibrium,
 * the short way round on a periodic axis, followed by a 1: the gain's last column is the constant term.
 */
export interface LinearLaw {
  states: Axis[];
  equilibrium: OperatingPoint;
  gain: Matrix;
}

/** Writes z, and returns it. */
export function displace({ states, equilibrium }: Omit<LinearLaw, 'gain'>, x: Vector, z: Vector): Vector {
  for (let i = 0; i < states.length; i++) z[i] = displacement(states[i], equilibrium.state[i], x[i]);
  z[states.length] = 1;
  return z;
}

/** u −= share · gain · z. */
export function subtractGain({ rows, cols, data }: Matrix, share: number, z: Vector, u: Vector): void {
  for (let j = 0; j < rows; j++) {
    let sum = 0;
    for (let i = 0; i < cols; i++) sum += data[j * cols + i] * z[i];
    u[j] -= share * sum;
  }
}

/** As a solution's `control`. */
export function controlOf(law: LinearLaw): Feedback {
  const feedback = feedbackOf(law);
  return Object.assign((x: Vector, _t: number, u: Vector) => feedback(x, u), { gain: law.gain });
}

export function feedbackOf(law: LinearLaw): (x: Vector, u: Vector) => void {
  const z = new Float64Array(law.gain.cols);
  return (x, u) => {
    u.set(law.equilibrium.control);
    subtractGain(law.gain, 1, displace(law, x, z), u);
  };
}
