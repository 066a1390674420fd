/** The discrete system A Ψ = G: the equation inside, and rescaled identity rows on the edges and in the target. */
import { NotSeparable } from '../../../formula/break-up';
import { divide, multiply, simplify, subtract, sum } from '../../../formula/simplify';
import { type Expr, number, substitute } from '../../../formula/tree';
import { compileVector } from '../../../model/compile';
import { type Model, stateSlot } from '../../../model/model';
import { Grid } from '../../../numerics/grid';
import { perAxis } from '../../grid/options';
import { SolverFailure } from '../../solution';
import type { Equation } from './equation';
import { covarianceAt, scatteredPoints } from './matching';
import { differentiating, discretise, type Operator } from './operator';
import type { SealsOptions } from './options';
import { exponentialOf, indicatorOf, NotFinite, Separator } from './separate';
import { merged, scaled, type Separated, times } from './separated';

const MOST_OPERATOR_TERMS = 400;
/** An axis is upwinded if the drift outruns the noise across one cell in more than this share of the box. */
const DRIFTING_SHARE = 0.15;

export interface LinearSystem {
  grid: Grid;
  operator: Operator;
  right: Separated;
  /** The size of an interior row. */
  rowSize: number;
  /** The factor on the rows of edges and target. */
  boundaryScale: number;
  upwinded: boolean[];
}

export interface Face {
  axis: number;
  upper: boolean;
}

export const facesOf = ({ states }: Model): Face[] =>
  states.flatMap(({ periodic }, axis) => (periodic ? [] : [false, true].map((upper) => ({ axis, upper }))));

function survey(model: Model, equation: Equation, grid: Grid): { rowSize: number; drifting: boolean[] } {
  const n = model.stateCount;
  const driftAt = compileVector('x', equation.drift);
  const samples = scatteredPoints(model, 200).map((x) => {
    const drift = new Float64Array(n);
    driftAt(x, drift);
    const { data } = covarianceAt(model, x, new Float64Array(model.controlCount));
    return grid.spacing.map((h, k) => ({ carry: Math.abs(drift[k]) / h, spread: data[k * n + k] / h ** 2 }));
  });
  const mean = (k: number, of: (rates: { carry: number; spread: number }) => number): number =>
    samples.reduce((total, sample) => total + of(sample[k]), 0) / samples.length;
  return {
    rowSize: Math.max(...grid.spacing.map((_, k) => mean(k, ({ carry, spread }) => Math.max(carry, spread)))),
    drifting: grid.spacing.map(
      (_, k) => mean(k, ({ carry, spread }) => Number(carry > spread)) > DRIFTING_SHARE,
    ),
  };
}

/** Does some work on a formula, and names the formula if that fails. */
function about<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof NotFinite)
      throw new SolverFailure(
        `${what} is not finite at every node. Look for a division by zero, or a root or logarithm of a negative number.`,
      );
    if (!(error instanceof NotSeparable)) throw error;
    throw new SolverFailure(
      `${what} is no short sum of products of functions of one or two states each, which SeALS needs. ` +
        'Rewrite or approximate it in that form; for a target, take a box.',
    );
  }
}

function interiorRows(
  model: Model,
  { drift, cost, lambda, inputs, gains }: Equation,
  separator: Separator,
  upwindSteps: number[],
): Separated {
  const rows = differentiating(
    about('The running cost', () => scaled(separator.separate(cost), -1 / lambda)),
  );
  model.states.forEach(({ name }, i) =>
    about(`The equation of ${name}`, () => {
      const speed = separator.separate(drift[i]);
      const sizes = speed.map(({ weight, factors }) => ({
        weight: (Math.abs(weight) * upwindSteps[i]) / 2,
        factors: factors.map((factor) => factor.map(Math.abs)),
      }));
      rows.push(...differentiating(speed, { [i]: 1 }), ...differentiating(sizes, { [i]: 2 }));
      for (let j = 0; j <= i; j++) {
        const covariance = separator.separate(sum(inputs[i].map((entry, c) => multiply(entry, gains[j][c]))));
        rows.push(
          ...(i === j
            ? differentiating(scaled(covariance, 0.5), { [i]: 2 })
            : differentiating(covariance, { [i]: 1, [j]: 1 })),
        );
      }
    }),
  );
  return merged(rows);
}

/** The masks of the interior and of all faces, and Ψ on the faces. A corner belongs to its first axis. */
function edges(
  model: Model,
  grid: Grid,
  separator: Separator,
  desirability: (cost: Expr) => Separated,
): { interior: Separated; masks: Separated; values: Separated } {
  const { exitCost } = model.endFormulas!;
  let interior = separator.one;
  const [masks, values]: Separated[] = [[], []];
  for (const { axis, upper } of facesOf(model)) {
    const nodes = grid.coordinates[axis];
    const end = upper ? nodes.length - 1 : 0;
    const mask = times(
      interior,
      separator.along(
        axis,
        nodes.map((_, i) => Number(i === end)),
      ),
    );
    interior = merged([...interior, ...scaled(mask, -1)]);
    masks.push(...mask);
    if (!exitCost) continue;
    const there = simplify(substitute(exitCost, new Map([[stateSlot(axis), number(nodes[end])]])));
    values.push(
      ...about('exp(−cost/λ) of the cost for leaving the box', () => times(mask, desirability(there))),
    );
  }
  return { interior, masks, values };
}

export function assemble(model: Model, equation: Equation, options: SealsOptions): LinearSystem {
  const grid = new Grid(model.states, perAxis(options.nodes, model.stateCount));
  const separator = new Separator(grid.coordinates);
  const { rowSize, drifting } = survey(model, equation, grid);
  const upwinded = drifting.map((drifts) =>
    options.upwind === 'automatic' ? drifts : options.upwind === 'all',
  );
  const boundaryScale = options.rescale ? options.boundaryWeight * rowSize : 1;
  const desirability = (cost: Expr): Separated =>
    separator.separate(
      exponentialOf(divide(subtract(number(equation.offset), cost), number(equation.lambda))),
    );

  const { targetMargin, terminalCost } = model.endFormulas!;
  const target = targetMargin ? about('The target', () => separator.separate(indicatorOf(targetMargin))) : [];
  if (targetMargin && target.length === 0)
    throw new SolverFailure('No node lies in the target. Try more nodes or a larger target.');
  const outside = (terms: Separated): Separated => [...terms, ...scaled(times(terms, target), -1)];
  const steps = grid.spacing.map((h, k) => (upwinded[k] ? h : 0));
  const inner = interiorRows(model, equation, separator, steps);
  const { interior, masks, values } = edges(model, grid, separator, desirability);
  const arrival = about('exp(−cost/λ) of the cost at the target', () =>
    times(target, desirability(terminalCost)),
  );

  return about('The equation with its target', () => {
    const fixed = differentiating(scaled([...outside(merged(masks)), ...target], boundaryScale));
    const rows = merged([...outside(times(inner, interior)), ...fixed]);
    if (rows.length > MOST_OPERATOR_TERMS) throw new NotSeparable();
    const right = merged(scaled([...outside(values), ...arrival], boundaryScale));
    if (right.length === 0)
      throw new SolverFailure(
        'Every way to end the run has infinite cost, so Ψ is 0. Give one a finite cost.',
      );
    // With three points, the added diffusion turns a central difference into an upwind one exactly.
    const orders = upwinded.map((upwind) => (upwind ? 2 : options.order));
    return { grid, operator: discretise(rows, grid, orders), right, rowSize, boundaryScale, upwinded };
  });
}
