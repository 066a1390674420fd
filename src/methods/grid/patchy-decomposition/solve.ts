/**
 * Patchy domain decomposition, after Cacace and Falcone: solve coarsely without noise, cut the fine grid along that
 * feedback, and sweep each patch by increasing coarse value. Patches do not overlap.
 */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Progress, Solver, Task } from '../../method';
import { type Estimate, SolverFailure } from '../../solution';
import { controlSamples, scalesOf } from '../scales';
import { nodeFigure, partsFigure } from './figures';
import type { PatchyOptions } from './method';
import { byValue, innerNodes, patches, QUADRANTS, quadrants, SIDES } from './patches';
import { LocalScheme } from './scheme';
import { type Sweeping, teamSweep } from './team';

const LARGE = 1e6;
const COARSE = { sweeps: 400, tolerance: 1e-4 };
/** The error estimate costs a solve on half the nodes, by one thread. */
const MOST_NODES_FOR_ERROR = 260;

interface Relaxed {
  sweeps: number;
  change: number;
  converged: boolean;
  /** The last sweep in which each node moved by more than the tolerance. */
  settledAt: Int32Array;
}

function* relax(
  values: Vector,
  sweep: () => Sweeping,
  limits: { tolerance: number; maxIterations: number },
  report: (sweeps: number, change?: number) => Progress,
): Solver<Relaxed> {
  const before = values.slice();
  const state = { sweeps: 0, change: Infinity, converged: false, settledAt: new Int32Array(values.length) };
  while (!state.converged && state.sweeps < limits.maxIterations) {
    for (const waiting of sweep()) yield { ...report(state.sweeps), waiting };
    state.sweeps++;
    state.change = 0;
    for (let node = 0; node < values.length; node++) {
      const moved = Math.abs(values[node] - before[node]);
      if (moved >= limits.tolerance) state.settledAt[node] = state.sweeps;
      state.change = Math.max(state.change, moved);
    }
    if (Number.isNaN(state.change))
      throw new SolverFailure('V is not finite. Check the running cost and the exit cost.');
    before.set(values);
    state.converged = state.change < limits.tolerance;
    yield report(state.sweeps, state.change);
  }
  return state;
}

function estimateOf(
  scheme: LocalScheme,
  values: Vector,
): Required<Pick<Estimate, 'value' | 'control' | 'resolution'>> {
  const { grid, model, options } = scheme;
  // A single feedback can afford more samples than a sweep.
  const samples =
    model.controlCount === 1
      ? controlSamples(model, scalesOf(model).controlBox, [
          4 * options.controls - (model.controls.axes[0].periodic ? 0 : 3),
        ])
      : undefined;
  return {
    value: (x) => (grid.contains(x) ? grid.interpolate(values, x) : NaN),
    control: (x, _t, u) => u.set(scheme.bestControl(values, x, false, samples)),
    resolution: grid.counts,
  };
}

/** An auxiliary solve on one thread, whose sweeps alternate in direction. */
function* solveAside(
  scheme: LocalScheme,
  guess: (x: Vector) => number,
  limits: { tolerance: number; maxIterations: number },
  progress: Progress,
): Solver<{ value(x: Vector): number; converged: boolean }> {
  const values = scheme.fill(guess);
  const forward = innerNodes(scheme.grid);
  const sweep = teamSweep(scheme, values, [forward, forward.toReversed()]);
  const { converged } = yield* relax(values, sweep, limits, () => progress);
  return {
    value: (x) => scheme.grid.interpolate(values, x),
    converged: converged && !values.includes(LARGE),
  };
}

function* coarseGuess(
  { model, options }: Task<PatchyOptions>,
  warnings: string[],
): Solver<(x: Vector) => number> {
  const limits = { tolerance: Math.max(options.tolerance, COARSE.tolerance), maxIterations: COARSE.sweeps };
  const solveCoarse = (calm: boolean, start: number): ReturnType<typeof solveAside> => {
    const scheme = new LocalScheme(model, {
      ...options,
      nodes: options.coarseNodes,
      scheme: 'modified',
      calm,
    });
    return solveAside(scheme, () => start, limits, { iteration: 0, stage: 'coarse solve' });
  };
  const calm = yield* solveCoarse(true, LARGE);
  if (calm.converged || !model.noise) return calm.value;
  warnings.push(
    'Without noise some paths never leave the box, so the coarse solve keeps the noise. Patches gain little here.',
  );
  return (yield* solveCoarse(false, 0)).value;
}

function* partsOf(
  { decomposition }: PatchyOptions,
  scheme: LocalScheme,
  guess: Vector,
): Solver<Int32Array[]> {
  const nodes = innerNodes(scheme.grid);
  if (decomposition === 'none') return [nodes];
  if (decomposition === 'quadrants') return quadrants(scheme.grid, nodes);
  const sorted = byValue(nodes, guess);
  if (decomposition === 'sorted') return [sorted];
  const cutting = patches(scheme, guess, sorted);
  let step = cutting.next();
  for (; !step.done; step = cutting.next()) yield { iteration: 0, stage: 'cutting patches' };
  return step.value;
}

export function* solve(task: Task<PatchyOptions>): Solver {
  const { model, options } = task;
  const { decomposition, nodes, start } = options;
  const isSplit = decomposition === 'patchy' || decomposition === 'quadrants';
  // Hired first, so that they start up during the coarse solve.
  const colleagues = (isSplit && task.hire?.(options.workers - 1)) || [];
  const warnings: string[] = [];
  const needsCoarse = start === 'coarse' || decomposition === 'patchy' || decomposition === 'sorted';
  const scheme = new LocalScheme(model, options);
  const guess = scheme.fill(needsCoarse ? yield* coarseGuess(task, warnings) : () => LARGE);
  const parts = yield* partsOf(options, scheme, guess);
  const values = start === 'coarse' ? guess : scheme.fill(() => LARGE);

  const estimate = estimateOf(scheme, values);
  const stage = `${nodes} × ${nodes} nodes`;
  const report = (iteration: number, residual?: number): Progress => ({
    iteration,
    residual,
    stage,
    estimate,
  });
  const result = yield* relax(values, teamSweep(scheme, values, parts, colleagues), options, report);
  for (const colleague of colleagues) colleague.dismiss();

  const isStuck = values.some((value) => value > 0.999 * LARGE && value < 1.001 * LARGE);
  const converged = result.converged && !isStuck;
  if (!converged) {
    warnings.unshift(
      isStuck
        ? 'From some states no path leaves the box, and V there is only the first guess. Add a discount, or use another grid method.'
        : `Not converged: after ${result.sweeps} sweeps V still changes by ${brief(result.change, 2)}. Raise maxIterations, or add a discount if some paths never leave.`,
    );
  }
  if (options.diffusion === 'printed' && (model.noise?.count ?? 0) > 1) {
    warnings.push(
      `The scheme as printed solves for 1/${model.noise!.count} of this problem’s diffusion, so V is not this problem’s.`,
    );
  }
  const halved =
    converged &&
    nodes <= MOST_NODES_FOR_ERROR &&
    new LocalScheme(model, { ...options, nodes: Math.ceil(nodes / 2), scheme: 'modified' });
  const rougher =
    halved &&
    (yield* solveAside(halved, (x) => estimate.value(x, 0), options, {
      iteration: result.sweeps,
      stage: 'error estimate',
    }));

  const sizes = parts.map(({ length }) => length);
  const [names, caption] =
    decomposition === 'patchy'
      ? [SIDES, 'A patch holds the states whose optimal paths leave by one side.']
      : [QUADRANTS, 'Fixed quadrants, each swept row by row.'];
  return {
    ...estimate,
    converged,
    iterations: result.sweeps,
    residual: result.change,
    holdTime: scheme.step,
    valueError:
      rougher && rougher.converged ? (x, t) => Math.abs(rougher.value(x) - estimate.value(x, t)) : undefined,
    warnings,
    metrics: {
      step: scheme.step,
      workers: colleagues.length + 1,
      smallestPart: Math.min(...sizes),
      largestPart: Math.max(...sizes),
    },
    figures: [
      ...(isSplit ? [partsFigure(scheme.grid, parts, names, caption)] : []),
      nodeFigure(scheme.grid, result.settledAt, {
        title: 'When each node settled',
        caption:
          'The last sweep that moved V by more than the tolerance. The converged region grows along its contours.',
        label: 'sweep',
      }),
    ],
  };
}
