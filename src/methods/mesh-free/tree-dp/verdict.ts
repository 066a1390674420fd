/** Turns a tree into the solution for its start, and says how far to trust it. */
import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Solution } from '../../solution';
import { unsolved } from '../../trajectory/per-start';
import type { Valuation } from './backward';
import { Euler } from './euler';
import type { Tree } from './tree';

/** Costs that differ by more than this share are remarked on, and by more than the second are not accepted. */
const DOUBTFUL = 0.05;
const WRONG = 0.5;
const SUBSTEPS = 4;

export function overBudget({ levels, design }: Tree): Solution {
  const { budget, steps, radius, euler, controls, shared } = design;
  const { traits, discrete } = euler.model;
  const level = levels.length - 1;
  const factor = radius / euler.step ** 2;
  const remedies = [
    factor > 0 ? `a merge factor of ${brief(2 * factor, 2)} or more` : 'a merge factor above 0',
    discrete ? 'a shorter horizon' : 'fewer time steps',
    ...(controls.length > 2 ? ['fewer control values'] : []),
    ...(shared || traits.dynamicsUseTime || traits.costUsesTime ? [] : ['merging within the whole tree']),
  ];
  return unsolved(
    `The tree outgrew its budget of ${budget} nodes at level ${level} of ${steps}. ` +
      `Try ${remedies.join(', ')}, or a larger node budget.`,
  );
}

export const onlyAt =
  (start: Vector, value: number) =>
  (x: Vector, t: number): number =>
    t === 0 && x.every((entry, i) => entry === start[i]) ? value : NaN;

export function conclude(
  tree: Tree,
  { values, controls }: Valuation,
  implicit: boolean,
): { solution: Solution; path: Vector[] } {
  const { euler, start, steps, radius } = tree.design;
  const { model, step } = euler;
  const value = values[0];
  if (value === Infinity) {
    const why =
      tree.broken > 0
        ? 'Every branch blows up or meets a formula that is not a number. Try more time steps or the implicit scheme, and check the formulas’ domains.'
        : 'No sequence of the control values keeps the cost finite and the state in its box. Try more time steps, more control values or wider bounds.';
    return { solution: unsolved(why), path: [start] };
  }
  const controlAt = (n: number): Vector => controls[Math.min(n, controls.length - 1)];
  const sequence = (parts: number): Vector[] =>
    Array.from({ length: parts * steps }, (_, k) => controlAt(Math.floor(k / parts)));
  const replayed = euler.replay(start, sequence(1));
  const finer = model.discrete
    ? replayed
    : new Euler(model, step / SUBSTEPS, implicit).replay(start, sequence(SUBSTEPS));
  const idle = euler.replay(start, Array<Vector>(steps).fill(restControl(model.controls))).cost;

  // An optimum near 0 is judged against what the control saves.
  const scale = Math.max(Math.abs(value), Number.isFinite(idle) ? 0.1 * Math.abs(idle - value) : 0);
  const differs = (a: number, b: number, share: number): boolean =>
    a !== b && !(Math.abs(a - b) <= share * scale);
  const shown = (cost: number): string => brief(model.sign * cost, 4);
  const outcome = (cost: number): string =>
    Number.isFinite(cost) ? `give ${shown(cost)}` : 'leave the box or break down';
  const warnings = [
    differs(value, replayed.cost, DOUBTFUL) &&
      `Merging within ε = ${brief(radius)} has moved the value: the tree says ${shown(value)}, but without merging ` +
        `its controls ${outcome(replayed.cost)}. Try a merge factor below ${brief(radius / step ** 2, 2)}, with a larger node budget.`,
    Number.isFinite(replayed.cost) &&
      differs(replayed.cost, finer.cost, 2 * DOUBTFUL) &&
      `Δt = ${brief(step)} is coarse: with it the controls ${outcome(replayed.cost)}, but with steps ${SUBSTEPS} times ` +
        `shorter they ${outcome(finer.cost)}. Try more time steps or a shorter horizon.`,
    tree.broken > 0 &&
      `${tree.broken} branches were dropped, as they blow up or a formula is not a number there. A better path may be among them.`,
  ].filter((warning) => warning !== false);
  const costs = Object.entries({ replayedCost: replayed.cost, uncontrolledCost: idle });
  const solution: Solution = {
    value: onlyAt(start, value),
    control: (_x, t, u) => u.set(controlAt(Math.floor(t / step + 1e-9))),
    holdTime: model.discrete ? undefined : step,
    converged: !differs(value, replayed.cost, WRONG) && !differs(value, finer.cost, WRONG),
    iterations: steps,
    warnings,
    metrics: {
      nodes: tree.count,
      mergeDistance: radius,
      ...Object.fromEntries(
        costs.flatMap(([name, cost]) => (Number.isFinite(cost) ? [[name, model.sign * cost]] : [])),
      ),
      comparisonsPerNode: tree.comparisons / tree.count,
    },
  };
  return { solution, path: replayed.states };
}
