import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { brief } from '../../../model/describe';
import type { Figure, Series } from '../../figure';
import type { Scheme } from './scheme';
import type { Trial } from './solve';

const BANDS = 4;
const MOST_DOTS = 4000;

function nodeFigure(scheme: Scheme, { feedback, rehearsals }: Trial): Figure[] {
  const { model, cloud } = scheme;
  const place = (x: Vector): Vector => (cloud.subspace ? cloud.embed(x) : x);
  const points = cloud.subspace ? cloud.tree.points : cloud.states;
  if (points[0].length < 2) return [];
  const curve = (name: string, along: Vector[], style: Series['style']): Series => ({
    name,
    style,
    x: along.map((z) => z[0]),
    y: along.map((z) => z[1]),
  });
  const stride = Math.ceil(points.length / MOST_DOTS);
  const ranked = [...points.keys()]
    .filter((i) => i % stride === 0)
    .toSorted((a, b) => feedback.values[a] - feedback.values[b]);
  const shown = (i: number): string => {
    const value = model.sign * scheme.decode(feedback.values[i]);
    return Number.isFinite(value) ? brief(value) : '∞';
  };
  const series = Array.from({ length: BANDS }, (_, b) =>
    ranked.slice((b * ranked.length) / BANDS, ((b + 1) * ranked.length) / BANDS),
  )
    .filter((band) => band.length > 0)
    .map((band) =>
      curve(
        `V from ${shown(band[0])} to ${shown(band.at(-1)!)}`,
        band.map((i) => points[i]),
        'points',
      ),
    );
  if (rehearsals.length > 0) {
    const path = rehearsals[0].path.map(place);
    const reaches = feedback.support().reach;
    const rim = Array.from(linspace(0, 2 * Math.PI, 49), (angle) =>
      Float64Array.of(path[0][0] + reaches[0] * Math.cos(angle), path[0][1] + reaches[1] * Math.sin(angle)),
    );
    series.push(curve('closed loop', path, 'line'), curve('support', rim, 'dashed'));
  }
  const [x, y] = [0, 1].map((k) => ({ label: cloud.subspace ? `w${k + 1}` : model.states[k].name }));
  const caption =
    'The nodes by their value, the closed loop from the first start, and the region that is averaged there. Point at the value map to see it anywhere.';
  return [{ kind: 'lines', title: 'Nodes', caption, x, y, series }];
}

function shapeFigures({ model }: Scheme, trials: Trial[], best: Trial): Figure[] {
  if (trials.length < 2) return [];
  const x = trials.map(({ shape }) => shape);
  const hasError = best.error !== undefined;
  const cell = (value: number): number | string => (Number.isFinite(value) ? value : 'none');
  const residuals: Figure = {
    kind: 'lines',
    title: 'Residual against θ',
    caption:
      'The paper’s measure for choosing θ. It shows where each iteration stopped, and not its error; a residual of 0 is left out.',
    x: { label: 'θ' },
    y: { label: 'residual', log: true },
    series: [{ name: 'residual', x, y: trials.map(({ residual }) => residual || NaN), style: 'points' }],
  };
  return [
    {
      kind: 'lines',
      title: 'Shape parameter',
      caption: 'A small θ blurs V; a large one leaves steps that end out of reach of every node.',
      x: { label: 'θ' },
      y: { label: hasError ? 'share' : 'share of empty supports' },
      series: [
        { name: 'empty supports', x, y: trials.map(({ emptyShare }) => emptyShare) },
        ...(hasError ? [{ name: 'relative error of V', x, y: trials.map(({ error }) => error!) }] : []),
      ],
    },
    ...(trials.some(({ residual }) => residual > 0) ? [residuals] : []),
    {
      kind: 'table',
      title: 'The choice of θ',
      caption: `Every θ tried, with the mean cost of its feedback from the starts. ${brief(best.shape)} was chosen.`,
      columns: ['θ', 'closed loop', 'residual'],
      rows: trials.map(({ shape, cost, residual }) => [shape, cell(model.sign * cost), residual]),
    },
  ];
}

export const figuresOf = (scheme: Scheme, trials: Trial[], best: Trial): Figure[] => [
  ...nodeFigure(scheme, best),
  ...shapeFigures(scheme, trials, best),
];
