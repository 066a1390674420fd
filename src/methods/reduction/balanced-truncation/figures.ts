import type { OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import { errorBound } from '../balancing';
import { modeFigures, singularValueFigure } from '../figures';
import { Subspace } from '../subspace';

type LinesFigure = Extract<Figure, { kind: 'lines' }>;

const MOST_CURVES = 4;
const MOST_MAPS = 2;

export function hankelFigure(values: number[], kept: number): Figure {
  const plain = singularValueFigure(values.slice(0, Math.max(12, kept + 4)), kept) as LinesFigure;
  const x = plain.series.flatMap((series) => Array.from(series.x)).filter((count) => count < values.length);
  const bound: Series = {
    name: 'error bound',
    x,
    y: x.map((count) => errorBound(values, count)),
    style: 'dashed',
  };
  return {
    ...plain,
    title: 'Hankel singular values',
    caption:
      'How well each balanced state is both reached and seen. Twice the sum of those left out bounds the error at every frequency.',
    series: x.length > 0 ? [...plain.series, bound] : plain.series,
  };
}

export function basisFigures(
  model: Model,
  { state }: OperatingPoint,
  modes: Vector[],
  kind: string,
): Figure[] {
  if (!model.field) return [];
  const shapes = modes.slice(0, model.field.space.length > 1 ? MOST_MAPS : MOST_CURVES).map((mode) => {
    const size = maxNorm(mode);
    return mode.map((value) => value / size);
  });
  return modeFigures(model, new Subspace(state, shapes, model.weights)).map((figure) => ({
    ...figure,
    title: `${kind} ${figure.title.toLowerCase()}`,
    caption: 'The shapes that the reduced model is made of, each scaled to a height of 1.',
  }));
}
