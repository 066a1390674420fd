/**
 * Patchy domain decomposition, after Cacace and Falcone: solve coarsely without noise, cut the fine grid along that
 * feedback, and sweep each patch by increasing coarse value.
 */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Progress, Solver, Task } from '../../method';
import type { Estimate } from '../../solution';
import { controlSamples, scalesOf } from '../scales';
import { settlingOfQuadrants, sweepsAgainstNoise } from './comparison';
import { nodeFigure, partsFigure, pathsFigure } from './figures';
import type { PatchyOptions } from './method';
import { QUADRANTS, SIDES } from './patches';
import { coarseGuess, cut, LARGE, relax, solveAside, startFrom } from './relax';
import { LocalScheme } from './scheme';
import { shareOut } from './shares';
import { Team } from './team';

/** The error estimate costs a solve on half the nodes, by one thread. */
const MOST_NODES_FOR_ERROR = 260;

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

export function* solve(task: Task<PatchyOptions>): Solver {
  const { model, options } = task;
  const { decomposition, nodes, start } = options;
  const isSplit = decomposition === 'patchy' || decomposition === 'quadrants';
  // Hired first, so that they start up during the coarse solve.
  const colleagues = (isSplit && task.hire?.(options.workers - 1)) || [];
  const warnings: string[] = [];
  const needsCoarse = start === 'coarse' || decomposition === 'patchy' || decomposition === 'sorted';
  const scheme = new LocalScheme(model, options);
  const coarse = needsCoarse
    ? yield* coarseGuess(model, options, { iteration: 0, stage: 'coarse solve' }, warnings)
    : () => LARGE;
  const guess = startFrom(scheme, coarse);
  const cutting = { iteration: 0, stage: 'cutting patches' };
  const { parts, sorted } = yield* cut(options, scheme, guess, cutting, colleagues);
  const shares = shareOut(scheme.grid, parts, colleagues.length + 1, sorted);
  const values = start === 'coarse' ? guess : startFrom(scheme, () => LARGE);

  const estimate = estimateOf(scheme, values);
  const stage = `${nodes} × ${nodes} nodes`;
  const report = (iteration: number, residual?: number): Progress => ({
    iteration,
    residual,
    stage,
    estimate,
  });
  const result = yield* relax(
    new Team(scheme, values, shares, options.tolerance, colleagues),
    options,
    report,
  );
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

  const comparing = { iteration: result.sweeps, stage: 'comparing with quadrants' };
  const study = options.compareQuadrants
    ? [
        yield* settlingOfQuadrants(scheme, options, comparing),
        yield* sweepsAgainstNoise(scheme, options, comparing),
      ]
    : [];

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
      nodeUpdates: result.sweeps * shares.reduce((sum, { order }) => sum + order.length, 0),
      smallestPart: Math.min(...sizes),
      largestPart: Math.max(...sizes),
    },
    figures: [
      ...(isSplit ? [partsFigure(scheme.grid, parts, names, caption)] : []),
      ...(decomposition === 'patchy' ? [pathsFigure(scheme, values, parts)] : []),
      nodeFigure(scheme.grid, result.settledAt, {
        title: 'When each node settled',
        caption:
          'The last sweep that moved V by more than the tolerance. The converged region grows along its contours.',
        label: 'sweep',
      }),
      ...study,
    ],
  };
}
