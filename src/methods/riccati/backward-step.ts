/**
 * One step of dynamic programming on quadratic forms. With x and u measured from a fixed point, V = zᵀPz for
 * z = (x, 1), so drift, tracking and constant costs need no equations of their own. In continuous time the
 * step is the implicit midpoint rule: stable however stiff A is, and needing only sparse solves with it.
 */
import {
  expandCost,
  expandTerminalCost,
  lineariseDynamics,
  type Linearisation,
  type OperatingPoint,
} from '../../model/linearise';
import type { Model, Vector } from '../../model/model';
import { BandedLu } from '../../numerics/banded-lu';
import { factorCholesky } from '../../numerics/cholesky';
import {
  add,
  dot,
  fromBlocks,
  multiply,
  rowOf,
  submatrix,
  symmetrise,
  transpose,
  zeros,
} from '../../numerics/dense';
import { leftDivide } from '../../numerics/lu';
import type { Matrix, SparseMatrix } from '../../numerics/matrix-types';
import { applySparse, forEachEntry, toDense, transposeSparse } from '../../numerics/sparse';
import { requireUsable } from './applicability';

export interface Stage {
  P: Matrix;
  /** u = −gain · z over the step. */
  gain: Matrix;
}

interface Coefficients extends Linearisation {
  At: SparseMatrix;
  /** What the 1 and each control add to the dynamics, as rows. */
  inputs: Vector[];
}

const asRow = (data: Vector): Matrix => ({ rows: 1, cols: data.length, data });

/** Mᵀ S M for a symmetric S, which is used up, given the map v ↦ Mᵀv in place. */
function congruence(S: Matrix, map: (v: Vector) => void): Matrix {
  for (let i = 0; i < S.rows; i++) map(rowOf(S, i));
  const result = transpose(S);
  for (let i = 0; i < S.rows; i++) map(rowOf(result, i));
  return result;
}

export class BackwardStepper {
  private readonly model: Model;
  private readonly point: OperatingPoint;
  private latest?: Coefficients;
  private banded?: BandedLu;

  constructor(model: Model, point: OperatingPoint) {
    this.model = model;
    this.point = point;
  }

  terminal(time: number): Matrix {
    const { Q, q, constant } = expandTerminalCost(this.model, this.point.state, time);
    return fromBlocks([
      [toDense(Q), transpose(asRow(q))],
      [asRow(q), asRow(Float64Array.of(constant))],
    ]);
  }

  /** From time t + 1 to t in discrete time. Undefined when the cost has no minimum over u. */
  discreteStep(P: Matrix, t: number): Stage | undefined {
    const coefficients = this.at(t);
    const root = Math.exp(-this.model.horizon.discount / 2);
    const future = congruence(this.padded(P), this.advance(coefficients, 0, root, root));
    return this.minimise(this.withCost(future, coefficients, 1));
  }

  /** Back over a step of length h whose middle is at time t. */
  midpointStep(P: Matrix, t: number, h: number): Matrix | undefined {
    const coefficients = this.at(t);
    const { At, inputs } = coefficients;
    const decay = (h * this.model.horizon.discount) / 4;
    const banded = (this.banded ??= new BandedLu(At));
    if (!banded.factor(At.values, -h / 2, 1 + decay)) return undefined;
    const future = congruence(this.padded(P), this.advance(coefficients, 1 - decay, 1 - decay, h / 2));
    const n = At.rows;
    const total = congruence(this.withCost(future, coefficients, h), (v) => {
      banded.solve(v);
      for (let j = 0; j < inputs.length; j++)
        v[n + j] = (v[n + j] + (h / 2) * dot(inputs[j], v)) / (1 + decay);
    });
    return this.minimise(total)?.P;
  }

  /** The continuous-time gain R⁻¹(BᵀP + Nᵀ). */
  gain(P: Matrix, t: number): Matrix {
    const { B, R, N, r } = this.at(t);
    const steering = multiply(transpose(B), submatrix(P, 0, 0, B.rows, P.cols));
    return leftDivide(R, add(steering, transpose(fromBlocks([[N], [asRow(r)]]))));
  }

  private at(t: number): Coefficients {
    const { model, point, latest } = this;
    const { dynamicsUseTime, costUsesTime } = model.traits;
    if (latest && !dynamicsUseTime && !costUsesTime) return latest;
    const dynamics = latest && !dynamicsUseTime ? latest : this.dynamicsAt(t);
    this.latest = { ...dynamics, ...expandCost(model, point, t) };
    requireUsable(model, this.latest);
    return this.latest;
  }

  private dynamicsAt(t: number): Pick<Coefficients, 'A' | 'B' | 'drift' | 'At' | 'inputs'> {
    const { A, B, drift } = lineariseDynamics(this.model, this.point, t);
    const Bt = transpose(B);
    const inputs = [drift, ...Array.from({ length: Bt.rows }, (_, j) => rowOf(Bt, j))];
    return { A, B, drift, At: transposeSparse(A), inputs };
  }

  /** The transposed map of (x, 1, u) that keeps shares of x and of the rest, and adds `rate` times the dynamics. */
  private advance(
    { At, inputs }: Coefficients,
    ofState: number,
    ofRest: number,
    rate: number,
  ): (v: Vector) => void {
    const n = At.rows;
    const product = new Float64Array(n);
    return (v) => {
      for (let j = 0; j < inputs.length; j++) v[n + j] = ofRest * v[n + j] + rate * dot(inputs[j], v);
      applySparse(At, v, product);
      for (let i = 0; i < n; i++) v[i] = ofState * v[i] + rate * product[i];
    };
  }

  /** P as a form in (x, 1, u). */
  private padded(P: Matrix): Matrix {
    const form = zeros(P.rows + this.model.controlCount);
    for (let i = 0; i < P.rows; i++) form.data.set(rowOf(P, i), i * form.cols);
    return form;
  }

  private withCost(form: Matrix, { Q, R, N, q, r, constant }: Coefficients, weight: number): Matrix {
    const { rows: n, cols: m } = N;
    const addEntry = (i: number, j: number, value: number): void => {
      form.data[i * form.cols + j] += weight * value;
    };
    const addPair = (i: number, j: number, value: number): void => {
      addEntry(i, j, value);
      addEntry(j, i, value);
    };
    forEachEntry(Q, addEntry);
    addEntry(n, n, constant);
    q.forEach((value, i) => addPair(i, n, value));
    r.forEach((value, j) => addPair(n, n + 1 + j, value));
    N.data.forEach((value, at) => addPair(Math.floor(at / m), n + 1 + (at % m), value));
    R.data.forEach((value, at) => addEntry(n + 1 + Math.floor(at / m), n + 1 + (at % m), value));
    return form;
  }

  private minimise(form: Matrix): Stage | undefined {
    const m = this.model.controlCount;
    const size = form.rows - m;
    const curvature = submatrix(form, size, size, m, m);
    if (!factorCholesky(curvature)) return undefined;
    const coupling = submatrix(form, size, 0, m, size);
    const gain = leftDivide(curvature, coupling);
    return {
      P: symmetrise(add(submatrix(form, 0, 0, size, size), multiply(transpose(coupling), gain), -1)),
      gain,
    };
  }
}
