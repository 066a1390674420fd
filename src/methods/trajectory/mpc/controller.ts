/** MPC as a feedback: each call plans from the state it is given. Earlier plans serve only as first guesses. */
import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Solution } from '../../solution';
import { isSound, type Plan, type Planner } from './planner';

/** How long a flight from a start that is not the scenario's may keep the solver's host busy. */
export const PATIENCE_MS = 2500;

export function flawOf(plan: Plan | undefined): string | undefined {
  if (!plan) return 'every prediction blows up. Try a nearer start, a shorter horizon or the stiff scheme.';
  if (plan.status === 'infeasible')
    return 'no plan was found that keeps the constraints. Try wider control bounds or a start further inside.';
  if (isSound(plan)) return undefined;
  return 'the optimiser did not finish its plan. Raise maxIterations, shorten the horizon, or smooth any abs, sign or comparison.';
}

export const flawAt = (t: number, flaw: string): string => `At t = ${brief(t)} ${flaw}`;

/** `opening` is the plan at the start, if known. After `patience` milliseconds a flight stops planning. */
export function controllerOf(
  planner: Planner,
  opening: Plan | undefined,
  patience: number,
): Pick<Solution, 'control' | 'holdTime' | 'doubt'> {
  const { model, options, tail } = planner;
  const rest = restControl(model.controls);
  let latest = opening;
  let asked: { t: number; x: Vector } | undefined;
  let spent = 0;
  let doubt: string | undefined;

  function giveUp(t: number, why: string): undefined {
    doubt = `From t = ${brief(t)} this is not MPC but ${tail ? 'LQR' : 'the motion without control'}: ${why}`;
    return undefined;
  }

  function noted(plan: Plan, t: number): Plan {
    const flaw = flawOf(plan);
    if (flaw) doubt ??= flawAt(t, flaw);
    return plan;
  }

  function replan(x: Vector, t: number): Plan | undefined {
    const isAt = (state: Vector): boolean => state.every((value, i) => value === x[i]);
    if (t === asked?.t && isAt(asked.x)) return latest;
    // Going back in time begins a new flight, which must not depend on the last one.
    const isNew = t === 0 || !asked || t < asked.t;
    if (isNew) [latest, spent, doubt] = [opening, 0, undefined];
    if (t === 0 && opening && isAt(opening.path.states[0])) return noted(opening, 0);
    const isOver = t >= model.horizon.time * (1 - 1e-12);
    if (isOver || (!isNew && !latest)) return latest;
    const began = performance.now();
    const work = planner.plan(x.slice(), t, latest);
    while (spent + performance.now() - began <= patience) {
      const step = work.next();
      if (!step.done) continue;
      spent += performance.now() - began;
      if (!step.value) return giveUp(t, flawOf(undefined)!);
      if (t === 0 && !asked) opening ??= step.value;
      return noted(step.value, t);
    }
    return giveUp(t, 'the start takes too long to fly on the spot. Add it to the scenario’s starts.');
  }

  return {
    holdTime: model.discrete ? undefined : options.sampleTime,
    doubt: () => doubt,
    control(x, t, u) {
      latest = replan(x, t);
      asked = { t, x: x.slice() };
      if (latest) u.set(latest.path.inputs[0]);
      else if (tail) tail.control(x, t, u);
      else u.set(rest);
    },
  };
}
