import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { Integration } from '../../../numerics/ode/integration';
import { Random } from '../../../numerics/random';
import type { Figure, Series } from '../../figure';
import type { Solver, Task } from '../../method';
import { fieldFigure } from '../../pde-optimisation/figures';
import {
  type Complex,
  corrections,
  hydrogen,
  hydrogenCorrections,
  leading,
  mix,
  type Pair,
  pairOf,
  periodicWidth,
  riccatiRate,
  sources,
  valueAt,
} from './action';
import { firstByMoments, samplePath } from './diffusion';
import type { SchroedingerOptions } from './method';

const STEPS_PER_TIME = 64;
const WINDOW = linspace(-3, 3, 61);
const PATHS_DRAWN = 6;
/** A truncated density that passes this has exploded, and is left blank. */
const HIGHEST_DENSITY = 3;
const ORDERS = [0, 1, 2];

const distance = (a: Complex, b: Complex): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Up to an order, and without its value on the orbit. */
function actionOf(radius: number, d: number, S: Pair[], order: number): (z1: number, z2: number) => Complex {
  const terms = [leading(radius, d), ...S].slice(0, order + 1);
  return (z1, z2) =>
    mix(
      ...terms.map((term, k): [number, Complex] => [
        radius ** -k,
        mix([1, valueAt(term, [z1, 0, z2, 0])], [-1, [term[0][0], term[1][0]]]),
      ]),
    );
}

function densityFigure(
  title: string,
  caption: string,
  hbar: number,
  action: (z1: number, z2: number) => Complex,
): Figure {
  const values = Float64Array.from({ length: WINDOW.length ** 2 }, (_, k) =>
    Math.exp((-2 * action(WINDOW[k % WINDOW.length], WINDOW[Math.floor(k / WINDOW.length)])[1]) / hbar),
  );
  const plane = { x: { label: 'z1', nodes: WINDOW }, y: { label: 'z2', nodes: WINDOW } };
  const top =
    HIGHEST_DENSITY *
    Math.max(
      ...values
        .subarray((values.length - WINDOW.length) / 2, (values.length + WINDOW.length) / 2)
        .slice(15, -15),
    );
  return fieldFigure(
    plane,
    title,
    caption,
    '|ψ|²',
    values.map((value) => (value <= top ? value : NaN)),
  );
}

function riccatiFigure(data: TemplateData): { figure: Figure; error: number } {
  const k0 = data.number('width', 2);
  const rate = (_: number, Q: Float64Array, out: Float64Array): void =>
    out.set(riccatiRate([0, 2, 4].map((k) => [Q[k], Q[k + 1]])).flat());
  const run = new Integration({ rate }, Float64Array.of(0, k0, -1, 0, 0, 0), 0, { tolerance: 1e-11 });
  const t = linspace(0, 2 * Math.PI, 81);
  const found = Array.from(t, (until): Complex => {
    while (run.time < until) if (run.step(until)) return [NaN, NaN];
    return [run.state[0], run.state[1]];
  });
  const figure: Figure = {
    kind: 'lines',
    title: 'The Riccati equation of order 0',
    caption:
      'A ridge that starts too sharp or too wide breathes twice a turn. The series uses the steady one, k₀ = 1.',
    x: { label: 't' },
    y: { label: 'Im Q₁₁' },
    series: [
      { name: 'integrated', x: t, y: found.map(([, im]) => im), style: 'points' },
      { name: 'closed form', x: t, y: t.map((one) => periodicWidth(k0, one)[1]) },
    ],
  };
  return { figure, error: Math.max(...found.map((value, k) => distance(value, periodicWidth(k0, t[k])))) };
}

export function* solve({ model, options, seed }: Task<SchroedingerOptions>): Solver {
  const data = model.template!;
  const [radius, hbar, time, z1, z2] = ['radius', 'hbar', 'time', 'point1', 'point2'].map((name) =>
    data.number(name),
  );
  const constants = { hbar, d: data.number('shift', 0) };
  const isHydrogen = options.start === 'hydrogen';
  const start = isHydrogen ? hydrogenCorrections(hbar) : [pairOf(), pairOf()];
  const path = corrections(constants, start, time, Math.ceil(STEPS_PER_TIME * Math.max(1, time)));
  const S = path.at(-1)!;
  const values = S.map((term) => valueAt(term, [z1, 0, z2, 0]));

  const [random, forcing] = [new Random(seed), path.map(([first]) => sources(first))];
  const [sums, squares] = [values.map((): Complex => [0, 0]), values.map(() => 0)];
  const traces: Record<'x' | 'y', number[]> = { x: [], y: [] };
  const running: { count: number; mean: Complex }[] = [];
  for (let count = 1; count <= options.paths; count++) {
    const trace =
      count > PATHS_DRAWN
        ? undefined
        : (re: number, im: number): void => void [traces.x.push(re), traces.y.push(im)];
    samplePath(constants, start, forcing, time, [z1, z2], random, trace).forEach((total, k) => {
      sums[k] = mix([1, sums[k]], [1, total]);
      squares[k] += total[0] ** 2 + total[1] ** 2;
    });
    trace?.(NaN, NaN);
    if (count >= 1.1 * (running.at(-1)?.count ?? 9) || count === options.paths)
      running.push({ count, mean: mix([1 / count, sums[0]]) });
    if (count % 50 === 0) yield { iteration: count, stage: 'paths', fraction: count / options.paths };
  }
  const means = sums.map((sum) => mix([1 / options.paths, sum]));
  const errors = means.map(([re, im], k) =>
    Math.sqrt(Math.max(0, squares[k] / options.paths - re * re - im * im) / (options.paths - 1)),
  );
  const moments = firstByMoments(constants, start[0], time, [z1, z2]);

  const errorAt = (size: number, order: number): number =>
    distance(actionOf(size, 0, S, order)(z1, z2), hydrogen(size, hbar, z1, z2));
  const [radii, counts] = [
    [0.5, 1, 2, 4, 8].map((factor) => factor * radius),
    running.map(({ count }) => count),
  ];
  const riccati = riccatiFigure(data);
  const settling = ['real', 'imaginary'].flatMap((part, hue): Series[] => [
    { name: `${part} part`, x: counts, y: running.map(({ mean }) => mean[hue]), hue },
    { name: `${part}, series`, x: counts, y: counts.map(() => values[0][hue]), style: 'dashed', hue },
  ]);
  const figures: Figure[] = [
    ...ORDERS.map((order) =>
      densityFigure(
        `Density, order ${order}`,
        order
          ? 'The corrections bend the ridge. It is blank where the series explodes.'
          : 'A straight ridge along the orbit.',
        hbar,
        actionOf(radius, constants.d, S, order),
      ),
    ),
    ...(isHydrogen
      ? [
          densityFigure(
            'Density, exact',
            'The hydrogen atom’s circular state: a ring about the nucleus, which lies to the left.',
            hbar,
            (a, b) => hydrogen(radius, hbar, a, b),
          ),
        ]
      : []),
    {
      kind: 'lines',
      title: 'Paths of the diffusion',
      caption: 'The first coordinate, from the chosen point, in the complex plane.',
      x: { label: 'Re ζ₁' },
      y: { label: 'Im ζ₁' },
      series: [{ name: 'paths', ...traces, style: 'thin' }],
    },
    {
      kind: 'lines',
      title: 'The mean settles',
      caption: 'The mean cost of the paths tends to the first correction at the point.',
      x: { label: 'paths', log: true },
      y: { label: 'S₁' },
      series: settling,
    },
    {
      kind: 'table',
      title: 'The corrections at the point',
      caption:
        'By the equations of their coefficients, by Gaussian moments, and by the paths with their standard error.',
      columns: ['', 'real', 'imaginary', '±'],
      rows: [
        ['S₁, series', ...values[0], ''],
        ['S₁, moments', ...moments, ''],
        ['S₁, paths', ...means[0], errors[0]],
        ['S₂, series', ...values[1], ''],
        ['S₂, paths', ...means[1], errors[1]],
      ],
    },
    riccati.figure,
  ];
  if (isHydrogen) {
    const series = ORDERS.map((order) => ({
      name: `order ${order}`,
      x: radii,
      y: radii.map((size) => errorAt(size, order)),
    }));
    figures.splice(4, 0, {
      kind: 'lines',
      title: 'Error against the radius',
      caption: 'Of the action at the point. Each order gains a power of δ.',
      x: { label: 'δ', log: true },
      y: { label: 'error', log: true },
      series,
    });
  }
  const metrics = [
    ...values.flatMap(([re, im], k) => [
      [`re${k + 1}`, re],
      [`im${k + 1}`, im],
      [`pathsMiss${k + 1}`, distance(means[k], values[k])],
      [`standardError${k + 1}`, errors[k]],
    ]),
    ['momentsMiss', distance(moments, values[0])],
    ['riccatiError', riccati.error],
    ...(isHydrogen ? ORDERS.map((order) => [`error${order}`, errorAt(radius, order)]) : []),
  ];
  const isGrowing =
    Math.hypot(...values[1]) / radius ** 2 > Math.max(0.1 * hbar, Math.hypot(...values[0]) / radius);
  return {
    converged: true,
    iterations: options.paths,
    warnings: isGrowing
      ? [
          'At this point the second correction outweighs the first, so the series cannot be trusted. Try a larger radius, a nearer point or a shorter time.',
        ]
      : [],
    metrics: Object.fromEntries(metrics.filter(([, value]) => Number.isFinite(value))),
    figures,
  };
}
