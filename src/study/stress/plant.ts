/** The system that is really flown: the model with other parameters, and with signals acting on it. */
import { FormulaError, parseFormula } from '../../formula/parse';
import { type Expr, number, substitute, variable } from '../../formula/tree';
import { buildModel } from '../../model/build';
import { compileScalar } from '../../model/compile';
import { type Model, stateSlot, type Vector } from '../../model/model';
import { addScaled } from '../../numerics/dense';
import type { Scenario } from '../../scenario/document';
import { type FieldPath, InputError } from '../../scenario/input-error';
import { didYouMean, quote } from '../../scenario/issues';
import { resolveScenario } from '../../scenario/resolve';
import type { ResolvedProblem } from '../../scenario/resolved';
import { withParameters } from '../variation';

type Signal = (position: Vector, t: number) => number;
const NOWHERE = new Float64Array(0);

/** Compiles a formula in the scenario's parameters, t and, if they are given, the space variables. */
export function readSignal(scenario: Scenario, path: FieldPath, text: string, space: string[] = []): Signal {
  const meanings = new Map<string, Expr>([
    ...resolveScenario(scenario).sliders.map(({ name, value }) => [name, number(value)] as const),
    ...space.map((name, k) => [name, variable(stateSlot(k))] as const),
  ]);
  try {
    const expr = parseFormula(text, { names: new Set([...meanings.keys(), 't']) });
    return compileScalar('x, t', substitute(expr, meanings));
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    throw new InputError([{ path, message: error.message, span: error.span, suggestion: error.suggestion }]);
  }
}

export const spaceNames = ({ field }: Model): string[] => field?.space.map(({ name }) => name) ?? [];

const motionOf = (problem: ResolvedProblem): string =>
  JSON.stringify(
    Object.entries(problem).filter(([key]) =>
      ['dynamics', 'potential', 'otherFields', 'A', 'B', 'E', 'space', 'noise'].includes(key),
    ),
  );

function mismatched(
  scenario: Scenario,
  model: Model,
  values: Record<string, number>,
  warnings: string[],
): Model {
  const own = resolveScenario(scenario);
  const changed = Object.entries(values).filter(
    ([name, value]) => own.sliders.find((slider) => slider.name === name)?.value !== value,
  );
  if (changed.length === 0) return model;
  const other = withParameters(scenario, values, (name) => ['parameters', name]);
  let plant: Model;
  try {
    const { problem } = resolveScenario(other);
    if (motionOf(problem) === motionOf(own.problem)) {
      warnings.push('These parameters do not enter the dynamics, so the plant moves as the model does.');
    }
    plant = buildModel(problem).model;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw InputError.at(['parameters'], `There is no plant with these values. ${error.message}`);
  }
  if (plant.stateCount !== model.stateCount) {
    throw InputError.at(
      ['parameters'],
      'These values change the number of states, so the controller does not fit.',
    );
  }
  const { statePattern, stateJacobian, controlJacobian } = plant.derivatives;
  return {
    ...model,
    dynamics: plant.dynamics,
    derivatives: { ...model.derivatives, statePattern, stateJacobian, controlJacobian },
    noise: plant.noise,
    disturbances: model.disturbances && { ...model.disturbances, dynamics: plant.disturbances!.dynamics },
  };
}

function disturbed(scenario: Scenario, model: Model, signals: Record<string, string>): Model {
  const { field, disturbances: game } = model;
  const names = {
    state: field ? [field.name] : model.states.map(({ name }) => name),
    control: model.controls.axes.map(({ name }) => name),
    game: game?.axes.map(({ name }) => name) ?? [],
  };
  const known = Object.values(names).flat();
  const compiled = Object.entries(signals).map(([name, text]) => {
    const path = ['signals', name];
    if (!known.includes(name)) {
      const advice = didYouMean(name, known) || ` Try ${quote(known[0])}.`;
      throw InputError.at(path, `${quote(name)} is neither a state nor a control.${advice}`);
    }
    return { name, signal: readSignal(scenario, path, text, name === field?.name ? spaceNames(model) : []) };
  });
  const [onState, onControl, onGame] = Object.values(names).map((group) =>
    compiled.map(({ name, signal }) => ({ at: group.indexOf(name), signal })).filter(({ at }) => at >= 0),
  );
  const positions: Vector[] = [];
  if (onState.length > 0) field?.sample((position) => positions.push(position.slice()));

  const input = new Float64Array(model.controlCount);
  const w = new Float64Array(names.game.length);
  const scripted = (t: number): Vector => {
    for (const { at, signal } of onGame) w[at] = signal(NOWHERE, t);
    return w;
  };
  const dynamics = (x: Vector, u: Vector, push: Vector, t: number, out: Vector): void => {
    input.fill(0);
    for (const { at, signal } of onControl) input[at] = signal(NOWHERE, t);
    addScaled(input, 1, u);
    if (game) game.dynamics(x, input, push, t, out);
    else model.dynamics(x, input, t, out);
    for (const { at, signal } of onState) {
      if (field) for (let i = 0; i < positions.length; i++) out[i] += signal(positions[i], t);
      else out[at] += signal(NOWHERE, t);
    }
  };
  return {
    ...model,
    traits: { ...model.traits, dynamicsUseTime: true },
    runningCost: game ? (x, u, t) => game.runningCost(x, u, scripted(t), t) : model.runningCost,
    dynamics: (x, u, t, out) => dynamics(x, u, scripted(t), t, out),
    // A signal on a disturbance takes the opponent's place.
    disturbances: game && onGame.length === 0 ? { ...game, dynamics } : undefined,
  };
}

export function buildPlant(
  scenario: Scenario,
  model: Model,
  {
    parameters = {},
    signals = {},
  }: { parameters?: Record<string, number>; signals?: Record<string, string> },
  warnings: string[],
): Model {
  const plant = mismatched(scenario, model, parameters, warnings);
  return Object.keys(signals).length > 0 ? disturbed(scenario, plant, signals) : plant;
}
