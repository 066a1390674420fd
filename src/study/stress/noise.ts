import type { Field, Model, Vector } from '../../model/model';
import { addScaled } from '../../numerics/dense';
import type { Random } from '../../numerics/random';
import { InputError } from '../../scenario/input-error';
import { count } from '../../scenario/field-reader';

/** Adds `factor` times a fresh random vector to `x`. */
export type Noise = (random: Random, factor: number, x: Vector) => void;

const WAVES_PER_AXIS = 8;

/** Sine waves of amplitude 1/k whose mean squares add up to 1, so that the noise does not depend on the mesh. */
function waveShapes(field: Field): Vector[] {
  const orders = Array.from({ length: WAVES_PER_AXIS }, (_, k) => k + 1);
  const scale = Math.sqrt(2 / orders.reduce((sum, k) => sum + 1 / k ** 2, 0));
  const combinations = field.space.reduce<number[][]>(
    (earlier) => earlier.flatMap((list) => orders.map((k) => [...list, k])),
    [[]],
  );
  return combinations.map((waves) =>
    field.sample((position) =>
      field.space.reduce((product, { nodes }, axis) => {
        const share = (position[axis] - nodes[0]) / (nodes[nodes.length - 1] - nodes[0]);
        return (product * scale * Math.sin(waves[axis] * Math.PI * share)) / waves[axis];
      }, 1),
    ),
  );
}

/** Nothing if the level is 0. `name` is the request's field. */
export function noiseOf(
  { field, stateCount }: Model,
  name: string,
  level: number | number[] = 0,
): Noise | undefined {
  const levels = [level].flat();
  if (Array.isArray(level) && level.length !== (field ? 1 : stateCount)) {
    const wanted = field ? 'one for the field' : `one for all states, or one for each of the ${stateCount}`;
    throw InputError.at([name], `Found ${count(level.length, 'number')}. Give ${wanted}.`);
  }
  if (levels.every((entry) => entry === 0)) return undefined;
  if (field) {
    const shapes = waveShapes(field);
    return (random, factor, x) => {
      for (const shape of shapes) addScaled(x, factor * levels[0] * random.normal(), shape);
    };
  }
  return (random, factor, x) => {
    for (let i = 0; i < stateCount; i++) x[i] += factor * (levels[i] ?? levels[0]) * random.normal();
  };
}

/** Adds the problem's own σ(x, u, t) dW, with `factor` the square root of the step. `sigma` is room for σ. */
export function addOwnNoise(
  { noise, stateCount }: Model,
  random: Random,
  factor: number,
  at: { x: Vector; u: Vector; t: number },
  x: Vector,
  sigma: Vector,
): void {
  if (!noise) return;
  noise.matrix(at.x, at.u, at.t, sigma);
  for (let k = 0; k < noise.count; k++) {
    const increment = factor * random.normal();
    for (let i = 0; i < stateCount; i++) x[i] += increment * sigma[i * noise.count + k];
  }
}
