import type { Model } from '../../model/model';
import type { Figure } from '../figure';
import { restControl } from '../../model/controls';
import type { Subspace } from './subspace';

const MOST_SINGULAR_VALUES = 20;

export function singularValueFigure(singularValues: number[], kept: number): Figure {
  const y = singularValues.slice(0, MOST_SINGULAR_VALUES);
  const x = y.map((_, k) => k + 1);
  const series = [
    { name: 'kept', x: x.slice(0, kept), y: y.slice(0, kept), style: 'points' as const },
    { name: 'left out', x: x.slice(kept), y: y.slice(kept), style: 'points' as const },
  ];
  return {
    kind: 'lines',
    title: 'Singular values',
    caption:
      'The faster the singular values of the snapshots fall, the better a few modes describe the state.',
    x: { label: 'mode' },
    y: { label: 'singular value', log: true },
    series: series.filter((one) => one.x.length > 0),
  };
}

export function modeFigures({ field, controls }: Model, { centre, modes }: Subspace): Figure[] {
  const rest = restControl(controls);
  // A mode is a change of the state, so what the edge conditions add is taken out again.
  const shapes = modes.map((mode) => {
    if (!field) return mode;
    const base = field.profile(centre, rest, 0);
    const moved = centre.map((value, i) => value + mode[i]);
    return field.profile(moved, rest, 0).map((value, node) => value - base[node]);
  });
  const [first, second] = field?.space ?? [];
  if (second) {
    return shapes.map((values, k) => ({
      kind: 'field',
      title: `Mode ${k + 1}`,
      caption: `The shape that the coordinate w${k + 1} multiplies.`,
      x: { label: first.name, nodes: first.nodes },
      y: { label: second.name, nodes: second.nodes },
      label: `mode ${k + 1}`,
      values,
    }));
  }
  const x = first?.nodes ?? centre.map((_, i) => i + 1);
  return [
    {
      kind: 'lines',
      title: 'Modes',
      caption: 'The orthonormal shapes that the reduced coordinates multiply.',
      x: { label: first?.name ?? 'state' },
      y: { label: field?.name ?? 'entry' },
      series: shapes.map((y, k) => ({ name: `mode ${k + 1}`, x, y })),
    },
  ];
}
