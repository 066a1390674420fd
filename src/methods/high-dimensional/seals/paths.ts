/** A cloud of Euler–Maruyama paths, counted by how they end. */
import type { Model, Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { allFinite } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Setting } from '../../method';
import type { Estimate } from '../../solution';
import { type Face, facesOf } from './assemble';

const DRAWN = 30;
const STEPS_PER_SLICE = 2000;

export const IN_TARGET = 'in the target';
const UNFINISHED = 'not in time';

export interface Cloud {
  /** The share of the paths for each ending that occurred. */
  endings: Map<string, number>;
  drawn: { ending: string; times: number[]; states: Vector[] }[];
}

export function faceName({ states }: Model, { axis, upper }: Face): string {
  return `at the ${upper ? 'upper' : 'lower'} edge of ${states[axis].name}`;
}

/** From the first start. Path k meets the same noise under every control. */
export function* flyCloud(
  { model, starts, duration, seed }: Setting,
  control: Estimate['control'],
  paths: number,
  step: number,
): Generator<void, Cloud, void> {
  const { states: axes, noise, targetMargin } = model;
  const sources = noise!.count;
  const faces = facesOf(model);
  const [u, rate, sigma] = [model.controlCount, axes.length, axes.length * sources].map(
    (n) => new Float64Array(n),
  );
  const endingAt = (x: Vector): string | undefined => {
    if (targetMargin && targetMargin(x) <= 0) return IN_TARGET;
    const face = faces.find(({ axis, upper }) =>
      upper ? x[axis] >= axes[axis].max : x[axis] <= axes[axis].min,
    );
    return face && faceName(model, face);
  };
  const advance = (x: Vector, random: Random): void => {
    control?.(x, 0, u);
    model.dynamics(x, u, 0, rate);
    noise!.matrix(x, u, 0, sigma);
    for (let source = 0; source < sources; source++) {
      const kick = Math.sqrt(step) * random.normal();
      for (let k = 0; k < x.length; k++) x[k] += kick * sigma[k * sources + source];
    }
    for (let k = 0; k < x.length; k++) {
      x[k] += step * rate[k];
      if (axes[k].periodic) x[k] = confine(axes[k], x[k]);
    }
  };

  const counts = new Map<string, number>();
  const drawn: Cloud['drawn'] = [];
  const stride = Math.ceil(duration / step / 2000);
  for (let path = 0, work = 0; path < paths; path++) {
    const random = new Random(seed, path, 15);
    const x = starts[0].slice();
    const trace = path < DRAWN ? { times: [0], states: [starts[0]] } : undefined;
    let ending = endingAt(x);
    for (let index = 1; !ending && index * step <= duration && allFinite(x); index++) {
      advance(x, random);
      ending = endingAt(x);
      if (trace && (ending || index % stride === 0)) {
        trace.times.push(index * step);
        trace.states.push(x.slice());
      }
      if (++work % STEPS_PER_SLICE === 0) yield;
    }
    ending ??= UNFINISHED;
    counts.set(ending, (counts.get(ending) ?? 0) + 1);
    if (trace) drawn.push({ ending, ...trace });
  }
  return { endings: new Map([...counts].map(([ending, count]) => [ending, count / paths])), drawn };
}
