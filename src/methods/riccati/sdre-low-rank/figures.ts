import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { applyMatrix, maxNorm, rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Figure, Series } from '../../figure';
import { type Errors, meanOf } from './errors';
import { ReducedFeedback } from './feedback';
import { lineFilms, meanRow, placesOf, planeFilms, planeOf } from './films';
import type { Course, Frame } from './march';
import type { Outcome, Outcomes } from './variants';

const MOMENTS = [0, 0.25, 0.5, 1];
const COLD_STARTS = 20;
const MOST_COLD_RANK = 50;

function table({ plant }: Course, outcomes: Outcome[]): Figure {
  const errors = (of?: Errors): (string | number)[] =>
    of ? [of.state, of.control].map(({ mean }) => Number(brief(meanOf(mean), 2))) : ['', ''];
  return {
    kind: 'table',
    title: 'Variants',
    caption:
      'State and control are mean distances from the full-order paths. The cost is the family’s mean in each variant’s own model, by the rectangle rule.',
    columns: ['Variant', 'Rank', 'State', 'Control', 'Cost'],
    rows: outcomes.map(({ name, rank, track, errors: of }) => [
      name,
      rank,
      ...errors(of),
      Number(brief(plant.model.sign * track.meanCost, 4)),
    ]),
  };
}

function errorFigures(outcomes: Outcome[]): Figure[] {
  if (!outcomes.some(({ errors }) => errors)) return [];
  return (['state', 'control'] as const).map((part) => ({
    kind: 'lines',
    title: `Error of the ${part}`,
    caption: `The distance from the full-order ${part}, averaged over the checked members.`,
    x: { label: 't' },
    y: { label: 'error', log: true },
    series: outcomes.flatMap(({ name, track, errors }): Series[] => {
      if (!errors) return [];
      // Errors at the level of rounding would flatten the rest of a logarithmic plot.
      const floor = 1e-4 * Math.max(...errors[part].mean);
      const y = errors[part].mean.map((error) => (error > floor ? error : NaN));
      return [
        { name, x: track.frames.map(({ t }) => t), y, style: name.endsWith('POD') ? 'dashed' : 'line' },
      ];
    }),
  }));
}

function lineFigures({ plant }: Course, { outcomes, reference }: Outcomes): Figure[] {
  const { label, places } = placesOf(plant.model, 0);
  const { B, Q } = plant.coefficients.atRest;
  const region = (name: string, M: Matrix): Series[] => {
    const x = places.filter((_, i) => maxNorm(rowOf(M, i)) > 0);
    return x.length < places.length ? [{ name, x, y: x.map(() => 0), style: 'points' }] : [];
  };
  const halfway = (frames: Frame[]): Vector => meanRow(frames[frames.length >> 1].states);
  const { modes, frames } = outcomes[0].track;
  const profiles: Figure = {
    kind: 'lines',
    title: `The family at t = ${brief(frames[frames.length >> 1].t)}`,
    caption: 'The mean displacement of the checked members from rest, halfway through.',
    x: { label },
    y: { label: plant.model.field?.name ?? 'displacement' },
    series: [
      ...outcomes.map(({ name, track }) => ({ name, x: places, y: halfway(track.frames) })),
      ...(outcomes[0].errors
        ? [{ name: 'full order', x: places, y: halfway(reference), style: 'dashed' as const }]
        : []),
      ...region('controlled', B),
      ...region('observed', Q),
    ],
  };
  if (modes.length === 0) return [profiles];
  const moments = modes[0] === modes.at(-1) ? [0] : MOMENTS;
  return [
    profiles,
    {
      kind: 'lines',
      title: 'The leading mode',
      caption: 'A dynamical mode travels with the family; a POD mode must cover its whole way.',
      x: { label },
      y: { label: 'mode' },
      series: moments.map((share) => {
        const { t, principal } = frames[Math.round(share * (frames.length - 1))];
        return { name: moments.length > 1 ? `t = ${brief(t)}` : 'at all times', x: places, y: principal[0] };
      }),
    },
  ];
}

function planeFigures({ plant: { model } }: Course, { outcomes: [chosen], reference }: Outcomes): Figure[] {
  const { x, y } = planeOf(model);
  const picture = (title: string, caption: string, values: Vector): Figure => ({
    kind: 'field',
    title,
    caption,
    x,
    y,
    label: model.field?.name ?? '',
    values,
    scale: 'diverging',
  });
  const halfway = (name: string, frames: Frame[]): Figure[] =>
    frames.length > 0
      ? [
          picture(
            `The family halfway: ${name}`,
            'The mean displacement of the checked members from rest.',
            meanRow(frames[frames.length >> 1].states),
          ),
        ]
      : [];
  const { frames } = chosen.track;
  const [leadingMode] = frames[frames.length >> 1].principal;
  return [
    ...halfway(chosen.name, frames),
    ...halfway('full order', chosen.errors ? reference : []),
    ...(leadingMode
      ? [
          picture(
            'The leading mode halfway',
            'A dynamical mode travels with the family; a POD mode must cover its whole way.',
            leadingMode,
          ),
        ]
      : []),
  ];
}

/** Newton–Kleinman from P = 0 for one member, now and then. Nothing where that start does not stabilise. */
function coldEffort(course: Course, { name, rank, track: { frames, modes } }: Outcome): Series[] {
  const { plant, options } = course;
  if (modes.length === 0 || options.solver === 'zero' || rank > MOST_COLD_RANK) return [];
  const feedback = new ReducedFeedback(plant, rank, { solver: 'zero', tolerance: options.tolerance });
  const [z, u] = [new Float64Array(rank), new Float64Array(plant.model.controlCount)];
  const sampled = frames.filter((_, at) => at % Math.ceil(frames.length / COLD_STARTS) === 0);
  const { counts } = feedback.cascade;
  const y = sampled.map(({ t, states }) => {
    const [U, { steps, direct }] = [modes[Math.round((t / course.duration) * course.steps)], counts];
    feedback.useModes(U, 1);
    applyMatrix(U, rowOf(states, 0), z);
    feedback.control(z, u);
    return counts.direct === direct ? counts.steps - steps : NaN;
  });
  const x = sampled.map(({ t }) => t);
  return y.some(Number.isFinite) ? [{ name: `${name} from zero`, x, y, style: 'dashed' }] : [];
}

function effortFigure(course: Course, outcomes: Outcome[]): Figure {
  const cold = coldEffort(course, outcomes[0]);
  return {
    kind: 'lines',
    title: 'Steps per Riccati equation',
    caption: `With the "${course.options.solver}" solver${cold.length > 0 ? ', beside Newton–Kleinman from P = 0 for one member' : ''}.`,
    x: { label: 't' },
    y: { label: 'steps' },
    series: [
      ...outcomes.map(({ name, track: { frames } }) => ({
        name,
        x: frames.map(({ t }) => t),
        y: frames.map(({ effort }) => effort),
      })),
      ...cold,
    ],
  };
}

export function figuresOf(course: Course, results: Outcomes): Figure[] {
  const { outcomes } = results;
  const { field } = course.plant.model;
  const [films, stills] =
    field?.space.length === 2 && !field.others?.length
      ? [planeFilms, planeFigures]
      : [lineFilms, lineFigures];
  return [
    table(course, outcomes),
    ...films(course, results),
    ...errorFigures(outcomes),
    ...stills(course, results),
    ...(course.options.solver === 'direct' ? [] : [effortFigure(course, outcomes)]),
  ];
}
