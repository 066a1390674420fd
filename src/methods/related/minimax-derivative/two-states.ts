/** With several optimal states, the derivative is the least of their predictions. */
import { derivative } from '../../../formula/derivative';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { bisect } from '../../../numerics/scalar-search';
import { type Solution, SolverFailure } from '../../solution';

const PLACES = linspace(-10, 10, 4001);

export function twoStates(data: TemplateData): Solution {
  const [f, e] = [data.formula('cost'), data.formula('constraint')];
  const [ft, fx, et, ex] = ['cost', 'constraint'].flatMap((name) =>
    ['t', 'x'].map((by) => data.formula(name, 0, derivative(data.expr(name)!, by))),
  );
  const statesAt = (t: number): number[] =>
    Array.from(PLACES.subarray(1)).flatMap((high, k) => {
      const [low, rises] = [PLACES[k], e(t, high) > 0];
      return rises === e(t, low) > 0 ? [] : [bisect((x) => e(t, x), rises ? high : low, rises ? low : high)];
    });
  const g = (t: number): number => Math.min(...statesAt(t).map((x) => f(t, x)));
  const J = g(0);
  const optimal = statesAt(0).filter((x) => f(0, x) <= J + 1e-9 * (1 + Math.abs(J)));
  if (optimal.length === 0 || optimal.some((x) => Math.abs(ex(0, x)) < 1e-6))
    throw new SolverFailure(
      'At t = 0 the state equation needs a simple root between −10 and 10, or there is no adjoint.',
    );
  const rows = optimal.map((x) => {
    const adjoint = -fx(0, x) / ex(0, x);
    return [x, adjoint, ft(0, x) + adjoint * et(0, x)];
  });
  const t = linspace(0, 0.3, 16);
  const quotient = (g(1e-5) - J) / 1e-5;
  return {
    converged: true,
    iterations: 0,
    warnings: [],
    metrics: {
      J,
      derivative: Math.min(...rows.map(([, , slope]) => slope)),
      ...(Number.isFinite(quotient) && { quotient }),
    },
    figures: [
      {
        kind: 'lines',
        title: 'The cost and its tangents',
        caption: 'Each optimal state predicts a slope, and the true minimum follows the lowest.',
        x: { label: 't' },
        y: { label: 'g' },
        series: [
          { name: 'recomputed', x: t, y: t.map(g), style: 'points' },
          ...rows.slice(0, 4).map(([x, , slope]) => ({
            name: `from x = ${Number(x.toPrecision(3))}`,
            x: t,
            y: t.map((one) => J + slope * one),
          })),
        ],
      },
      {
        kind: 'table',
        title: 'The optimal states',
        caption: 'At t = 0.',
        columns: ['state', 'adjoint', '∂G/∂t'],
        rows,
      },
    ],
  };
}
