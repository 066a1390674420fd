import type { OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { Figure } from '../../figure';
import { errorBound } from '../balancing';

const MOST_CURVES = 4;
const MOST_MAPS = 2;

export function hankelFigure(values: number[], kept: number): Figure {
  const shown = values.slice(0, Math.max(12, kept + 4));
  const x = shown.map((_, k) => k + 1);
  const bounded = x.filter((count) => count < values.length);
  return {
    kind: 'lines',
    title: 'Hankel singular values',
    caption:
      'How well each balanced state is both reached and seen. Twice the sum of those dropped bounds the error at every frequency.',
    x: { label: 'mode' },
    y: { label: 'singular value', log: true },
    series: [
      { name: 'kept', x: x.slice(0, kept), y: shown.slice(0, kept), style: 'points' as const },
      { name: 'dropped', x: x.slice(kept), y: shown.slice(kept), style: 'points' as const },
      {
        name: 'error bound',
        x: bounded,
        y: bounded.map((count) => errorBound(values, count)),
        style: 'dashed' as const,
      },
    ].filter((series) => series.x.length > 0),
  };
}

export function basisFigures(
  { field, stateCount }: Model,
  { control }: OperatingPoint,
  modes: Vector[],
  kind: string,
): Figure[] {
  if (!field) return [];
  const edges = field.profile(new Float64Array(stateCount), control, 0);
  const shapes = modes.slice(0, MOST_CURVES).map((mode) => {
    const shape = field.profile(mode, control, 0).map((value, i) => value - edges[i]);
    const size = maxNorm(shape);
    return shape.map((value) => value / size);
  });
  const [first, second] = field.space.map(({ name, nodes }) => ({ label: name, nodes }));
  const caption = 'The shapes that the reduced model is made of, each scaled to a height of 1.';
  if (!second) {
    const series = shapes.map((y, k) => ({ name: `mode ${k + 1}`, x: first.nodes, y }));
    return [
      {
        kind: 'lines',
        title: `${kind} modes`,
        caption,
        x: { label: first.label },
        y: { label: field.name },
        series,
      },
    ];
  }
  return shapes.slice(0, MOST_MAPS).map((values, k) => ({
    kind: 'field',
    title: `${kind} mode ${k + 1}`,
    caption,
    x: first,
    y: second,
    label: field.name,
    values,
    scale: 'diverging',
  }));
}
