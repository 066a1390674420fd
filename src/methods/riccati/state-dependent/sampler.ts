/**
 * The SDRE estimate V = xᵀP(x)x and its gradient at single states, with no grid: section 2.1 of Dolgov, Kalise
 * and Saluzzi (2023). One adjoint Lyapunov equation takes the place of their one per variable.
 */
import type { Model, Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import { addScaled, applyMatrix, dot, maxNorm, multiply, transpose } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { forEachEntry } from '../../../numerics/sparse';
import { isLinearQuadratic } from '../applicability';
import { type Factorisation, fitFactorisation } from './applicability';
import { Cascade } from './cascade';
import { Coefficients } from './coefficients';

/** `gain` is u = −R⁻¹BᵀP(x)x; `gradient` is u = −½R⁻¹Bᵀ∇V, which also counts the change of P. */
export type Law = 'gain' | 'gradient';

export interface Sample {
  value: number;
  gradient: Vector;
}

const TOLERANCE = 1e-12;
/** Of the central differences of the coefficients, relative to the displacement. */
const NUDGE = 1e-5;

/** Each call starts from the last one's P, so visit neighbours in turn. Values carry the model's sign. */
export class SdreSampler {
  readonly coefficients: Coefficients;
  readonly cascade: Cascade;
  private readonly model: Model;
  private readonly z: Vector;
  private readonly Pz: Vector;
  private readonly restValue: number;
  private frozen?: ReturnType<Coefficients['at']>;

  /** The model must pass `whyNotStateDependent`. Throws `SolverFailure` if it has no suitable rest point. */
  constructor(
    model: Model,
    factorisation: Factorisation = fitFactorisation(model),
    tolerance: number = TOLERANCE,
  ) {
    this.model = model;
    this.coefficients = new Coefficients(model, factorisation);
    this.cascade = new Cascade(model.stateCount, tolerance);
    [this.z, this.Pz] = [new Float64Array(model.stateCount), new Float64Array(model.stateCount)];
    const { state, control } = this.coefficients.point;
    const { discount } = model.horizon;
    this.restValue = discount > 0 ? model.runningCost(state, control, 0) / discount : 0;
  }

  /** Solves the equation at x, and gives its coefficients; undefined where it has no stabilising solution. */
  freeze(x: Vector): ReturnType<Coefficients['at']> | undefined {
    const { model, z, coefficients, cascade } = this;
    let moved = false;
    for (let i = 0; i < z.length; i++) {
      const next = displacement(model.states[i], coefficients.point.state[i], x[i]);
      moved ||= next !== z[i];
      z[i] = next;
    }
    if (!this.frozen || (moved && !isLinearQuadratic(model))) {
      const frozen = coefficients.at(z);
      this.frozen = cascade.solve(frozen) ? frozen : undefined;
    }
    applyMatrix(cascade.P, z, this.Pz);
    return this.frozen;
  }

  /** NaN where there is no stabilising solution. */
  value(x: Vector): number {
    return this.freeze(x) ? dot(this.z, this.Pz) + this.restValue : NaN;
  }

  sample(x: Vector): Sample | undefined {
    const frozen = this.freeze(x);
    if (!frozen) return undefined;
    const gradient = this.Pz.map((entry) => 2 * entry);
    if (!isLinearQuadratic(this.model)) this.addChangeOfP(this.cascade.closedLoop(frozen), gradient);
    return { value: this.value(x), gradient };
  }

  /** Not confined to the admissible set; NaN where there is no stabilising solution. */
  control(x: Vector, law: Law, u: Vector): void {
    const frozen = this.freeze(x);
    if (!frozen) return void u.fill(NaN);
    const halfGradient = law === 'gain' ? this.Pz : this.sample(x)!.gradient.map((entry) => entry / 2);
    applyMatrix(frozen.steer, halfGradient, u);
    if (frozen.cross) addScaled(u, 1, multiply(frozen.cross, { rows: x.length, cols: 1, data: this.z }).data);
    for (let j = 0; j < u.length; j++) u[j] = this.coefficients.point.control[j] - u[j];
  }

  /** With closed·Y + Y·closedᵀ = −zzᵀ, zᵀ(∂P)z is ⟨Y, ∂(AᵀP + PA − PGP + Q)⟩ at a fixed P. */
  private addChangeOfP(closed: Matrix, gradient: Vector): void {
    const z = this.z.slice();
    const nudge = NUDGE * maxNorm(z);
    if (nudge === 0) return;
    const column = { rows: z.length, cols: 1, data: z };
    const Y = solveLyapunov(transpose(closed), multiply(column, transpose(column)));
    const PY = multiply(this.cascade.P, Y);
    const { drift, hasConstantWeights } = this.coefficients;
    if (drift.slopes && hasConstantWeights) {
      const weights: number[] = [];
      forEachEntry(drift(z), (i, j) => weights.push(2 * PY.data[i * z.length + j]));
      return forEachEntry(drift.slopes(z), (entry, i, slope) => (gradient[i] += weights[entry] * slope));
    }
    const PYP = multiply(PY, this.cascade.P);
    const paired = (i: number, step: number): number => {
      z[i] = this.z[i] + step;
      const { A, G, Q } = this.coefficients.at(z);
      z[i] = this.z[i];
      return 2 * dot(PY.data, A.data) - dot(PYP.data, G.data) + dot(Y.data, Q.data);
    };
    for (let i = 0; i < z.length; i++) gradient[i] += (paired(i, nudge) - paired(i, -nudge)) / (2 * nudge);
  }
}
