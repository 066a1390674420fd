/** The paper's evaluation from one start: each degree's control, replayed on the full system, beside the optimum. */
import type { Model, Vector } from '../../../model/model';
import { rowOf, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Figure, LinesFigure } from '../../figure';
import type { Solver } from '../../method';
import { reporting } from '../../reporting';
import { type Clock, type Ending, openLoopOptimum, replay } from './loop';
import type { Bilinear, FullSystem } from './system';

const FRAMES = 60;

export interface Trial {
  degree: number;
  controls: Matrix;
  ending: Ending;
}

function densityFigure(
  { field }: Model,
  { rest }: FullSystem,
  path: Vector[],
  controls: Matrix,
  clock: Clock,
): Figure[] {
  if (!field?.potential || field.space.length > 1 || path.length < clock.middles.length) return [];
  const [{ name, nodes }] = field.space;
  const shown = Array.from({ length: FRAMES }, (_, k) => Math.round((k * (path.length - 1)) / (FRAMES - 1)));
  const densities = shown.map((k) => path[k].map((value, i) => value + rest.state[i]));
  const top = Math.max(...densities.map((density) => Math.max(...density)));
  const still = field.potential(rest.control);
  const lowest = Math.min(...still);
  const wall =
    Math.max(...still.filter((_, i) => rest.state[i] > 0.05 * Math.max(...rest.state))) - lowest || 1;
  const drawn = (potential: Vector): Vector => {
    const floor = Math.min(...potential);
    return potential.map((value) => (value - floor < 2 * wall ? ((value - floor) * top) / (2 * wall) : NaN));
  };
  const values = shown.map((k, f) => [
    densities[f],
    drawn(field.potential!(rest.control.map((value, j) => value + rowOf(controls, k)[j]))),
  ]);
  return [
    {
      kind: 'lines',
      title: 'The density in the tilted potential',
      caption:
        'The control tilts the potential, drawn from its lowest point and not to scale, and the density slides down it.',
      x: { label: name },
      y: { label: field.name },
      series: [
        { name: 'density', x: nodes, y: values[0][0] },
        { name: 'potential', x: nodes, y: values[0][1] },
        { name: 'target', x: nodes, y: rest.state, style: 'dashed' },
      ],
      frames: { times: shown.map((k) => clock.middles[k]), values },
    },
  ];
}

export function* compare(
  model: Model,
  systems: { full: FullSystem; reduced: Bilinear },
  start: { y: Vector; z: Vector },
  trials: Trial[],
  clock: Clock,
): Solver<{ metrics: Record<string, number>; figures: Figure[] }> {
  const { full, reduced } = systems;
  const during = <Result>(stage: string, work: Generator<void, Result, void>): Solver<Result> =>
    reporting(work, { iteration: trials.at(-1)!.degree, stage });
  const total = (cost: number): number => model.sign * (cost + full.level);
  const idle = zeros(clock.middles.length, model.controlCount);
  const metrics: Record<string, number> = {};
  const note = (name: string, value: number): void =>
    void (Number.isFinite(value) && (metrics[name] = value));
  note('costIdle', total((yield* during('no control', replay(full, start.y, idle, clock))).cost));

  const isFree =
    !model.controls.set &&
    model.controls.axes.every(({ min, max }) => max - min === Infinity && min === -max);
  const guess = trials[0].ending === 'diverged' ? idle : trials[0].controls;
  const best = isFree
    ? yield* during('open-loop optimum', openLoopOptimum(reduced, start.z, guess, clock))
    : undefined;
  if (best)
    note(
      'costOpenLoop',
      total((yield* during('open-loop optimum', replay(full, start.y, best, clock))).cost),
    );

  let densities: Figure[] = [];
  for (const { degree, controls, ending } of trials) {
    metrics[`lost${degree}`] = Number(ending === 'trapped' || ending === 'diverged');
    if (ending === 'diverged') continue;
    const { cost, path } = yield* during(
      `replaying degree ${degree}`,
      replay(full, start.y, controls, clock),
    );
    if (degree === trials.at(-1)!.degree) densities = densityFigure(model, full, path, controls, clock);
    if (ending === 'trapped') continue;
    note(`cost${degree}`, total(cost));
    const squares = best?.data.reduce(
      (sum, value, k) => sum + clock.lengths[Math.floor(k / best.cols)] * (value - controls.data[k]) ** 2,
      0,
    );
    note(`distance${degree}`, Math.sqrt(squares ?? NaN));
  }

  const first = ({ data, cols }: Matrix): Vector =>
    clock.middles.map((_, k) => data[k * cols] + full.rest.control[0]);
  const lost = trials.filter(({ degree }) => metrics[`lost${degree}`]).map(({ degree }) => degree);
  const kept = trials.filter(({ degree }) => !lost.includes(degree));
  const leftOut = lost.length ? ` Left out, as it never comes home: degree ${lost.join(', ')}.` : '';
  const degrees = trials.map(({ degree }) => degree);
  const controlFigure: LinesFigure = {
    kind: 'lines',
    title: 'The control of each degree',
    caption: `From the first start, on the modes.${leftOut}`,
    x: { label: 't', log: true },
    y: { label: model.controls.axes[0].name },
    series: [
      ...(best ? [{ name: 'open-loop optimum', controls: best, style: 'dashed' as const }] : []),
      ...kept.map(({ degree, controls }) => ({ name: `degree ${degree}`, controls })),
    ].map(({ controls, ...line }) => ({
      ...line,
      x: clock.middles.subarray(3),
      y: first(controls).subarray(3),
    })),
  };
  const costFigure: LinesFigure = {
    kind: 'lines',
    title: 'Cost against the degree',
    caption: `Those controls, replayed on the full system for the duration of the run.${leftOut}`,
    x: { label: 'degree' },
    y: { label: 'cost' },
    series: [
      ...(best
        ? [
            {
              name: 'open-loop optimum',
              x: degrees,
              y: degrees.map(() => metrics.costOpenLoop),
              style: 'dashed' as const,
            },
          ]
        : []),
      {
        name: 'feedback',
        x: degrees,
        y: degrees.map((degree) => metrics[`cost${degree}`] ?? NaN),
        style: 'points',
      },
    ],
  };
  return { metrics, figures: [...densities, ...(kept.length > 0 ? [controlFigure, costFigure] : [])] };
}
