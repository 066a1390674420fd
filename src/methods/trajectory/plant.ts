import type { Model, Vector } from '../../model/model';
import { confine } from '../../numerics/axis';
import { zeros } from '../../numerics/dense';
import type { SparsePattern } from '../../numerics/matrix-types';
import { toSparse } from '../../numerics/sparse';

/** With more controls than this, it pays to look for a constant, sparse ∂f/∂u. */
const MANY_CONTROLS = 4;

/** A model as the transcriptions see it: angles run on past their seam, and a discrete step is a rate. */
export class Plant {
  readonly model: Model;
  readonly inputPattern: SparsePattern;
  /** ∂f/∂u on `inputPattern`, where it is the same everywhere. */
  readonly constantInput?: Vector;
  private readonly wrapped?: Vector;

  constructor(model: Model) {
    const { stateCount: n, controlCount: m, traits } = model;
    this.model = model;
    if (model.states.some((axis) => axis.periodic)) this.wrapped = new Float64Array(n);
    const inputAt = (phase: number): Vector => {
      const input = new Float64Array(n * m);
      const x = new Float64Array(n).map((_, i) => phase * Math.sin(phase + i));
      model.derivatives.controlJacobian(x, new Float64Array(m), 0, input);
      return input;
    };
    const probes =
      m > MANY_CONTROLS && traits.controlAffine && !traits.dynamicsUseTime ? [0.01, 1, 70].map(inputAt) : [];
    const constant =
      probes.length > 0 && probes.every((probe) => probe.every((value, k) => value === probes[0][k]));
    const input = toSparse({ rows: n, cols: m, data: constant ? probes[0] : zeros(n, m).data.fill(1) });
    this.inputPattern = input;
    if (constant) this.constantInput = input.values;
  }

  /** The state inside its box. The next call may overwrite it. */
  locate(x: Vector): Vector {
    const { wrapped, model } = this;
    if (!wrapped) return x;
    for (let i = 0; i < x.length; i++)
      wrapped[i] = model.states[i].periodic ? confine(model.states[i], x[i]) : x[i];
    return wrapped;
  }

  rate(x: Vector, u: Vector, t: number, out: Vector): void {
    const located = this.locate(x);
    this.model.dynamics(located, u, t, out);
    if (this.model.discrete) for (let i = 0; i < x.length; i++) out[i] -= located[i];
  }

  cost(x: Vector, u: Vector, t: number): number {
    return this.model.runningCost(this.locate(x), u, t);
  }

  hamiltonian(x: Vector, u: Vector, t: number, costate: Vector): number {
    const rate = new Float64Array(x.length);
    this.rate(x, u, t, rate);
    return rate.reduce((sum, value, i) => sum + value * costate[i], this.cost(x, u, t));
  }
}

/** out += Aᵀ x, for the matrix with these values on the pattern. */
export function addTransposed(
  { rows, rowStart, column }: SparsePattern,
  values: Vector,
  x: Vector,
  out: Vector,
): void {
  for (let i = 0; i < rows; i++) {
    const factor = x[i];
    for (let p = rowStart[i]; p < rowStart[i + 1]; p++) out[column[p]] += values[p] * factor;
  }
}
