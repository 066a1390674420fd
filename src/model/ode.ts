import { polynomialDegree } from '../formula/degree';
import { negate, simplify } from '../formula/simplify';
import { type Expr, number, substitute } from '../formula/tree';
import type { ResolvedOde } from '../scenario/resolved';
import { compileScalar, compileVector, disturbanceSlot, slotNames, slotWriter } from './compile';
import { finiteDimensionalModel, type RunningPart, usesTime } from './finite-dimensional';
import { runningDerivatives } from './formula-derivatives';
import { controlSlot, type Formulas, type Model, stateSlot, type Traits } from './model';

function traitsOf({ dynamics, runningCost }: Formulas, controlCount: number): Traits {
  const controls = new Set(slotNames(controlSlot, controlCount));
  const all = new Set([...slotNames(stateSlot, dynamics.length), ...controls]);
  return {
    controlAffine: dynamics.every((expr) => polynomialDegree(expr, controls) <= 1),
    quadraticInControl: polynomialDegree(runningCost, controls) <= 2,
    dynamicsDegree: Math.max(...dynamics.map((expr) => polynomialDegree(expr, all))),
    costDegree: polynomialDegree(runningCost, all),
    dynamicsUseTime: dynamics.some(usesTime),
    costUsesTime: usesTime(runningCost),
  };
}

export function compileFormulas(formulas: Formulas, controlCount: number): RunningPart {
  return {
    formulas,
    dynamics: compileVector('x, u, t', formulas.dynamics),
    runningCost: compileScalar('x, u, t', formulas.runningCost),
    derivatives: runningDerivatives(formulas, controlCount),
    traits: traitsOf(formulas, controlCount),
  };
}

export function odeModel(problem: ResolvedOde): Model {
  const { states, controls, disturbances } = problem;
  const inSlots = slotWriter(states, controls, disturbances);
  const dynamics = problem.dynamics.map(inSlots);
  const runningCost = inSlots(problem.maximize ? negate(problem.runningCost) : problem.runningCost);
  if (disturbances.length === 0) {
    return finiteDimensionalModel(problem, compileFormulas({ dynamics, runningCost }, controls.length));
  }

  const zeros = new Map(disturbances.map((_, k) => [disturbanceSlot(k), number(0)]));
  const undisturbed = (expr: Expr): Expr => simplify(substitute(expr, zeros));
  const formulas = { dynamics: dynamics.map(undisturbed), runningCost: undisturbed(runningCost) };
  return finiteDimensionalModel(problem, {
    ...compileFormulas(formulas, controls.length),
    // A solver of the game relies on the traits for every w, not only for w = 0.
    traits: traitsOf({ dynamics, runningCost }, controls.length),
    writeOut: () => ({ dynamics, runningCost }),
    disturbances: {
      axes: disturbances,
      dynamics: compileVector('x, u, w, t', dynamics),
      runningCost: compileScalar('x, u, w, t', runningCost),
    },
  });
}
