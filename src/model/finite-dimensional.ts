/** What `ode` and `linear` problems share: all but the dynamics and the running cost. */
import { polynomialDegree } from '../formula/degree';
import { negate } from '../formula/simplify';
import { type Expr, number, variablesOf } from '../formula/tree';
import type { ResolvedLinear, ResolvedOde } from '../scenario/resolved';
import { compileScalar, compileVector, slotWriter } from './compile';
import { alternativesOf, conditionsOf } from './conditions';
import { type RunningDerivatives, terminalDerivatives } from './formula-derivatives';
import { lazy } from './lazy';
import { type Boundary, type Model, stateSlot, type Vector } from './model';
import { marginOf } from './target';

/** `traits.costUsesTime` speaks here of the running cost alone. */
export interface RunningPart extends Pick<
  Model,
  'dynamics' | 'runningCost' | 'traits' | 'formulas' | 'writeOut' | 'disturbances'
> {
  derivatives: RunningDerivatives;
}

export const usesTime = (expr: Expr): boolean => variablesOf(expr).has('t');

export function finiteDimensionalModel(problem: ResolvedOde | ResolvedLinear, running: RunningPart): Model {
  const { states, controls, horizon, noise, outputs, equilibrium, exactValue } = problem;
  const inSlots = slotWriter(states, controls, []);
  const asCost = (expr: Expr): Expr => inSlots(problem.maximize ? negate(expr) : expr);
  const terminalCost = asCost(horizon.terminalCost ?? number(0));
  let costUsesTime = running.traits.costUsesTime || (horizon.kind === 'target' && usesTime(terminalCost));

  let boundary: Boundary = { kind: problem.boundary ? 'constraint' : 'window' };
  const exitCost = problem.boundary?.kind === 'value' ? asCost(problem.boundary.value) : undefined;
  if (exitCost) {
    boundary = { kind: 'value', cost: compileScalar('x, t', exitCost) };
    costUsesTime ||= usesTime(exitCost);
  }

  const { obstacle } = problem;
  const { target, terminalConstraint } = horizon;
  const ofState = (expr: Expr): ((x: Vector) => number) => compileScalar('x', inSlots(expr));
  return {
    ...running,
    stateCount: states.length,
    controlCount: controls.length,
    states,
    controls: { axes: controls, set: problem.controlSet },
    weights: new Float64Array(states.length).fill(1),
    discrete: problem.discrete,
    sign: problem.maximize ? -1 : 1,
    horizon: { kind: horizon.kind, discount: horizon.discount, time: horizon.time },
    boundary,
    traits: {
      ...running.traits,
      costUsesTime,
      ...(horizon.kind === 'finite' && {
        terminalDegree: polynomialDegree(terminalCost, new Set(states.map((_, i) => stateSlot(i)))),
      }),
    },
    terminalCost: compileScalar('x, t', terminalCost),
    targetMargin: target && ofState(marginOf(target)),
    obstacle: obstacle && {
      margin: ofState(marginOf(obstacle.region)),
      cost: obstacle.cost && compileScalar('x', asCost(obstacle.cost)),
    },
    endFormulas: { terminalCost, exitCost, targetMargin: target && inSlots(marginOf(target)) },
    targetPieces: target && lazy(() => alternativesOf(target, ofState, states)),
    terminalConstraint: terminalConstraint && conditionsOf(terminalConstraint, ofState, states),
    derivatives: { ...running.derivatives, ...terminalDerivatives(terminalCost, states.length) },
    equilibrium: equilibrium && {
      state: Float64Array.from(equilibrium.state),
      control: Float64Array.from(equilibrium.control),
    },
    exactValue: exactValue && compileScalar('x, t', asCost(exactValue)),
    noise: noise && {
      count: noise[0].length,
      matrix: compileVector('x, u, t', noise.flat().map(inSlots)),
      start: problem.startNoise,
    },
    outputs: outputs && {
      noise: Float64Array.from(outputs, (output) => output.noise),
      formulas: outputs.map(({ value }) => inSlots(value)),
      measure: compileVector(
        'x, t',
        outputs.map(({ value }) => inSlots(value)),
      ),
    },
  };
}
