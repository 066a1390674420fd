import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import type { Figure } from '../../figure';
import type { Setting, Solver } from '../../method';
import { fieldFigure } from '../../pde-optimisation/figures';
import { type Base, baseOf, type Change, changesOf, curveOf, inclusionOf } from './changes';
import { disk, segments } from './meshes';
import { Poisson, valueOn } from './poisson';
import { twoStates } from './two-states';

const AMOUNTS = [1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.02, 0.03];
/** The amount whose quotient is reported. */
const REPORTED = AMOUNTS.indexOf(1e-3);
const MAP_NODES = 61;

function fieldFigures({ problem, u, p }: Base, data: TemplateData): Figure[] {
  const { mesh } = problem;
  const fields = [
    ['State', 'The solution u.', 'u', u],
    ['Adjoint', 'Minus the price of a unit of source at each place.', 'p', p],
  ] as const;
  if (mesh.kind !== 'disk') {
    const x = mesh.nodes.map(([place]) => place);
    return fields.map(([title, caption, label, y]) => ({
      kind: 'lines',
      title,
      caption,
      x: { label: mesh.kind === 'line' ? 'x' : 'r' },
      y: { label },
      series: [{ name: label, x, y }],
    }));
  }
  const nodes = linspace(-1, 1, MAP_NODES);
  const sites = Array.from({ length: MAP_NODES ** 2 }, (_, k) =>
    problem.locate([nodes[k % MAP_NODES], nodes[Math.floor(k / MAP_NODES)]]),
  );
  const [x, y] = [data.number('point1'), data.number('point2')];
  const strokes = [
    [...curveOf(data).flat(), NaN, NaN, x - 0.04, y, x + 0.04, y, NaN, NaN, x, y - 0.04, x, y + 0.04],
  ];
  return fields.map(([title, caption, label, values]) => ({
    ...fieldFigure(
      { x: { label: 'x', nodes }, y: { label: 'y', nodes } },
      title,
      `${caption} Click a point, draw a curve, or drag the edge.`,
      label,
      Float64Array.from(sites, (site) => (site ? valueOn(site, values) : NaN)),
    ),
    strokes,
    picks: pairOf('point'),
    drags: { curve: pairOf('curve'), motion: pairOf('move') },
  }));
}

const pairOf = (name: string): string[][] => [1, 2].map((axis) => ['problem', 'inputs', name + axis]);

/** The change of the cost, and the remainder, each over t. */
function recomputed(change: Change, t: number): { quotient: number; remainder: number } {
  const { base, problem, load } = change.by(t);
  const cost = problem.cost(problem.solve(load));
  return {
    quotient: (cost - base.problem.cost(base.u)) / t,
    remainder: (cost - problem.lagrangian(base.u, base.p, load)) / t,
  };
}

export function* solve({ model }: Setting): Solver {
  const data = model.template!;
  if (data.id === 'two-states') return twoStates(data);
  const rod = data.id === 'inclusion' ? inclusionOf(data) : undefined;
  const mesh = (): ReturnType<typeof disk> =>
    data.id === 'disk'
      ? disk(data.number('rings'))
      : segments('radius', linspace(0, 1, data.number('cells') + 1));
  const base = rod?.base ?? baseOf(new Poisson(mesh(), data.formula('source'), data.formula('target')));
  const results = [];
  for (const change of rod ? [rod.change] : changesOf(base, data)) {
    const rows = [];
    for (const t of AMOUNTS) {
      yield { iteration: results.length, stage: change.name };
      rows.push(recomputed(change, t));
    }
    results.push({ ...change, rows, derivative: change.predicted + (change.extra ?? 0) });
  }
  const figures: Figure[] = [
    ...fieldFigures(base, data),
    {
      kind: 'table',
      title: 'Predicted and recomputed',
      caption: `The derivative is ∂G/∂t plus the extra term. The quotient solves the changed problem, at t = ${AMOUNTS[REPORTED]}.`,
      columns: ['change', '∂G/∂t', 'extra', 'quotient'],
      rows: results.map(({ name, predicted, extra = 0, rows }) => [
        name,
        predicted,
        extra,
        rows[REPORTED].quotient,
      ]),
    },
    {
      kind: 'lines',
      title: 'The cost and its tangents',
      caption: 'Points: the changed problem, solved afresh. Lines: the adjoint’s prediction.',
      x: { label: 't' },
      y: { label: 'change of J' },
      series: results.flatMap(({ name, derivative, predicted, extra, rows }, hue) => [
        {
          name,
          x: AMOUNTS,
          y: rows.map(({ quotient }, k) => quotient * AMOUNTS[k]),
          style: 'points' as const,
          hue,
        },
        { name: `${name}, predicted`, x: AMOUNTS, y: AMOUNTS.map((t) => derivative * t), hue },
        ...(extra
          ? [
              {
                name: 'without the extra term',
                x: AMOUNTS,
                y: AMOUNTS.map((t) => predicted * t),
                style: 'dashed' as const,
                hue: 1,
              },
            ]
          : []),
      ]),
    },
    {
      kind: 'lines',
      title: 'The remainder',
      caption:
        'Where it falls to 0, the plain adjoint formula holds. Where it levels off, that level is the extra term.',
      x: { label: 't', log: true },
      y: { label: '|R(t)|', log: true },
      series: results.map(({ name, rows }) => ({
        name,
        x: AMOUNTS,
        y: rows.map(({ remainder }) => Math.abs(remainder) || NaN),
      })),
    },
  ];
  const entries = results.flatMap(({ name, derivative, rows }) => [
    [name, derivative],
    [`${name}Quotient`, rows[REPORTED].quotient],
    [`${name}Remainder`, rows[REPORTED].remainder],
  ]);
  return {
    converged: true,
    iterations: results.length,
    warnings: [],
    metrics: { J: base.problem.cost(base.u), ...Object.fromEntries(entries) },
    figures,
  };
}
