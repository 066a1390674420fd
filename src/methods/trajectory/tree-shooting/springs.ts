/** A scenario tree: at each step one packet of springs may break, and the control cannot know beforehand. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { applyMatrix, dot, identity, rowOf, zeros } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import { indices, type Piece } from './glued';
import { segment, type Stage } from './segments';

export function springs(data: TemplateData): { root: Piece; figures(): Figure[] } {
  const [masses, depth, h, chance] = ['masses', 'depth', 'step', 'chance'].map((name) => data.number(name));
  const horizon = depth + data.number('tail');
  const n = 2 * masses;
  const startOf = data.formula('start');
  const start = new Float64Array(n).map((_, i) => (i < masses ? startOf(i + 1) : 0));

  /** Symplectic Euler: the speeds first, and then the positions with the new speeds. */
  function stageOf(weight: number, broken: number): (step: number, x: Vector, u: Vector) => Stage {
    const jacobian = zeros(n, n + 1);
    for (let i = 0; i < masses; i++) {
      const row = rowOf(jacobian, masses + i);
      for (const [packet, other] of [
        [i, i - 1],
        [i + 1, i + 1],
      ].filter(([k]) => k < masses)) {
        const pull = h * data.number('stiffness') * (packet === broken ? data.number('left') : 1);
        row[i] -= pull;
        if (other >= 0) row[other] += pull;
      }
      row[masses + i] = 1 - h * data.number('damping', 0);
      row[n] = i === masses - 1 ? h : 0;
      rowOf(jacobian, i).set(row.map((value, j) => h * value + Number(j === i)));
    }
    const prices = new Float64Array(n + 1).fill(h * weight).with(n, h * weight * data.number('price'));
    const hessian = {
      rows: n + 1,
      cols: n + 1,
      data: identity(n + 1).data.map((one, k) => one * prices[k % (n + 1)]),
    };
    return (_, x, u) => {
      const [both, next] = [Float64Array.of(...x, u[0]), x.slice()];
      const gradient = both.map((value, j) => prices[j] * value);
      applyMatrix(jacobian, both, next);
      return { next, jacobian, cost: dot(gradient, both) / 2, gradient, hessian };
    };
  }

  const stretches: { piece: Piece; first: number; steps: number; isBroken: boolean }[] = [];
  function branch(first: number, weight: number, broken: number): Piece {
    const goesOn = broken < 0 && first < depth;
    const steps = goesOn ? 1 : horizon - first;
    const piece = segment({
      steps,
      x: start,
      u: new Float64Array(1),
      stageAt: stageOf(weight, broken),
      isFixed: first === 0,
    });
    stretches.push({ piece, first, steps, isBroken: broken >= 0 });
    const outcomes = goesOn
      ? [
          branch(first + 1, weight * (1 - masses * chance), -1),
          ...indices(0, masses).map((packet) => branch(first + 1, weight * chance, packet)),
        ]
      : [];
    piece.children = outcomes.map((child) => ({ piece: child, own: indices(n, n), theirs: indices(0, n) }));
    return piece;
  }

  const lines = (read: (values: Vector, step: number, steps: number) => number): Series[] =>
    [true, false].map((wanted): Series => {
      const points = stretches
        .filter(({ isBroken }) => isBroken === wanted)
        .flatMap(({ piece, first, steps }) => [
          ...indices(0, steps + 1).map((k) => [(first + k) * h, read(piece.values, k, steps)]),
          [NaN, NaN],
        ]);
      return {
        name: wanted ? 'after a fault' : 'no fault',
        x: points.map(([t]) => t),
        y: points.map(([, y]) => y),
        style: wanted ? 'thin' : 'line',
      };
    });
  const figure = (title: string, caption: string, label: string, series: Series[]): Figure => ({
    kind: 'lines',
    title,
    caption,
    x: { label: 't' },
    y: { label },
    series,
  });
  return {
    root: branch(0, 1, -1),
    figures: () => [
      figure(
        'The last mass',
        'Its position in every scenario. Each branch leaves the trunk when its packet breaks.',
        'position',
        lines((values, k) => values[k * n + masses - 1]),
      ),
      figure(
        'The force',
        'All scenarios share one control until they can be told apart.',
        'u',
        lines((values, k, steps) => values[(steps + 1) * n + Math.min(k, steps - 1)]),
      ),
    ],
  };
}
