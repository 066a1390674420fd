/** A probability density that is carried down a potential: the term ∇·(y∇Φ), with no flux through the edges. */
import { derivative } from '../../formula/derivative';
import { multiply, sum } from '../../formula/simplify';
import { type Expr, number, substitute, variablesOf } from '../../formula/tree';
import { addScaled, allFinite, dot, maxNorm } from '../../numerics/dense';
import type { SparseMatrix } from '../../numerics/matrix-types';
import {
  addSparse,
  applySparse,
  type Entry,
  forEachEntry,
  fromEntries,
  onPattern,
  sparseIdentity,
  sparseRowSumNorm,
} from '../../numerics/sparse';
import { factorSparse } from '../../numerics/sparse-lu';
import { type FieldPath, InputError } from '../../scenario/input-error';
import { NO_VALUES } from '../compile';
import type { Vector } from '../model';
import type { Discretisation } from './discretisation';
import type { Mesh } from './mesh';
import { NodalFormula, positionSlot, sharedSlot } from './nodal-formula';
import type { Rates } from './rates';

const PATH = ['problem', 'potential'];
const INVERSE_ITERATIONS = 4;

/** Moves mass between neighbours at the velocity −∇Φ, taken upwind or as the mean of the two. */
function transport(mesh: Mesh, potential: Expr, isUpwind: boolean): Entry[] {
  return mesh.space.flatMap((_, axis) => {
    const slope = new NodalFormula(mesh, derivative(potential, positionSlot(axis)), mesh.allNodes).evaluate(
      [],
      NO_VALUES,
      0,
    );
    if (!allFinite(slope))
      throw InputError.at(PATH, 'The slope of the potential is not finite at some node.');
    const width = (node: number): number =>
      mesh.spacing[axis] / (mesh.sideOf(axis, node) === undefined ? 1 : 2);
    return Array.from(mesh.allNodes).flatMap((low): Entry[] => {
      if (mesh.sideOf(axis, low) === 1) return [];
      const high = low + mesh.strides[axis];
      const fromLow = isUpwind ? Math.max(-slope[low], 0) : -slope[low] / 2;
      const fromHigh = isUpwind ? Math.min(-slope[high], 0) : -slope[high] / 2;
      return [
        [low, low, -fromLow / width(low)],
        [low, high, -fromHigh / width(low)],
        [high, low, fromLow / width(high)],
        [high, high, fromHigh / width(high)],
      ];
    });
  });
}

/** The rates are (A + Σ uⱼNⱼ) y, and all these matrices have one pattern. */
export function densityRates(discretisation: Discretisation, diffusion: Rates, given: Expr): Rates {
  const { mesh, stateCount: n, controlCount: m } = discretisation;
  const potential = discretisation.inSlots(given);
  const slots = Array.from({ length: m }, (_, j) => sharedSlot(n + j));
  const shapes = slots.map((slot) => derivative(potential, slot));
  if (shapes.some((shape) => slots.some((slot) => variablesOf(shape).has(slot))))
    throw InputError.at(PATH, 'The potential must be linear in the controls, as in "x^2/2 + u*x".');

  const spread = onPattern(diffusion.pattern());
  diffusion.jacobian(new Float64Array(n), new Float64Array(m), 0, spread.values);
  const still = substitute(potential, new Map(slots.map((slot) => [slot, number(0)])));
  const A = addSparse(spread, fromEntries(n, n, transport(mesh, still, true)));
  const blank = onPattern(A);
  const N = shapes.map((shape) => addSparse(blank, fromEntries(n, n, transport(mesh, shape, false))));

  const [rate, part] = [new Float64Array(n), new Float64Array(n)];
  const probe = Float64Array.from(mesh.allNodes, (node) => 2 + Math.sin(node * node));
  applySparse(spread, probe, part);
  const found = diffusion.evaluate(probe, new Float64Array(m).fill(1), 1);
  const floor = 1e-11 * maxNorm(part);
  const isDiffusion =
    floor > 0 &&
    found.every((value, i) => Math.abs(value - part[i]) <= floor) &&
    Math.abs(dot(mesh.weights, part)) <= floor * mesh.weights.reduce((a, b) => a + b);
  if (!isDiffusion) {
    throw InputError.at(
      ['problem', 'dynamics'],
      'With a potential, the equation holds only the diffusion: a constant times each second derivative. Put the drift and the controls into the potential.',
    );
  }
  return {
    pattern: () => A,
    evaluate(x, u) {
      applySparse(A, x, rate);
      N.forEach((matrix, j) => {
        applySparse(matrix, x, part);
        addScaled(rate, u[j], part);
      });
      return rate;
    },
    jacobian(x, u, _t, byState, byControl) {
      byState?.set(A.values);
      N.forEach((matrix, j) => {
        if (byState) addScaled(byState, u[j], matrix.values);
        if (!byControl) return;
        applySparse(matrix, x, part);
        part.forEach((value, i) => (byControl[i * m + j] = value));
      });
    },
    writeOut(inputs) {
      const rows = Array.from({ length: n }, (): Expr[] => []);
      [A, ...N].forEach((matrix, k) =>
        forEachEntry(matrix, (i, j, value) =>
          rows[i].push(multiply(multiply(number(value), k ? inputs[n + k - 1] : number(1)), inputs[j])),
        ),
      );
      return rows.map((terms) => sum(terms));
    },
  };
}

export function withUnitMass({ weights }: Mesh, density: Vector, path: FieldPath): Vector {
  const mass = dot(weights, density);
  if (!(mass > 0) || density.some((value) => value < -1e-9 * maxNorm(density)))
    throw InputError.at(
      path,
      'With a potential the field is a density: it must not be negative, nor 0 everywhere.',
    );
  return density.map((value) => value / mass);
}

/** Where the density comes to rest without control, by inverse iteration. */
export function stationaryDensity(
  { mesh, stateCount: n, controlCount }: Discretisation,
  rates: Rates,
): Vector {
  const A: SparseMatrix = onPattern(rates.pattern());
  rates.jacobian(new Float64Array(n), new Float64Array(controlCount), 0, A.values);
  const factors = factorSparse(addSparse(A, sparseIdentity(n), -1e-13 * sparseRowSumNorm(A)));
  let density: Vector = new Float64Array(n).fill(1);
  for (let round = 0; factors && round < INVERSE_ITERATIONS; round++) {
    const { data } = factors.solve({ rows: n, cols: 1, data: density });
    const mass = dot(mesh.weights, data);
    density = data.map((value) => value / mass);
  }
  if (!factors || !density.every((value) => value > -1e-9 * maxNorm(density)))
    throw InputError.at(
      ['problem', 'dynamics'],
      'The density has no steady state. The diffusion must be positive.',
    );
  return density;
}
