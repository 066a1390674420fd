/** The feedback on noisy paths, as a check of what the scheme predicts. */
import type { Vector } from '../../../model/model';
import { addScaled, applyMatrix } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import { noiseAt } from './applicability';
import type { Level } from './quadratics';
import type { Scheme } from './scheme';

export interface Trial {
  earned: number;
  standardError: number;
  /** The first state at each step. */
  paths: number[][];
}

/** The payoff and the mean move over a step with u held, by the midpoint rule. */
function drift({ model, step }: Scheme, x: Vector, u: Vector): number {
  const rate = new Float64Array(x.length);
  model.dynamics(x, u, 0, rate);
  const middle = x.map((value, i) => value + (step / 2) * rate[i]);
  model.dynamics(middle, u, 0, rate);
  addScaled(x, step, rate);
  return -step * model.runningCost(middle, u, 0);
}

/**
 * Each step takes off the part of the change of V that is odd in the noise. That has mean 0, and leaves
 * so little scatter that a few paths will do.
 */
export function* tryFeedback(
  scheme: Scheme,
  levels: Level[],
  start: Vector,
  count: number,
  seed: number,
): Generator<void, Trial, void> {
  const { model, step, diffusions } = scheme;
  const { discount, time } = model.horizon;
  const random = new Random(seed, 3);
  const u = new Float64Array(model.controlCount);
  const kick = new Float64Array(start.length);
  const paths: number[][] = [];
  const totals: number[] = [];
  while (totals.length < count) {
    const x = start.slice();
    const path = [x[0]];
    let total = 0;
    for (let k = 0; k < diffusions.length; k++) {
      scheme.writeControl(scheme.decide(k, x, levels[k + 1]), x, u);
      total += Math.exp(-discount * (k + 0.5) * step) * drift(scheme, x, u);
      const sigma = noiseAt(model, u);
      applyMatrix(
        sigma,
        Float64Array.from({ length: sigma.cols }, () => Math.sqrt(step) * random.normal()),
        kick,
      );
      const [ahead, behind] = [1, -1].map((side) =>
        levels[k + 1].at(x.map((value, i) => value + side * kick[i])),
      );
      total -= (Math.exp(-discount * (k + 1) * step) * (ahead - behind)) / 2;
      addScaled(x, 1, kick);
      path.push(x[0]);
      yield;
    }
    totals.push(total - Math.exp(-discount * time) * model.terminalCost(x, time));
    paths.push(path);
  }
  const earned = totals.reduce((a, b) => a + b) / count;
  const variance = totals.reduce((sum, total) => sum + (total - earned) ** 2, 0) / (count - 1);
  return { earned, standardError: Math.sqrt(variance / count), paths };
}
