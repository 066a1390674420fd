/** The finite set of controls, measured from the resting one, and the search for the best of it. */
import { admit } from '../../../model/controls';
import type { ControlSpace, Vector } from '../../../model/model';
import { clamp, linspace } from '../../../numerics/axis';
import type { Kernel } from './kernel';

/** Without `controls`, the samples are so dense that they stand for the whole range. */
const DENSE_SAMPLES = 129;
/** An unbounded control is sampled up to this multiple of what the linear feedback needs in the box. */
const RESERVE = 3;

/** Cubes of evenly spaced numbers, which crowd about 0 and always include it. */
export function cubicSamples(
  { axes, set }: ControlSpace,
  rest: Vector,
  efforts: number[],
  count?: number,
): Vector[] {
  return axes.map(({ min, max }, j) => {
    if (set?.kind === 'ball') {
      [min, max] = [Math.max(min, set.center[j] - set.radius), Math.min(max, set.center[j] + set.radius)];
    }
    const [low, high] = [rest[j] - min, max - rest[j]].map((room) =>
      Math.cbrt(count && Number.isFinite(room) ? room : Math.min(room, RESERVE * efforts[j])),
    );
    const roots = Array.from(linspace(-low, high, count ?? DENSE_SAMPLES));
    return Float64Array.from(new Set([0, ...roots.map((root) => root ** 3)])).toSorted();
  });
}

export class ControlSearch {
  private readonly space: ControlSpace;
  private readonly rest: Vector;
  private readonly samples: Vector[];
  private readonly list?: Vector[];
  private readonly v: Vector;
  private readonly former: Int32Array;
  /** The sample of each control that the last search chose. */
  readonly choice: Int32Array;

  constructor(space: ControlSpace, rest: Vector, samples: Vector[]) {
    this.space = space;
    this.rest = rest;
    this.samples = samples;
    this.list =
      space.set?.kind === 'list'
        ? space.set.vectors.map((u) => rest.map((value, j) => u[j] - value))
        : undefined;
    this.v = new Float64Array(rest.length);
    this.choice = Int32Array.from(samples, (values) => values.indexOf(0));
    this.former = this.choice.slice();
  }

  /** Makes the best control the node's policy. It descends from `choice`, first in strides of this share of the range. */
  improve({ bracket }: Kernel, share: number): number {
    const { choice, former, samples, list } = this;
    if (list) {
      let [best, least] = [list[0], Infinity];
      for (const v of list) {
        const value = bracket(v, true);
        if (value < least) [best, least] = [v, value];
      }
      return bracket(best, true);
    }
    for (let j = 0; j < choice.length; j++) former[j] = choice[j];
    const first = bracket(this.chosen(), false);
    let least = first;
    for (let stride = Math.max(1, Math.floor(share * samples[0].length)); stride > 0;) {
      let turns = 0;
      for (let j = 0; j < choice.length; j++) {
        const from = choice[j];
        for (let step = stride; step >= -stride && choice[j] === from; step -= 2 * stride) {
          for (;;) {
            const before = choice[j];
            choice[j] = clamp(before + step, 0, samples[j].length - 1);
            const value = choice[j] === before ? least : bracket(this.chosen(), false);
            if (value < least) least = value;
            else {
              choice[j] = before;
              break;
            }
          }
        }
        if (j > 0 && choice[j] !== from) turns++;
      }
      if (turns === 0) stride = stride === 1 ? 0 : Math.ceil(stride / 4);
    }
    if (least === first) return bracket(this.chosen(), true);
    // Where V is too low, the bracket prefers to stand still, and that policy has no finite value.
    const before = bracket(this.chosen(former), true);
    const after = bracket(this.chosen(), true);
    if (after <= before) return after;
    choice.set(former);
    return bracket(this.chosen(), true);
  }

  private chosen(choice: Int32Array = this.choice): Vector {
    const { v, samples, space, rest } = this;
    for (let j = 0; j < v.length; j++) v[j] = samples[j][choice[j]];
    if (!space.set) return v;
    for (let j = 0; j < v.length; j++) v[j] += rest[j];
    admit(space, v);
    for (let j = 0; j < v.length; j++) v[j] -= rest[j];
    return v;
  }
}
