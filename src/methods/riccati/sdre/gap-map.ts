/** What the SDRE feedback pays beyond Pontryagin's path, from each start of a grid. */
import { ClosedLoop } from '../../../model/closed-loop';
import { findEquilibrium } from '../../../model/equilibrium';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { Integration } from '../../../numerics/ode/integration';
import type { Figure } from '../../figure';
import type { Setting, Solver, Task } from '../../method';
import type { Solution } from '../../solution';
import { pontryagin } from '../../trajectory/pontryagin/method';
import { solve as solvePontryagin } from '../../trajectory/pontryagin/solve';
import type { SdreOptions } from './method';
import { solve } from './solve';

const MOST_STEPS = 3000;
const MOST_DURATIONS = 20;
/** Once the estimate of what is left is this share of what was paid, it stands for the rest. */
const TAIL = 1e-5;

/** Over all time; NaN if the loop breaks down or does not settle. */
function* loopCost(
  { model, duration }: Setting,
  { value, control }: Solution,
  start: Vector,
): Generator<void, number, void> {
  const loop = new ClosedLoop(model, control!, { withCost: true });
  const run = new Integration(loop, Float64Array.of(...start, 0), 0, {
    maxStep: duration,
    maxSteps: MOST_STEPS,
  });
  const end = MOST_DURATIONS * duration;
  while (run.time < end && !run.step(end)) {
    const paid = run.state[start.length];
    const left = loop.discountFactor(run.time) * value!(loop.locate(run.state), 0);
    if (Math.abs(left) <= TAIL * Math.abs(paid) + 1e-20) return paid + left;
    yield;
  }
  return NaN;
}

/** The grid spans the first two states; the others are held at the first start. */
function* gapMap(
  { model, starts: [first], duration, seed }: Setting,
  sdre: Solution,
  side: number,
): Solver<Required<Pick<Solution, 'figures' | 'metrics' | 'warnings'>>> {
  const [x, y] = model.states
    .slice(0, 2)
    .map(({ name, min, max }) => ({ label: name, nodes: linspace(min, max, side) }));
  const through = first ?? findEquilibrium(model)!.state;
  const starts = Array.from({ length: y ? side * side : side }, (_, k) => {
    const start = through.slice();
    start[0] = x.nodes[k % side];
    if (y) start[1] = y.nodes[Math.floor(k / side)];
    return start;
  });
  const setting = { model, starts, duration, seed };
  const solving = solvePontryagin({
    ...setting,
    options: pontryagin.fitOptions(setting, {}),
    guides: [sdre],
  });
  let next = solving.next();
  for (; !next.done; next = solving.next()) {
    const fraction = next.value.fraction ?? 0;
    yield { iteration: Math.round(fraction * starts.length), stage: 'gap map: Pontryagin’s paths', fraction };
  }

  const values = new Float64Array(starts.length);
  for (const [k, start] of starts.entries()) {
    const paying = loopCost(setting, sdre, start);
    let paid = paying.next();
    for (; !paid.done; paid = paying.next())
      yield { iteration: k, stage: 'gap map: closed loops', fraction: k / starts.length };
    values[k] = paid.value - (next.value.forStart!(start).value?.(start, 0) ?? NaN);
  }

  const known = values.filter(Number.isFinite);
  const wording = {
    title: 'SDRE cost minus Pontryagin’s',
    caption:
      'What this feedback loses over all time against the best path found from each start.' +
      (model.stateCount > 2 ? ' The other states are held at the first start.' : ''),
  };
  const figure: Figure = y
    ? { kind: 'field', ...wording, x, y, label: 'gap', values }
    : {
        kind: 'lines',
        ...wording,
        x: { label: x.label },
        y: { label: 'gap' },
        series: [{ name: 'gap', x: x.nodes, y: values }],
      };
  const blank = values.length - known.length;
  return {
    figures: known.length > 0 ? [figure] : [],
    metrics: known.length > 0 ? { largestGap: Math.max(...known) } : {},
    warnings:
      blank > 0
        ? [
            `The gap map is blank at ${blank} of ${values.length} starts, where the closed loop does not settle or ` +
              'no optimal path was found. Try a smaller box.',
          ]
        : [],
  };
}

export function* solveAndMap(task: Task<SdreOptions>): Solver {
  const solution = yield* solve(task);
  if (!task.options.gapMap) return solution;
  const { figures, metrics, warnings } = yield* gapMap(task, solution, task.options.gapMap);
  return {
    ...solution,
    figures: [...figures, ...(solution.figures ?? [])],
    metrics: { ...solution.metrics, ...metrics },
    warnings: [...solution.warnings, ...warnings],
  };
}
