import { brief, describePoint } from '../../../model/describe';
import type { Model } from '../../../model/model';
import { Grid } from '../../../numerics/grid';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { hasConvexHamiltonian } from '../smooth/convexity';
import { exactErrors, findKink, trustIn } from '../smooth/inspection';
import { Tracker } from '../tracker';
import { orderFigure, stageFigure, workFigure } from './figures';
import { type Marched, tryMarch } from './march';
import type { HighOrderOptions } from './options';
import { SCHEMES } from './schemes';
import { boxNodes, Breakdown } from './stepper';

const FIRST_ORDER = 'accelerated policy iteration, which is safe at kinks';

const isSafest = ({ scheme, exterior }: HighOrderOptions): boolean =>
  scheme === 'midpoint' && exterior === 'guarded';

const safest = (options: HighOrderOptions): HighOrderOptions => ({
  ...options,
  scheme: 'midpoint',
  exterior: 'guarded',
  minimisation: options.minimisation === 'local' ? 'refined' : options.minimisation,
});

const coarser = (model: Model, options: HighOrderOptions): HighOrderOptions => ({
  ...options,
  nodes: boxNodes(model, options).map((count) => Math.max(4, Math.round((count - 1) / 1.5) + 1)),
  level: options.level - 1,
  step: 1.5 * options.step,
});

function warningsOf(
  model: Model,
  box: Grid,
  { estimate, options, converged, steps, residual }: Marched,
): string[] {
  const warnings: string[] = [];
  if (!converged) {
    warnings.push(
      `Not converged: after ${steps} steps V still changes by ${brief(residual!, 2)}, and the tolerance is ` +
        `${brief(options.tolerance, 2)}. Try more iterations, a shorter step, or ${FIRST_ORDER}.`,
    );
  }
  const times =
    model.horizon.kind === 'finite' ? [0, 0.5, 1].map((share) => share * model.horizon.time) : [0];
  const kink = times.map((t) => findKink(box, estimate.value, t)).find(Boolean);
  if (kink) {
    warnings.push(
      `V has a kink, or a bend too sharp for this grid, near ${describePoint(model.states, kink)}. The high order is ` +
        `lost there, and V may ring or be too low. Try more nodes, or ${FIRST_ORDER}.`,
    );
  }
  if (options.alwaysMinimise && SCHEMES[options.scheme].shares.length > 1)
    warnings.push(
      'The backward stages minimise, so V is wrong on purpose. Switch that option off for the true scheme.',
    );
  return warnings;
}

export function* solveHighOrder(task: Task<HighOrderOptions>): Solver {
  const { model, options } = task;
  const tracker = new Tracker();
  const share = options.compareOrders ? 0.1 : 1;
  const notes: string[] = [];
  let fine = yield* tryMarch(task, options, tracker, 0.7 * share, true);
  if (options.fallback && !isSafest(options) && (fine instanceof Breakdown || !fine.converged)) {
    notes.push(
      `${SCHEMES[options.scheme].title} ${fine instanceof Breakdown ? 'broke down' : 'did not settle'}, so this result comes ` +
        'from the midpoint scheme with a guarded edge, of order 2 at best. If V is smooth, try a shorter step or a box that the best paths do not leave.',
    );
    fine = yield* tryMarch(task, safest(options), tracker, 0.85 * share, true);
  }
  if (fine instanceof Breakdown) {
    const safer = options.fallback || isSafest(options) ? '' : 'the midpoint scheme with a guarded edge, ';
    throw new SolverFailure(
      `The scheme broke down: ${fine.message}. Try a shorter step, ${safer}or ${FIRST_ORDER}.`,
    );
  }

  const { estimate, converged, steps, residual, nodeCount, calls } = fine;
  const coarse = converged
    ? yield* tryMarch(task, coarser(model, fine.options), tracker, share, false)
    : undefined;
  const rough =
    coarse && !(coarse instanceof Breakdown) && coarse.converged ? coarse.estimate.value : undefined;
  const box = new Grid(model.states, boxNodes(model, options));
  const { order, shares } = SCHEMES[fine.options.scheme];
  return {
    ...estimate,
    ...trustIn(box, estimate.value, rough),
    converged,
    iterations: steps,
    residual,
    holdTime: hasConvexHamiltonian(model) ? undefined : options.step / 10,
    warnings: [...warningsOf(model, box, fine), ...notes],
    metrics: {
      step: options.step,
      order,
      nodeCount,
      callsPerStep: calls / (nodeCount * steps),
      ...exactErrors(model, box, estimate.value),
    },
    figures: [
      ...(options.compareOrders ? [yield* orderFigure(task, options, box, tracker)] : []),
      ...(shares.length > 1 ? [stageFigure(fine.options.scheme)] : []),
      ...(model.controlCount === 1 && !model.controls.set ? [workFigure(model, fine.options)] : []),
    ],
  };
}
