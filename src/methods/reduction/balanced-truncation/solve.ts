/** LQR on a balanced model: u = −K_r Wᵀx (Alla's thesis, Algorithm 2 and Test 3). */
import type { Model, Vector } from '../../../model/model';
import {
  add,
  fromRows,
  multiply,
  multiplyTransposed,
  quadraticForm,
  transpose,
} from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveLyapunov } from '../../../numerics/riccati/lyapunov';
import { toDense } from '../../../numerics/sparse';
import type { Solver, Task } from '../../method';
import { displace } from '../../riccati/linear-law';
import { asStage, balanceSparse } from '../../riccati/low-rank/gramians';
import { Projection } from '../../riccati/low-rank/projection';
import { closeLoop, describeRegulator, hasAffineTerms } from '../../riccati/low-rank/regulator';
import { sparseProblem, type SparseProblem, type SparseSystem } from '../../riccati/low-rank/system';
import { SolverFailure } from '../../solution';
import { balanceDense, errorBound, type Balancing } from '../balancing';
import { linearSnapshots } from '../linear-snapshots';
import { pod } from '../pod';
import { basisFigures, hankelFigure } from './figures';
import { usesSparseGramians, type BalancedOptions } from './method';

const SNAPSHOT_STEPS = 300;
const GRAMIAN_TOLERANCE = 1e-11;

function balancedBases(model: Model, system: SparseSystem): Solver<Balancing> {
  return usesSparseGramians(model)
    ? balanceSparse(system, GRAMIAN_TOLERANCE)
    : balanceDense(toDense(system.A), transpose(fromRows(system.inputs)), fromRows(system.outputs));
}

/** The singular values of the snapshots stand in for Hankel's. */
function* podBases(
  { model, starts, duration, options }: Task<BalancedOptions>,
  problem: SparseProblem,
): Solver<Balancing> {
  const displaced = starts.map((start) => start.map((value, i) => value - problem.equilibrium.state[i]));
  const snapshots = yield* linearSnapshots(problem.linear.A, displaced, duration, SNAPSHOT_STEPS);
  const { modes, singularValues } = pod(snapshots, model.weights, options.modes, options.tolerance);
  const W = modes.map((mode) => mode.map((value, i) => value * model.weights[i]));
  return { V: modes, W, hankelValues: singularValues };
}

/** X such that u = −Kx costs xᵀXx on the full linear model. */
function costOfGain({ A, inputs, outputs, R, crossTerms }: SparseSystem, K: Matrix): Matrix {
  const C = fromRows(outputs);
  const cross = multiplyTransposed(fromRows(crossTerms), K);
  const weight = add(multiplyTransposed(C, C), multiplyTransposed(K, multiply(R, K)));
  const closed = add(toDense(A), multiplyTransposed(fromRows(inputs), K), -1);
  return solveLyapunov(closed, add(weight, add(cross, transpose(cross)), -1));
}

export function* solve(task: Task<BalancedOptions>): Solver {
  const { model, options } = task;
  const problem = sparseProblem(model, model.stateCount);
  const { system } = problem;
  const isBalanced = options.basis === 'balanced';
  const { V, W, hankelValues } = yield* isBalanced ? balancedBases(model, system) : podBases(task, problem);
  const count = Math.min(
    options.modes,
    hankelValues.filter((value) => value > options.tolerance * hankelValues[0]).length,
  );
  if (count === 0) {
    throw new SolverFailure(
      'The control moves nothing that the cost sees, so no mode is left. Check where each acts.',
    );
  }
  const projection = new Projection(system);
  for (let k = 0; k < count; k++) projection.add(W[k], V[k]);
  const projected = projection.solve();
  if (!projected)
    throw new SolverFailure('The reduced Riccati equation has no stabilising solution. Try more modes.');
  const regulator = yield* asStage('Closed loop', closeLoop(model, problem, projected), 1);
  const solution = describeRegulator(task, problem, regulator);

  // The reduced value misses whatever the control cannot reach, so it is never shown.
  let value: ((x: Vector) => number) | undefined;
  if (regulator.lastingMode) {
    solution.warnings.push(
      `On the full system ${regulator.lastingMode} does not decay under this feedback. Try more modes.`,
    );
  } else if (!usesSparseGramians(model) && !hasAffineTerms(problem)) {
    const X = costOfGain(system, regulator.gain);
    const atRest = regulator.value(problem.equilibrium.state);
    const z = new Float64Array(model.stateCount + 1);
    value = (x) => quadraticForm(X, displace(regulator.law, x, z)) + atRest;
  }
  if (!isBalanced && count < options.modes) {
    solution.warnings.push(`The snapshots have rank ${count}, so the model keeps no more modes than that.`);
  }
  const leading = hankelValues.slice(0, 3).map((hankel, k) => [`hankel${k + 1}`, hankel]);
  return {
    ...solution,
    value,
    converged: !regulator.lastingMode,
    iterations: 1,
    metrics: {
      modes: count,
      ...(isBalanced && { errorBound: errorBound(hankelValues, count), ...Object.fromEntries(leading) }),
      ...solution.metrics,
    },
    figures: [
      ...(isBalanced ? [hankelFigure(hankelValues, count)] : []),
      ...basisFigures(model, problem.equilibrium, V.slice(0, count), isBalanced ? 'Balanced' : 'POD'),
      ...solution.figures,
    ],
  };
}
