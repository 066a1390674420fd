/** The noise and the measured outputs of a PDE. */
import type { Expr } from '../../formula/tree';
import { InputError } from '../../scenario/input-error';
import { LIMITS } from '../../scenario/limits';
import type { ResolvedPde } from '../../scenario/resolved';
import type { Model, Vector } from '../model';
import type { Discretisation } from './discretisation';
import { FieldFormula } from './field-formula';

export function uncertaintyOf(
  { noise, nodeNoise, startNoise, outputs }: ResolvedPde,
  discretisation: Discretisation,
  rest: Vector,
): Pick<Model, 'noise' | 'outputs'> {
  const { mesh, stateCount: n } = discretisation;
  if (n > LIMITS.states && (nodeNoise || outputs?.some(({ distributed }) => distributed))) {
    throw InputError.at(
      ['problem', nodeNoise ? 'nodeNoise' : 'outputs'],
      `A value at every node takes at most ${LIMITS.states} nodes, not ${n}. Use fewer.`,
    );
  }
  const compile = (expr: Expr, nodes: Int32Array = mesh.freeNodes): FieldFormula =>
    new FieldFormula(discretisation, discretisation.inSlots(expr), nodes);
  const shapes = noise?.[0].map((expr) => compile(expr)) ?? [];
  const atNodes = nodeNoise && compile(nodeNoise);
  const count = shapes.length + (atNodes ? n : 0);
  const sensors = outputs?.map(({ value, distributed }) =>
    compile(value, distributed ? undefined : Int32Array.of(0)),
  );
  const levels = outputs?.flatMap((output) => Array<number>(output.distributed ? n : 1).fill(output.noise));
  const matrix = (x: Vector, u: Vector, t: number, out: Vector): void => {
    out.fill(0);
    shapes.forEach((shape, k) => shape.evaluate(x, u, t).forEach((value, i) => (out[i * count + k] = value)));
    atNodes?.evaluate(x, u, t).forEach((value, i) => (out[i * count + shapes.length + i] = value));
  };
  return {
    noise: count > 0 ? { count, matrix, start: startNoise } : undefined,
    outputs: sensors && {
      noise: Float64Array.from(levels!),
      measure(x, t, out) {
        let at = 0;
        for (const sensor of sensors) for (const value of sensor.evaluate(x, rest, t)) out[at++] = value;
      },
    },
  };
}
