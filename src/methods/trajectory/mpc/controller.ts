/** MPC as a feedback: each call plans from the state it is given. Earlier plans serve only as first guesses. */
import { restControl } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import type { Solution } from '../../solution';
import type { Plan, Planner } from './planner';

/** A plan this near to its optimum is as good as finished, though rounding or a kink stopped the optimiser. */
const NEARLY_FINISHED = 1e-4;

export function flawOf(plan: Plan | undefined): string | undefined {
  if (!plan) return 'every prediction blows up. Try a nearer start, a shorter horizon or the stiff scheme.';
  if (plan.status === 'infeasible')
    return 'no plan was found that keeps the constraints. Try wider control bounds or a start further inside.';
  if (plan.status === 'converged' || plan.residual <= NEARLY_FINISHED) return undefined;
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
  let asked = opening && { t: 0, x: opening.path.states[0] };
  let spent = 0;
  let doubt: string | undefined;

  function replan(x: Vector, t: number): Plan | undefined {
    // Going back in time begins a new flight, which must not depend on the last one.
    if (asked && (t < asked.t || t === 0)) [latest, spent, doubt] = [opening, 0, undefined];
    const isAt = (state: Vector): boolean => state.every((value, i) => value === x[i]);
    if (t === 0 && opening && isAt(opening.path.states[0])) return opening;
    if ((t > 0 && t === asked?.t && isAt(asked.x)) || t >= model.horizon.time * (1 - 1e-12)) return latest;
    const began = performance.now();
    const work = planner.plan(x.slice(), t, latest);
    while (spent + performance.now() - began <= patience) {
      const step = work.next();
      if (!step.done) continue;
      const flaw = flawOf(step.value);
      if (flaw) doubt ??= flawAt(t, flaw);
      spent += performance.now() - began;
      if (t === 0 && !asked) opening = step.value;
      return step.value;
    }
    if (spent < Infinity) {
      doubt =
        `From t = ${brief(t)} this is not MPC but ${tail ? 'LQR' : 'the motion without control'}: the start takes too ` +
        'long to fly on the spot. Add it to the scenario’s starts.';
    }
    spent = Infinity;
    return undefined;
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
