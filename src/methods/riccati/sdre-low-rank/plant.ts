/** The full model, applied to many states at once. Each is a row, measured from the rest point; controls are not. */
import type { Model, Vector } from '../../../model/model';
import { rowOf, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { toSparse } from '../../../numerics/sparse';
import { SolverFailure } from '../../solution';
import type { Factorisation } from '../state-dependent/applicability';
import { Coefficients } from '../state-dependent/coefficients';
import { rayFrom } from '../state-dependent/factorisation';

export class Plant {
  readonly model: Model;
  readonly coefficients: Coefficients;
  /** A at the rest point. */
  readonly linear: SparseMatrix;
  readonly Q: SparseMatrix;
  private readonly ray: ReturnType<typeof rayFrom>;

  constructor(model: Model, factorisation: Factorisation) {
    this.model = model;
    this.coefficients = new Coefficients(model, factorisation);
    if (!this.coefficients.hasConstantWeights) {
      throw new SolverFailure(
        'Low-rank SDRE needs a control that acts alike at every state, and here B depends on the state. Use SDRE.',
      );
    }
    const A = this.coefficients.drift(new Float64Array(model.stateCount));
    this.linear = { ...A, values: A.values.slice() };
    this.Q = toSparse(this.coefficients.atRest.Q);
    this.ray = rayFrom(this.coefficients.point);
  }

  displace(x: Vector): Vector {
    return x.map((value, i) => value - this.coefficients.point.state[i]);
  }

  rates(Y: Matrix, controls: Matrix): Matrix {
    const rates = zeros(Y.rows, Y.cols);
    for (let k = 0; k < Y.rows; k++)
      this.model.dynamics(this.ray(rowOf(Y, k)), rowOf(controls, k), 0, rowOf(rates, k));
    return rates;
  }

  meanRunningCost(Y: Matrix, controls: Matrix): number {
    let sum = 0;
    for (let k = 0; k < Y.rows; k++)
      sum += this.model.runningCost(this.ray(rowOf(Y, k)), rowOf(controls, k), 0);
    return sum / Y.rows;
  }
}
