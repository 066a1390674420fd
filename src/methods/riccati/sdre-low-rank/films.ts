/** The family and its modes through time. */
import type { Model, Vector } from '../../../model/model';
import { applyTransposed, maxNorm, rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { FieldFigure, Figure, LinesFigure, Series } from '../../figure';
import type { Course, Frame } from './march';
import type { Outcomes } from './variants';

/** Where each state lies along a space axis; without a single field, its number. */
export function placesOf({ field, states }: Model, axis: number): { label: string; places: Vector } {
  return field && !field.others?.length
    ? { label: field.space[axis].name, places: field.sample((position) => position[axis]) }
    : { label: 'state', places: Float64Array.from(states, (_, i) => i + 1) };
}

export function meanRow(M: Matrix): Vector {
  const mean = new Float64Array(M.cols);
  applyTransposed(M, new Float64Array(M.rows).fill(1 / M.rows), mean);
  return mean;
}

export function planeOf(model: Model): Pick<FieldFigure, 'x' | 'y'> {
  const [x, y] = [0, 1].map((axis) => {
    const { label, places } = placesOf(model, axis);
    return { label, nodes: Float64Array.from(new Set(places)) };
  });
  return { x, y };
}

/** The chosen variant, the plain ones that it is compared with, and the full order. */
function castOf({ outcomes, reference }: Outcomes): { name: string; means: Vector[] }[] {
  const meansOf = (frames: Frame[]): Vector[] => frames.map(({ states }) => meanRow(states));
  return [
    ...outcomes
      .filter(({ name }, k) => k === 0 || name === 'DLRA' || name === 'POD')
      .map(({ name, track }) => ({ name, means: meansOf(track.frames) })),
    ...(outcomes[0].errors ? [{ name: 'full order', means: meansOf(reference) }] : []),
  ];
}

/** Shades the cells of the states whose row of M is not 0, unless that is all of them. */
function shading(name: string, M: Matrix, places: Vector, low: number, high: number): Series[] {
  const inside = Array.from(places, (_, i) => maxNorm(rowOf(M, i)) > 0);
  if (inside.every(Boolean)) return [];
  const x = inside.flatMap((_, i) => [i - 1, i + 1].map((k) => (places[i] + (places[k] ?? places[i])) / 2));
  const levels = (within: number, without: number): number[] =>
    x.map((_, k) => (inside[k >> 1] ? within : without));
  return [{ name, x, y: levels(low, NaN), band: { lower: levels(low, low), upper: levels(high, low) } }];
}

export function lineFilms(course: Course, results: Outcomes): Figure[] {
  const { model, coefficients } = course.plant;
  const { label, places } = placesOf(model, 0);
  const { frames, modes } = results.outcomes[0].track;
  const times = frames.map(({ t }) => t);
  const film = (
    names: string[],
    values: Vector[][],
  ): Pick<LinesFigure, 'kind' | 'x' | 'series' | 'frames'> => ({
    kind: 'lines',
    x: { label },
    series: names.map((name, k) => ({
      name,
      x: places,
      y: values[0][k],
      style: name === 'full order' ? 'dashed' : 'line',
    })),
    frames: { times, values },
  });

  const cast = castOf(results);
  const profiles = times.map((_, at) => cast.map(({ means }) => means[at]));
  const family = film(
    cast.map(({ name }) => name),
    profiles,
  );
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...profiles.flat().map((y) => pick(...y))));
  family.series.push(
    ...shading('controlled', coefficients.atRest.B, places, low, high),
    ...shading('observed', coefficients.atRest.Q, places, low, high),
  );
  const figures: Figure[] = [
    {
      ...family,
      title: 'The family over time',
      caption: 'The mean displacement of the checked members from rest.',
      y: { label: model.field?.name ?? 'displacement' },
    },
  ];
  if (modes[0] === modes.at(-1)) return figures;
  const names = Array.from(
    { length: Math.min(...frames.map(({ principal }) => principal.length)) },
    (_, k) => `mode ${k + 1}`,
  );
  return [
    ...figures,
    {
      ...film(
        names,
        frames.map(({ principal }) => principal.slice(0, names.length)),
      ),
      title: 'The modes over time',
      caption: 'The columns of U, turned so that the first hold most of the family. They travel with it.',
      y: { label: 'mode' },
    },
  ];
}

export function planeFilms({ plant: { model } }: Course, results: Outcomes): Figure[] {
  const { frames, modes } = results.outcomes[0].track;
  const film = (title: string, caption: string, values: Vector[]): Figure => ({
    kind: 'field',
    title,
    caption,
    ...planeOf(model),
    label: model.field?.name ?? '',
    values: values[0],
    scale: 'diverging',
    frames: { times: frames.map(({ t }) => t), values },
  });
  const figures = castOf(results).map(({ name, means }) =>
    film(`The family over time: ${name}`, 'The mean displacement of the checked members from rest.', means),
  );
  if (modes[0] === modes.at(-1)) return figures;
  const leading = frames.map(({ principal }) => principal[0]);
  return [
    ...figures,
    film('The leading mode over time', 'The direction that holds most of the family.', leading),
  ];
}
