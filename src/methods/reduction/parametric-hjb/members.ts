/** The problem at one value of the varied parameters, and its linearisation about its own rest point. */
import { expandSplitCost, splitCostScale } from '../../../model/cost-factor';
import { findEquilibrium } from '../../../model/equilibrium';
import { lazy } from '../../../model/lazy';
import { linearise, type OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import { allFinite, maxNorm, shift } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { type LinearQuadratic, type RiccatiResult, solveRiccati } from '../../../numerics/riccati/algebraic';
import { toDense } from '../../../numerics/sparse';
import { InputError } from '../../../scenario/input-error';
import type { Slider } from '../../../scenario/resolved';
import type { Setting, Solver } from '../../method';
import { controlWeightNeed } from '../../riccati/applicability';
import { SolverFailure } from '../../solution';

/** Members are kept while their matrices have about this many entries each, in all. */
const KEPT_ENTRIES = 4e6;
/** Enough for the training points of one cell. */
const LEAST_KEPT = 12;

export type Equation = Required<LinearQuadratic>;

function rescaled(M: Matrix, factor: (row: number, column: number) => number): Matrix {
  const data = M.data.slice();
  for (let i = 0; i < M.rows; i++) for (let j = 0; j < M.cols; j++) data[i * M.cols + j] *= factor(i, j);
  return { ...M, data };
}

export class Member {
  readonly model: Model;
  readonly starts: Vector[];
  readonly rest: OperatingPoint;
  readonly restCost: number;
  /** A state times these has the Euclidean norm that the inner product gives it. */
  readonly roots: Vector;
  /** For the states times `roots`, with the discount in A. */
  readonly equation: () => Equation;
  private solved?: RiccatiResult;

  /** Throws `SolverFailure` unless the problem is one of coming to rest. */
  constructor({ model, starts }: Pick<Setting, 'model' | 'starts'>, weights: Vector) {
    const rest = findEquilibrium(model);
    if (!rest) {
      throw new SolverFailure(
        'Parametric HJB found no rest point to steer to. Give an equilibrium, or try POD and HJB.',
      );
    }
    const cost = expandSplitCost(model, rest);
    if (!factorCholesky(cost.R)) throw new SolverFailure(`Parametric HJB ${controlWeightNeed(model)}.`);
    const scale = splitCostScale(cost);
    const lasts = model.horizon.discount === 0 && Math.abs(cost.constant) > 1e-10 * scale;
    if (lasts || !(Math.max(maxNorm(cost.q), maxNorm(cost.r)) <= 1e-6 * scale)) {
      throw new SolverFailure(
        'Parametric HJB needs a rest point at which the running cost is least, and 0 unless there is a discount. ' +
          'Measure the state and the control from their resting values in the cost, or try POD and HJB.',
      );
    }
    this.model = model;
    this.starts = starts;
    this.rest = rest;
    this.restCost = cost.constant;
    const roots = (this.roots = weights.map(Math.sqrt));
    this.equation = lazy(() => {
      const { A, B, Q, R, N } = linearise(model, rest);
      return {
        A: shift(
          rescaled(toDense(A), (i, j) => roots[i] / roots[j]),
          -model.horizon.discount / 2,
        ),
        B: rescaled(B, (i) => roots[i]),
        Q: rescaled(toDense(Q), (i, j) => 1 / (roots[i] * roots[j])),
        R,
        N: rescaled(N, (i) => 1 / roots[i]),
      };
    });
  }

  *riccati(): Solver<RiccatiResult> {
    if (this.solved) return this.solved;
    const work = solveRiccati(this.equation(), { discrete: false });
    let step = work.next();
    for (; !step.done; step = work.next()) yield { iteration: 0 };
    return (this.solved = step.value);
  }
}

/** Builds members on demand. Neighbouring cells share training points, so the latest are kept. */
export class Members {
  readonly varied: Slider[];
  /** Of the member in the middle of the ranges, so that nothing offline depends on where the sliders stand. */
  readonly weights: Vector;
  private readonly setting: Setting;
  private readonly kept = new Map<string, Member | undefined>();

  constructor(setting: Setting, varied: Slider[]) {
    this.setting = setting;
    this.varied = varied;
    const { weights } = (this.build(varied.map(({ min, max }) => (min + max) / 2)) ?? setting).model;
    this.weights = weights.length === setting.model.stateCount ? weights : setting.model.weights;
  }

  /** Nothing where the problem is invalid or unfit, as it often is at the end of a range. */
  at(point: number[]): Member | undefined {
    const { kept } = this;
    const key = point.join();
    const member = kept.has(key) ? kept.get(key) : this.make(point);
    kept.delete(key);
    kept.set(key, member);
    if (kept.size > Math.max(LEAST_KEPT, KEPT_ENTRIES / this.weights.length ** 2)) {
      kept.delete(kept.keys().next().value!);
    }
    return member;
  }

  private build(point: number[]): Pick<Setting, 'model' | 'starts'> | undefined {
    const { setting, varied } = this;
    if (varied.length === 0) return setting;
    try {
      return setting.family!.at(Object.fromEntries(varied.map(({ name }, k) => [name, point[k]])));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private make(point: number[]): Member | undefined {
    const built = this.build(point);
    if (built?.model.stateCount !== this.weights.length) return undefined;
    try {
      const member = new Member(built, this.weights);
      return Object.values(member.equation()).every(({ data }) => allFinite(data)) ? member : undefined;
    } catch (error) {
      if (error instanceof SolverFailure) return undefined;
      throw error;
    }
  }
}
