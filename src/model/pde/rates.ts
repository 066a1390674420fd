/** The right side of the ODE that a scheme makes of the equation. */
import { derivative } from '../../formula/derivative';
import { add, isNumber, multiply, subtract, sum } from '../../formula/simplify';
import { type Expr, number, substitute, variable, variablesOf } from '../../formula/tree';
import { BandedLu } from '../../numerics/banded-lu';
import { addScaled, rowOf, transpose, zeros } from '../../numerics/dense';
import type { Matrix, SparseMatrix, SparsePattern } from '../../numerics/matrix-types';
import {
  applySparse,
  type Entry,
  forEachEntry,
  fromEntries,
  onPattern,
  toDense,
} from '../../numerics/sparse';
import { InputError } from '../../scenario/input-error';
import { lazy } from '../lazy';
import type { Vector } from '../model';
import { derivativeSlot, type Discretisation } from './discretisation';
import { FieldDerivatives, fullPattern } from './field-derivatives';
import { FieldFormula } from './field-formula';
import { hatFunctions } from './gauss-points';
import { fixesValue, isPeriodic, type Side } from './mesh';
import { positionSlot } from './nodal-formula';
import { sealIntegrals } from './transport';
import { writeOut } from './write-out';

/** Weighted sums of a formula's values: a row of weights per sum, and an entry per node of the formula. */
export interface NodalSums {
  formula: FieldFormula;
  weights: Vector[];
}

export interface Rates extends Pick<FieldDerivatives, 'pattern' | 'jacobian'> {
  /** In an array that the next call overwrites. */
  evaluate(x: Vector, u: Vector, t: number): Vector;
  /** The rates as formulas in the given states and controls. */
  writeOut(inputs: Expr[]): Expr[];
  /** Parts that add up to the products of these rows with the rates. */
  along?(rows: Vector[]): NodalSums[];
}

export function differenceRates(formula: FieldFormula): Rates {
  const derivatives = new FieldDerivatives(formula);
  return {
    evaluate: (x, u, t) => formula.evaluate(x, u, t),
    writeOut: (inputs) => writeOut(formula, inputs),
    along: (rows) => [{ formula, weights: rows }],
    pattern: derivatives.pattern,
    jacobian: (...args) => derivatives.jacobian(...args),
  };
}

/** Writes the equation as source + Σ ∂flux_i/∂x_i, with first derivatives alone in either. */
function weakForm({ mesh }: Discretisation, equation: Expr): { source: Expr; fluxes: Expr[] } {
  const { local, unseal } = sealIntegrals(equation);
  const axes = [...mesh.space.keys()];
  const pairs = axes.flatMap((i) => axes.slice(i).map((j) => [i, j]));
  const field = derivativeSlot();
  let source = substitute(local, new Map(pairs.map((pair) => [derivativeSlot(...pair), number(0)])));
  const fluxes: Expr[][] = axes.map(() => []);
  for (const [i, j] of pairs) {
    const coefficient = derivative(local, derivativeSlot(i, j));
    if ([...variablesOf(coefficient)].some((slot) => slot[0] === 'q' && slot !== field)) {
      throw InputError.at(
        ['problem', 'scheme'],
        'Finite elements need each second derivative to be multiplied by a formula free of derivatives and of distributed controls. Choose differences.',
      );
    }
    const change = add(
      derivative(coefficient, positionSlot(i)),
      multiply(derivative(coefficient, field), variable(derivativeSlot(i))),
    );
    source = subtract(source, multiply(change, variable(derivativeSlot(j))));
    fluxes[i].push(multiply(coefficient, variable(derivativeSlot(j))));
  }
  return { source: unseal(source), fluxes: fluxes.map((terms) => unseal(sum(terms))) };
}

/** A formula on some sites, and the matrix that integrates its values against each state's hat function. */
interface Term {
  formula: FieldFormula;
  tests: SparseMatrix;
}

function cellTests({ mesh, sites, stateCount }: Discretisation, axis?: number): SparseMatrix {
  const entries: Entry[] = [];
  forEachEntry(hatFunctions(mesh, axis), (point, node, value) => {
    const weight = axis === undefined ? sites.weights[point] : -sites.weights[point];
    if (mesh.stateAt[node] >= 0) entries.push([mesh.stateAt[node], point, weight * value]);
  });
  return fromEntries(stateCount, sites.quadrature.length, entries);
}

/** The outward flux through an edge, taken as linear between its nodes. */
function edgeTests({ mesh, stateCount }: Discretisation, axis: number, side: Side): SparseMatrix {
  const nodes = mesh.edgeNodes(axis, side);
  const sixth = mesh.spacing[1 - axis] / 6;
  const pieces: Entry[] =
    nodes.length === 1
      ? [[0, 0, 1]]
      : Array.from(nodes.subarray(1)).flatMap((_, k) =>
          [k, k + 1].flatMap((i) => [k, k + 1].map((j): Entry => [i, j, i === j ? 2 * sixth : sixth])),
        );
  const entries = pieces.map(([i, j, value]): Entry => [mesh.stateAt[nodes[i]], j, side ? value : -value]);
  return fromEntries(
    stateCount,
    nodes.length,
    entries.filter(([state]) => state >= 0),
  );
}

function termsOf(discretisation: Discretisation, equation: Expr): Term[] {
  const { mesh, sites } = discretisation;
  const { source, fluxes } = weakForm(discretisation, equation);
  const terms = [{ expr: source, sites: sites.quadrature, tests: cellTests(discretisation) }];
  mesh.space.forEach((line, axis) => {
    terms.push({ expr: fluxes[axis], sites: sites.quadrature, tests: cellTests(discretisation, axis) });
    for (const side of [0, 1] as const) {
      if (isPeriodic(line) || fixesValue(line.edges[side])) continue;
      terms.push({
        expr: fluxes[axis],
        sites: mesh.edgeNodes(axis, side),
        tests: edgeTests(discretisation, axis, side),
      });
    }
  });
  return terms
    .filter(({ expr }) => !isNumber(expr, 0))
    .map((term) => ({ formula: new FieldFormula(discretisation, term.expr, term.sites), tests: term.tests }));
}

function factorMass(discretisation: Discretisation): BandedLu {
  const { mesh, stateCount } = discretisation;
  const { rowStart, column, values } = hatFunctions(mesh);
  const entries: Entry[] = [];
  forEachEntry(cellTests(discretisation), (state, point, weight) => {
    for (let k = rowStart[point]; k < rowStart[point + 1]; k++) {
      if (mesh.stateAt[column[k]] >= 0) entries.push([state, mesh.stateAt[column[k]], weight * values[k]]);
    }
  });
  const mass = fromEntries(stateCount, stateCount, entries);
  const factors = new BandedLu(mass);
  factors.factor(mass.values, 1, 0);
  return factors;
}

/** Galerkin's method on hat functions, with the consistent mass matrix solved out. That makes the Jacobian dense. */
export function elementRates(discretisation: Discretisation, equation: Expr): Rates {
  const { stateCount: n, controlCount: m } = discretisation;
  const terms = termsOf(discretisation, equation);
  const mass = factorMass(discretisation);
  const [rates, load] = [new Float64Array(n), new Float64Array(n)];
  const slopes = lazy(() =>
    terms.map(({ formula, tests }) => {
      const derivatives = new FieldDerivatives(formula);
      return {
        derivatives,
        tests,
        byState: onPattern(derivatives.pattern()),
        byControl: zeros(tests.cols, m),
      };
    }),
  );
  const solveInto = (loads: Matrix, out: Vector): void => {
    const columns = transpose(loads);
    for (let k = 0; k < columns.rows; k++) mass.solve(rowOf(columns, k));
    out.set(transpose(columns).data);
  };
  return {
    evaluate(x, u, t) {
      rates.fill(0);
      for (const { formula, tests } of terms) {
        applySparse(tests, formula.evaluate(x, u, t), load);
        addScaled(rates, 1, load);
      }
      mass.solve(rates);
      return rates;
    },
    writeOut(inputs) {
      const summands = Array.from({ length: n }, (): Expr[] => []);
      for (const { formula, tests } of terms) {
        const columns = transpose(toDense(tests));
        writeOut(formula, inputs).forEach((atSite, site) => {
          mass.solve(rowOf(columns, site));
          rowOf(columns, site).forEach((weight, i) => summands[i].push(multiply(number(weight), atSite)));
        });
      }
      return summands.map(sum);
    },
    along(rows) {
      const solved = rows.map((row) => row.slice());
      for (const row of solved) mass.solveTransposed(row);
      return terms.map(({ formula, tests }) => {
        const weights = rows.map(() => new Float64Array(tests.cols));
        forEachEntry(tests, (state, site, weight) =>
          solved.forEach((row, k) => (weights[k][site] += weight * row[state])),
        );
        return { formula, weights };
      });
    },
    pattern: lazy((): SparsePattern => fullPattern(n, n)),
    jacobian(x, u, t, ofStates, ofControls) {
      const [A, B] = [zeros(n, ofStates ? n : 0), zeros(n, ofControls ? m : 0)];
      for (const { derivatives, tests, byState, byControl } of slopes()) {
        derivatives.jacobian(x, u, t, ofStates && byState.values, ofControls && byControl.data);
        const { rowStart, column, values } = byState;
        forEachEntry(tests, (state, site, weight) => {
          if (ofControls) addScaled(rowOf(B, state), weight, rowOf(byControl, site));
          if (!ofStates) return;
          for (let k = rowStart[site]; k < rowStart[site + 1]; k++)
            A.data[state * n + column[k]] += weight * values[k];
        });
      }
      if (ofStates) solveInto(A, ofStates);
      if (ofControls) solveInto(B, ofControls);
    },
  };
}
