/**
 * The shortest horizon that is sure to stabilise (Alla 2013, Theorem 5.1). Under b u = −K y the norm of y decays at
 * the rate γ = θπ²/L² − ρ + K. With C = 1 + λ (K/b)², σ = exp(−2γΔt) and η_i = C (1 − σ^i)/(1 − σ),
 *
 *   α = 1 − (η_N − 1) q/(1 − q),   q = ∏_{i=2..N} (1 − 1/η_i).
 *
 * If α > 0, MPC with N steps pays at most 1/α times the optimum. The thesis prints σ without Δt.
 */
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { goldenMinimum } from '../../../numerics/scalar-search';
import { recognise, type Structure } from './structure';

export const MOST_STEPS = 1000;
const SCAN_POINTS = 200;

export interface Bound {
  alpha: number;
  /** K. */
  gain: number;
}

export interface Certificate extends Bound {
  /** The least N with α > 0. */
  steps: number;
  structure: Structure;
  /** The largest α over the admissible K. */
  boundAt(steps: number): Bound;
}

/** α for N = 2, …, `steps`. */
function alphasOf(
  { freeDecay, input, controlWeight }: Structure,
  gain: number,
  sampleTime: number,
  steps: number,
  error: number,
): number[] {
  const overshoot = 1 + controlWeight * (gain / input) ** 2 + error + error ** 2 / 2;
  const sigma = Math.exp(-2 * (freeDecay + gain) * sampleTime);
  const alphas: number[] = [];
  for (let i = 2, eta = overshoot, q = 1; i <= steps; i++) {
    eta = overshoot + sigma * eta;
    q *= 1 - 1 / eta;
    alphas.push(1 - ((eta - 1) * q) / (1 - q));
  }
  return alphas;
}

/** The largest K for which b u = −K y keeps the control's bounds at every start. */
function largestGain({ controls }: Model, { input }: Structure, starts: Vector[]): number {
  const { min, max } = controls.axes[0];
  let largest = Infinity;
  for (const start of starts) {
    for (const y of start)
      if (y !== 0) largest = Math.min(largest, Math.abs(((y / input > 0 ? min : max) * input) / y));
  }
  return largest;
}

/** The certificate, or why there is none. A relative `error` of the predictions adds to C as in (5.51). */
export function certify(
  model: Model,
  starts: Vector[],
  sampleTime: number,
  error: number = 0,
): Certificate | string {
  const structure = recognise(model);
  if (typeof structure === 'string') return structure;
  const least = Math.max(0, -structure.freeDecay);
  // Past this, σ is 0 to rounding and a larger K only costs more.
  const most = Math.min(largestGain(model, structure, starts), least + 20 / sampleTime);
  if (most <= least) {
    return `u = −Ky needs K > ${brief(least)} to stabilise, and the control bounds allow at most ${brief(most)} at the start`;
  }
  const gains = Array.from(
    { length: SCAN_POINTS + 1 },
    (_, k) => least + (most - least) * 1e-7 ** (1 - k / SCAN_POINTS),
  );
  const scan = gains.map((gain) => alphasOf(structure, gain, sampleTime, MOST_STEPS, error));
  const boundAt = (steps: number): Bound => {
    const alphaOf = (gain: number): number => alphasOf(structure, gain, sampleTime, steps, error)[steps - 2];
    const peak = scan.reduce((best, alphas, k) => (alphas[steps - 2] > scan[best][steps - 2] ? k : best), 0);
    const refined = goldenMinimum(
      (gain) => -alphaOf(gain),
      gains[peak - 1] ?? least,
      gains[peak + 1] ?? most,
      30,
    );
    const gain = alphaOf(refined) > alphaOf(gains[peak]) ? refined : gains[peak];
    return { alpha: alphaOf(gain), gain };
  };
  for (let steps = 2; steps <= MOST_STEPS; steps++) {
    const bound = boundAt(steps);
    if (bound.alpha > 0) return { ...bound, steps, structure, boundAt };
  }
  return `no horizon of up to ${MOST_STEPS} steps has α > 0; a longer sample time needs fewer`;
}
