/**
 * Where one control enters linearly and moves the foot along one axis, the bracket is a broken line in it, with kinks
 * at the faces of cells. Its least sample is then an end or lies beside a face, and the others need no trial.
 */
import { polynomialDegree } from '../../formula/degree';
import { dependsOn } from '../../formula/tree';
import { controlSlot, type Vector } from '../../model/model';
import type { Scheme } from './scheme';
import { isExtended } from './uncertainty';

/** Writes the best sample at x and returns its bracket; or NaN, where all samples must be tried after all. */
export type KinkSearch = (values: Vector, x: Vector, u: Vector) => number;

/** With fewer samples, trying them all is as quick. */
const FEWEST_SAMPLES = 8;

export function kinkSearchOf({ model, options, encoding, bracket, search }: Scheme): KinkSearch | undefined {
  const { formulas, controls, controlCount, traits } = model;
  const { samples } = search.spec;
  if (!formulas || controlCount !== 1 || !traits.controlAffine || controls.set || isExtended(model))
    return undefined;
  if (options.minimisation !== 'samples' || samples.length < FEWEST_SAMPLES) return undefined;
  const control = new Set([controlSlot(0)]);
  const moved = formulas.dynamics.flatMap((rate, k) => (dependsOn(rate, control) ? [k] : []));
  if (
    moved.length !== 1 ||
    polynomialDegree(formulas.runningCost, control) > (encoding.kruzhkovScale ? 0 : 1)
  )
    return undefined;

  const [axis] = moved;
  const { foot, stencil } = bracket;
  const last = samples.length - 1;
  const isInside = (): boolean => {
    for (let k = 0; k < foot.length; k++) if (foot[k] !== stencil[k]) return false;
    return true;
  };
  return (values, x, u) => {
    bracket.moveTo(x, 0);
    let best = bracket.at(values, samples[0]);
    const from = foot[axis];
    if (!isInside()) return NaN;
    const atEnd = bracket.at(values, samples[last]);
    const to = foot[axis];
    if (!isInside() || !Number.isFinite(best + atEnd) || 2 * Math.abs(to - from) > last) return NaN;
    let chosen = 0;
    if (atEnd < best) {
      best = atEnd;
      chosen = last;
    }
    search.evaluations += 2;
    for (let face = Math.floor(Math.min(from, to)) + 1; face < Math.max(from, to); face++) {
      const before = Math.min(last - 1, Math.floor((last * (face - from)) / (to - from)));
      for (let sample = before; sample <= before + 1; sample++) {
        const value = bracket.at(values, samples[sample]);
        if (value < best) {
          best = value;
          chosen = sample;
        }
      }
      search.evaluations += 2;
    }
    u[0] = samples[chosen][0];
    return Math.min(best, encoding.ceiling);
  };
}
