/**
 * The problem about its best steady state. Where V has a slope there, that slope is moved into the running cost, so
 * that what is left of V and of the cost both begin with quadratic terms.
 */
import { derivative } from '../../formula/derivative';
import { add, multiply, subtract, sum } from '../../formula/simplify';
import { expand, NotSmooth } from '../../formula/taylor';
import { type Expr, number, substitute, variable } from '../../formula/tree';
import { disturbanceSlot, slotNames } from '../../model/compile';
import { brief, describeState } from '../../model/describe';
import type { OperatingPoint } from '../../model/linearise';
import { controlSlot, type Formulas, type Model, stateSlot, type Vector } from '../../model/model';
import { formulasOf } from '../../model/symbolic';
import { type Axis, displacement } from '../../numerics/axis';
import { addScaled, allFinite, maxNorm, zeros } from '../../numerics/dense';
import { factorLu, solveLu } from '../../numerics/lu';
import type { Matrix } from '../../numerics/matrix-types';
import { type Polynomial, variablesAbout } from '../../numerics/polynomial/algebra';
import { Monomials } from '../../numerics/polynomial/monomials';
import { expansionPoint } from '../riccati/applicability';
import { SolverFailure } from '../solution';

const MOST_NEWTON_STEPS = 30;

/** In a game, `control` and the matrices have the disturbances after the controls, and so have the formulas' slots. */
export interface Rest extends OperatingPoint {
  /** V and its gradient there. */
  level: number;
  slope: Vector;
  /** What the next step is discounted by; 1 in continuous time. */
  factor: number;
  /** The dynamics, and the running cost of what is left of V. */
  formulas: Formulas;
  /** To first order, and to second: the cost is zᵀQz + vᵀRv + 2zᵀNv in the displacements z and v. */
  linear: Record<'A' | 'B' | 'Q' | 'R' | 'N', Matrix>;
}

/** `expand` on the slots of the states and the controls. */
export function expandIn(
  space: Monomials,
  exprs: Expr[],
  x: Polynomial[],
  u: Polynomial[],
  degree?: number,
  t: number = 0,
): Polynomial[] {
  const inputs = new Map<string, Polynomial>([
    ['t', Float64Array.of(t)],
    ...x.map((p, i) => [stateSlot(i), p] as const),
    ...u.map((p, j) => [controlSlot(j), p] as const),
  ]);
  try {
    return expand(space, exprs, inputs, degree);
  } catch (error) {
    if (!(error instanceof NotSmooth)) throw error;
    throw new SolverFailure(
      `A power series needs smooth formulas, and "${error.operator}" has a kink, a jump or a pole where it is expanded. Smooth it, or use a grid method.`,
    );
  }
}

/** A row per formula, of its derivatives by the controls. */
export const byControls = (exprs: Expr[], controlCount: number): Expr[][] =>
  exprs.map((expr) => slotNames(controlSlot, controlCount).map((slot) => derivative(expr, slot)));

/** The controls, and then a game's disturbances. */
export const inputAxes = ({ controls, disturbances }: Model): Axis[] => [
  ...controls.axes,
  ...(disturbances?.axes ?? []),
];

/** The model's formulas with the disturbances as further controls. */
export function jointFormulas(model: Model): Formulas {
  const formulas = formulasOf(model);
  if (!model.disturbances) return formulas;
  const slots = new Map(
    model.disturbances.axes.map((_, k) => [
      disturbanceSlot(k),
      variable(controlSlot(model.controlCount + k)),
    ]),
  );
  return {
    dynamics: formulas.dynamics.map((expr) => substitute(expr, slots)),
    runningCost: substitute(formulas.runningCost, slots),
  };
}

function matrixOf(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  return { rows, cols, data: zeros(rows, cols).data.map((_, k) => entry(Math.floor(k / cols), k % cols)) };
}

/** Newton's method on the conditions of a steady optimum: the state stands still, and the cost is flat. */
export function restOf(model: Model): Rest {
  const { stateCount: n, discrete, horizon } = model;
  const m = inputAxes(model).length;
  const { dynamics, runningCost } = jointFormulas(model);
  const factor = discrete ? Math.exp(-horizon.discount) : 1;
  const leak = discrete ? 1 : horizon.discount;
  const guess = expansionPoint(model);
  const space = new Monomials(n + m, 2);
  const unknowns = Float64Array.of(
    ...guess.state,
    ...guess.control,
    ...new Float64Array(n + m - model.controlCount),
  );
  const [state, control, slope] = [
    unknowns.subarray(0, n),
    unknowns.subarray(n, n + m),
    unknowns.subarray(n + m),
  ];

  for (let step = 0; step < MOST_NEWTON_STEPS && allFinite(unknowns); step++) {
    const weighed = Array.from(slope, (p, i) =>
      multiply(
        number(p),
        subtract(multiply(number(factor), dynamics[i]), multiply(number(leak), variable(stateSlot(i)))),
      ),
    );
    const cost = add(runningCost, sum(weighed));
    const inputs = variablesAbout(space, unknowns.subarray(0, n + m));
    const [plain, tilted, ...f] = expandIn(
      space,
      [runningCost, cost, ...dynamics],
      inputs.slice(0, n),
      inputs.slice(n),
    );
    const half = (i: number, j: number): number => tilted[space.times(1 + i, 1 + j)] / (i === j ? 1 : 2);
    const drift = f.map((p, i) => (discrete ? displacement(model.states[i], state[i], p[0]) : p[0]));
    const residual = Float64Array.of(...tilted.subarray(1, 1 + n + m), ...drift);
    const size = Math.max(1, maxNorm(unknowns)) * Math.max(maxNorm(tilted.subarray(1)), ...f.map(maxNorm));
    if (maxNorm(residual) <= 1e-12 * size) {
      const price = Math.abs(plain[0]) <= 1e-12 * size ? 0 : plain[0];
      if (price !== 0 && horizon.discount === 0) {
        throw new SolverFailure(
          `At rest the running cost is ${brief(model.sign * price)}, not 0, so without a discount the total is infinite. Add a discount, or subtract that constant.`,
        );
      }
      return {
        state,
        control,
        slope,
        level: price && price / (discrete ? 1 - factor : horizon.discount),
        factor,
        formulas: { dynamics, runningCost: subtract(cost, number(tilted[0])) },
        linear: {
          A: matrixOf(n, n, (i, j) => f[i][1 + j]),
          B: matrixOf(n, m, (i, j) => f[i][1 + n + j]),
          Q: matrixOf(n, n, half),
          R: matrixOf(m, m, (i, j) => half(n + i, n + j)),
          N: matrixOf(n, m, (i, j) => half(i, n + j)),
        },
      };
    }
    const jacobian = matrixOf(2 * n + m, 2 * n + m, (i, j) => {
      if (i >= n + m) return j < n + m ? f[i - n - m][1 + j] - (discrete && j === i - n - m ? 1 : 0) : 0;
      return j < n + m ? 2 * half(i, j) : factor * f[j - n - m][1 + i] - (j - n - m === i ? leak : 0);
    });
    addScaled(unknowns, -1, solveLu(factorLu(jacobian), residual));
  }
  throw new SolverFailure(
    `No best steady state was found near ${describeState(model, guess.state)}. Give the equilibrium, or check that the control can move every state.`,
  );
}
