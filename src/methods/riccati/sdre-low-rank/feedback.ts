/** The SDRE control of one member: from the full equation, or from its projection on some modes. */
import type { Vector } from '../../../model/model';
import {
  add,
  addScaled,
  applyMatrix,
  maxNorm,
  multiply,
  rowOf,
  shift,
  symmetrise,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';
import { multiplySparse, toDense } from '../../../numerics/sparse';
import { isLinearQuadratic } from '../applicability';
import { Cascade, type Equation } from '../state-dependent/cascade';
import type { Weights } from '../state-dependent/coefficients';
import type { LowRankOptions } from './options';
import type { Plant } from './plant';

type Solving = Pick<LowRankOptions, 'solver' | 'tolerance'>;

/** A coupling below this share of the strongest is rounding. */
const NEGLIGIBLE = 1e-13;

export interface MemberFeedback {
  readonly cascade: Cascade;
  /** Writes the control for these coordinates, or says that the equation has no stabilising solution. */
  control(z: Vector, u: Vector): boolean;
}

function applyLaw(
  plant: Plant,
  { steer, cross }: Pick<Weights, 'steer' | 'cross'>,
  z: Vector,
  Pz: Vector,
  u: Vector,
): void {
  const { control } = plant.coefficients.point;
  applyMatrix(steer, Pz, u);
  if (cross) addScaled(u, 1, multiply(cross, { rows: z.length, cols: 1, data: z }).data);
  for (let j = 0; j < u.length; j++) u[j] = control[j] - u[j];
}

function block(M: Matrix, indices: number[]): Matrix {
  const result = zeros(indices.length);
  let at = 0;
  for (const i of indices) for (const j of indices) result.data[at++] = M.data[i * M.cols + j];
  return result;
}

/** The states from which some chain of couplings leads to the cost, ascending. */
function seenStates({ A, Q }: Equation, known: number[] = []): number[] {
  const n = A.rows;
  const floor = NEGLIGIBLE * maxNorm(A.data);
  const seen = new Set(known);
  for (let i = 0; i < n; i++)
    if (Q.data[i * n + i] !== 0 || (known.length === 0 && maxNorm(rowOf(Q, i)) > 0)) seen.add(i);
  for (const i of seen) for (let j = 0; j < n; j++) if (Math.abs(A.data[i * n + j]) > floor) seen.add(j);
  return [...seen].toSorted((a, b) => a - b);
}

/** P vanishes on states that decay unseen by the cost, such as all those downstream of it, so they are left out. */
export class FullFeedback implements MemberFeedback {
  cascade!: Cascade;
  private readonly plant: Plant;
  private readonly solving: Solving;
  private seen!: number[];
  /** Of each state among the seen ones, or −1. */
  private places!: Int32Array;
  /** What the discount and the cross term add to A. */
  private offset!: Matrix;
  private equation!: Equation;
  private isFinal = false;

  constructor(plant: Plant, solving: Solving) {
    this.plant = plant;
    this.solving = solving;
    const all = plant.model.states.map((_, i) => i);
    const atRest = plant.coefficients.at(new Float64Array(all.length));
    const seen = seenStates(atRest);
    const unseen = all.filter((i) => !seen.includes(i));
    const canDrop = seen.length > 0 && eigenvalues(block(atRest.A, unseen)).every(({ re }) => re < 0);
    this.narrow(canDrop ? seen : all);
  }

  control(y: Vector, u: Vector): boolean {
    if (!this.isFinal && !this.solve(y)) return false;
    const { seen, cascade } = this;
    const Py = new Float64Array(y.length);
    seen.forEach((i, row) => {
      for (let k = 0; k < seen.length; k++) Py[i] += cascade.P.data[row * seen.length + k] * y[seen[k]];
    });
    applyLaw(this.plant, this.plant.coefficients.atRest, y, Py, u);
    return true;
  }

  /** The last P, on all states. */
  wholeP(): Matrix {
    const P = zeros(this.plant.model.stateCount);
    let at = 0;
    for (const i of this.seen) for (const j of this.seen) P.data[i * P.cols + j] = this.cascade.P.data[at++];
    return P;
  }

  private narrow(seen: number[]): void {
    const { atRest, drift } = this.plant.coefficients;
    const rest = new Float64Array(this.plant.model.stateCount);
    const { A } = this.plant.coefficients.at(rest);
    this.seen = seen;
    this.places = new Int32Array(rest.length).fill(-1);
    seen.forEach((i, place) => (this.places[i] = place));
    this.offset = block(add(A, toDense(drift(rest)), -1), seen);
    this.equation = { A: zeros(seen.length), G: block(atRest.G, seen), Q: block(atRest.Q, seen) };
    this.cascade = new Cascade(seen.length, this.solving.tolerance, this.solving.solver);
  }

  /** Writes the seen block of A(y), unless a state outside it acts on it. */
  private freeze(y: Vector): boolean {
    const { rowStart, column, values } = this.plant.coefficients.drift(y);
    const { seen, places } = this;
    const { data } = this.equation.A;
    const floor = NEGLIGIBLE * maxNorm(values);
    let isClosed = true;
    data.set(this.offset.data);
    for (let row = 0; row < seen.length; row++) {
      for (let at = rowStart[seen[row]]; at < rowStart[seen[row] + 1]; at++) {
        const place = places[column[at]];
        if (place >= 0) data[row * seen.length + place] += values[at];
        else if (Math.abs(values[at]) > floor) isClosed = false;
      }
    }
    return isClosed;
  }

  private solve(y: Vector): boolean {
    if (!this.freeze(y)) {
      const seen = seenStates(this.plant.coefficients.at(y), this.seen);
      if (seen.length > this.seen.length) this.narrow(seen);
      this.freeze(y);
    }
    const solved = this.cascade.solve(this.equation);
    this.isFinal = solved && isLinearQuadratic(this.plant.model);
    return solved;
  }
}

/** The Galerkin projection of the equation on orthonormal modes, which are rows. */
export class ReducedFeedback implements MemberFeedback {
  readonly cascade: Cascade;
  private readonly plant: Plant;
  private readonly Pz: Vector;
  private modes?: Matrix;
  private projected!: Pick<Weights, 'steer' | 'cross'> & { equationAt(z: Vector): Equation };

  constructor(plant: Plant, rank: number, solving: Solving) {
    this.plant = plant;
    this.cascade = new Cascade(rank, solving.tolerance, solving.solver);
    this.Pz = new Float64Array(rank);
  }

  /** `uses` is about how many controls will be asked of these modes. */
  useModes(modes: Matrix, uses: number): void {
    if (modes === this.modes) return;
    this.modes = modes;
    const { model, coefficients, linear } = this.plant;
    const { atRest, drift } = coefficients;
    const columns = transpose(modes);
    const project = (M: SparseMatrix): Matrix => multiply(modes, multiplySparse(M, columns));
    const [B, steer] = [multiply(modes, atRest.B), multiply(atRest.steer, columns)];
    const cross = atRest.cross && multiply(atRest.cross, columns);
    const fixed = shift(cross ? multiply(B, cross) : zeros(modes.rows), model.horizon.discount / 2);
    const equation = {
      A: zeros(modes.rows),
      G: symmetrise(multiply(B, steer)),
      Q: symmetrise(project(this.plant.Q)),
    };

    const y = new Float64Array(modes.cols);
    let equationAt = (z: Vector): Equation => {
      applyMatrix(columns, z, y);
      return { ...equation, A: add(project(drift(y)), fixed, -1) };
    };
    if (model.traits.dynamicsDegree <= 2 && uses > modes.rows) {
      // A is affine in the state, so a slice per mode makes each equation independent of the mesh.
      const linearPart = project(linear);
      const slices = Array.from({ length: modes.rows }, (_, k) =>
        add(project(drift(rowOf(modes, k))), linearPart, -1),
      );
      const constant = add(linearPart, fixed, -1);
      equationAt = (z) => {
        equation.A.data.set(constant.data);
        for (let k = 0; k < z.length; k++) addScaled(equation.A.data, z[k], slices[k].data);
        return equation;
      };
    }
    this.projected = { steer, cross, equationAt };
  }

  control(z: Vector, u: Vector): boolean {
    if (!this.cascade.solve(this.projected.equationAt(z))) return false;
    applyMatrix(this.cascade.P, z, this.Pz);
    applyLaw(this.plant, this.projected, z, this.Pz, u);
    return true;
  }
}
