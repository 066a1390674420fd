/** The paper's distribution (18) of initial states. */
import type { Field, Model, Vector } from '../../../model/model';
import { fromRows, multiply, multiplyTransposed, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Random } from '../../../numerics/random';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { ParametricOptions } from './options';

type Distribution = Pick<ParametricOptions, 'variance' | 'roughness' | 'envelope' | 'mean'>;

/** F with FᵀF the covariance along one axis. That is singular to rounding, so Cholesky's method would fail. */
function axisFactor(nodes: Vector, { roughness, envelope }: Distribution): Matrix {
  const correlation = Array.from(nodes, (a) => nodes.map((b) => Math.exp(-roughness * (a - b) ** 2)));
  const { values, vectors } = symmetricEigen(fromRows(correlation));
  const [first, last] = [nodes[0], nodes[nodes.length - 1]];
  const height = nodes.map((x) =>
    envelope === 'flat' ? 1 : (4 * (x - first) * (last - x)) / (last - first) ** 2,
  );
  return fromRows(
    vectors.map((vector, k) =>
      vector.map((value, i) => value * height[i] * Math.sqrt(Math.max(0, values[k]))),
    ),
  );
}

/** Draws one field of variance 1, as a state whose further fields are 0. */
function fieldSampler({ space, sample }: Field, distribution: Distribution, random: Random): () => Vector {
  const [across, up = fromRows([[1]])] = space.map(({ nodes }) => axisFactor(nodes, distribution));
  const indexOn = (position: Vector, axis: number): number => {
    const nodes = space[axis]?.nodes;
    return nodes ? Math.round((position[axis] - nodes[0]) / (nodes[1] - nodes[0])) : 0;
  };
  return () => {
    const noise = zeros(up.rows, across.rows);
    noise.data.forEach((_, i) => (noise.data[i] = random.normal()));
    const { data } = multiplyTransposed(up, multiply(noise, across));
    return sample((position) => data[indexOn(position, 1) * across.cols + indexOn(position, 0)]);
  };
}

/** Displacements from the rest point. The fields of a system, and the states of an ODE, are independent. */
export function randomStates(
  { field, stateCount }: Model,
  distribution: Distribution,
  count: number,
  random: Random,
): Vector[] {
  const { variance = 0, mean } = distribution;
  const draw = field ? fieldSampler(field, distribution, random) : () => Float64Array.of(random.normal());
  const parts = field ? 1 + (field.others?.length ?? 0) : stateCount;
  const size = stateCount / parts;
  return Array.from({ length: count }, () => {
    const state = new Float64Array(stateCount);
    for (let part = 0; part < parts; part++) {
      const values = draw();
      for (let i = 0; i < size; i++)
        state[part * size + i] = (mean?.[part] ?? 0) + Math.sqrt(variance) * values[i];
    }
    return state;
  });
}
