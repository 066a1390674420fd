import type { OperatingPoint } from '../../model/linearise';
import type { Model } from '../../model/model';
import { scattered } from '../../numerics/arnoldi';

/** Noise leaves the best linear feedback alone only if neither the state nor the control changes its strength. */
export function noiseCaveats(
  { noise, stateCount, horizon }: Model,
  { state, control }: OperatingPoint,
): string[] {
  if (!noise) return [];
  const offsets = scattered(stateCount + control.length);
  const [here, there] = [0, 1].map((share) => {
    const sigma = new Float64Array(stateCount * noise.count);
    const x = state.map((entry, i) => entry + share * offsets[i]);
    const u = control.map((entry, j) => entry + share * offsets[stateCount + j]);
    noise.matrix(x, u, 0.37 * Math.min(1, horizon.time), sigma);
    return sigma;
  });
  if (here.every((entry, k) => entry === there[k])) return [];
  return [
    'The strength of the noise depends on the state or the control, which this design ignores: it is not ' +
      'optimal, and V is not its cost. Judge the feedback by the mean cost that it really pays.',
  ];
}
