/** From a projected Riccati solution to the feedback and value function of `stationary.ts`, with no n × n matrix. */
import { splitCostScale } from '../../../model/cost-factor';
import type { Model, Vector } from '../../../model/model';
import {
  addScaled,
  applyMatrix,
  applyTransposed,
  dot,
  fromBlocks,
  maxNorm,
  multiplyTransposed,
  quadraticForm,
  transpose,
} from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Complex } from '../../../numerics/schur';
import { sparseRowSumNorm, toSparse } from '../../../numerics/sparse';
import { solveVector } from '../../../numerics/updated-lu';
import type { Setting, Solver } from '../../method';
import { SolverFailure, type Solution } from '../../solution';
import { controlOf, displace, type LinearLaw } from '../linear-law';
import { approximationCaveats, stationaryCaveats } from '../lqr/caveats';
import { lawFigures, lawMetrics, poleFigure, poleMetrics } from '../lqr/figures';
import { describeMode, valueConstant } from '../stationary';
import { factorLoop, slowPoles } from './poles';
import { liftGain, type Projected } from './projection';
import { combine, Span } from './span';
import type { SparseProblem } from './system';

/** Each sample of a map costs a pass over the bases. */
const MAP_SAMPLES = { fromStates: 2000, perAxis: 25 };

export interface LowRankRegulator {
  law: LinearLaw;
  /** K alone. */
  gain: Matrix;
  value(x: Vector): number;
  lastingCost: number;
  /** Of the full closed loop, least stable first. */
  poles: Complex[];
  /** Names a mode that decays no faster than the discount asks, if there is one. */
  lastingMode?: string;
}

export function hasAffineTerms({ linear: { drift, q, r } }: SparseProblem): boolean {
  return [drift, q, r].some((values) => maxNorm(values) > 0);
}

export function* closeLoop(
  model: Model,
  problem: SparseProblem,
  projected: Projected,
): Solver<LowRankRegulator> {
  const { equilibrium, linear, system } = problem;
  const { stateCount: n, controlCount: m, horizon } = model;
  const { basis, P } = projected;
  const gain = liftGain(system, projected);
  const loop = { inputs: system.inputs, gain };
  const poles = yield* slowPoles(linear.A, loop);
  const margin = horizon.discount / 2 - 1e-13 * sparseRowSumNorm(linear.A);
  const lastingMode =
    poles[0]?.re > margin ? `the mode with eigenvalue ${describeMode(poles[0])}` : undefined;
  const reduce = (x: Vector): Vector => Float64Array.from(basis, (w) => dot(w, x));

  let [s, k]: Vector[] = [new Float64Array(n), new Float64Array(m)];
  let restLevel = 0;
  if (hasAffineTerms(problem) && !lastingMode) {
    // A itself may be singular, so its factors are taken a little aside and the solutions refined.
    const aside = 1e-3 * (horizon.discount - (poles[0] ?? projected.poles[0]).re);
    const lu = factorLoop(linear.A, -horizon.discount - aside, loop);
    if (!lu) throw new SolverFailure('The closed loop has no single state of rest. Add a discount.');
    const solve = (right: Vector, transposed: boolean): Vector => {
      let x: Vector = new Float64Array(n);
      for (let round = 0; round < 5; round++)
        x = solveVector(
          lu,
          x.map((value, i) => -right[i] - aside * value),
          transposed,
        );
      return x;
    };
    const weights = new Float64Array(basis.length);
    applyMatrix(P, reduce(linear.drift), weights);
    const slope = new Float64Array(n);
    applyTransposed(
      gain,
      linear.r.map((value) => -value),
      slope,
    );
    addScaled(slope, 1, linear.q);
    addScaled(slope, 1, combine(basis, weights, n));
    s = solve(slope, true);
    k = solveLu(
      factorLu(linear.R),
      linear.r.map((value, j) => value + dot(system.inputs[j], s)),
    );
    if (horizon.discount === 0) {
      const rest = solve(
        combine(system.inputs, k, n).map((push, i) => linear.drift[i] - push),
        false,
      );
      restLevel = quadraticForm(P, reduce(rest)) + 2 * dot(s, rest);
    }
  }
  const { c, lastingCost } = valueConstant(model, {
    constant: linear.constant,
    driftCost: 2 * dot(s, linear.drift),
    saving: quadraticForm(linear.R, k),
    restLevel,
    costScale: splitCostScale(linear),
  });
  const law = {
    states: model.states,
    equilibrium,
    gain: fromBlocks([[gain, { rows: m, cols: 1, data: k }]]),
  };
  const z = new Float64Array(n + 1);
  const value = (x: Vector): number => quadraticForm(P, reduce(displace(law, x, z))) + 2 * dot(s, z) + c;
  return { law, gain, value, lastingCost, poles, lastingMode };
}

/** What the solutions of all low-rank methods have in common. */
export function describeRegulator(
  setting: Setting,
  { system }: SparseProblem,
  { law, value, lastingCost, poles }: LowRankRegulator,
): Omit<Solution, 'converged' | 'iterations'> & Required<Pick<Solution, 'figures'>> & { law: LinearLaw } {
  const { model } = setting;
  // Q and N vanish outside this span, so their signs can be judged in it.
  const span = new Span();
  const [C, N] = [system.outputs, system.crossTerms]
    .map((vectors) => vectors.map((x) => span.absorb(x)))
    .map((rows) => span.stack(rows));
  const linearisation = { Q: toSparse(multiplyTransposed(C, C)), R: system.R, N: transpose(N) };
  return {
    law,
    value,
    control: controlOf(law),
    program: async () => (await import('../export')).stationaryProgram(law),
    resolution:
      model.field && model.stateCount > MAP_SAMPLES.fromStates
        ? [MAP_SAMPLES.perAxis, MAP_SAMPLES.perAxis]
        : undefined,
    warnings: [
      ...approximationCaveats(setting, law.equilibrium),
      ...stationaryCaveats(model, { linearisation, lastingCost, poles }),
    ],
    metrics: { ...poleMetrics(model, poles), ...lawMetrics(model, law) },
    figures: [...lawFigures(model, law), ...(poles.length > 0 ? [poleFigure(model, poles)] : [])],
  };
}
