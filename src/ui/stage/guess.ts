/** The scene that a problem's equations suggest. */
import { derivative } from '../../formula/derivative';
import { type Expr, variablesOf } from '../../formula/tree';
import type { Problem, StageSpec, StateSpec } from '../../scenario/document';
import { INDEX, isFamily } from '../../scenario/families';
import { readField } from '../../scenario/scope';
import type { SceneKind } from '../../scenario/stage';
import { type Plant, ratesOf, valueOf } from './mechanics';

/** A state whose rate is another state. */
interface Coordinate {
  name: string;
  acceleration: Expr;
}

/** The variables that stand alone inside a sine or a cosine. */
function anglesIn(expr: Expr, operator: 'sin' | 'cos'): string[] {
  if (expr.kind !== 'apply') return [];
  const [first] = expr.args;
  if (expr.operator === operator && first.kind === 'variable') return [first.name];
  return expr.args.flatMap((arg) => anglesIn(arg, operator));
}

function coordinatesOf(plant: Plant): Coordinate[] {
  const rates = ratesOf(plant);
  return [...rates].flatMap(([name, rate]) => {
    const acceleration = rate.kind === 'variable' && rate.name !== name ? rates.get(rate.name) : undefined;
    return acceleration ? [{ name, acceleration }] : [];
  });
}

function isAngle({ states }: Plant, { name, acceleration }: Coordinate): boolean {
  const { periodic, min, max } = states.find((state) => state.name === name)!;
  return periodic ? Math.abs(max - min - 2 * Math.PI) < 0.02 : anglesIn(acceleration, 'sin').includes(name);
}

/** Gravity pulls towards the angle 0 when that is down: the acceleration then falls as the angle grows. */
export function guessZero(plant: Plant, angle: unknown): 'up' | 'down' {
  const found = coordinatesOf(plant).find(({ name }) => name === angle);
  const at = (value: number): number =>
    found ? valueOf(found.acceleration, new Map([[found.name, value]])) : 0;
  return at(Math.PI / 2) < at(-Math.PI / 2) ? 'down' : 'up';
}

function guessCar(plant: Plant): StageSpec | undefined {
  const rates = [...ratesOf(plant)];
  if (rates.length > 5) return undefined;
  for (const [x, across] of rates) {
    for (const heading of anglesIn(across, 'cos')) {
      const y = rates.find(([name, up]) => name !== x && anglesIn(up, 'sin').includes(heading))?.[0];
      const isSphere = rates.some(([name, rate]) => name === x && anglesIn(rate, 'sin').length > 0);
      const isDrawable = [...plant.states, ...plant.controls].some(({ name }) => name === heading);
      if (y && !isSphere && isDrawable && ![x, y].includes(heading)) return { kind: 'car', x, y, heading };
    }
  }
  return undefined;
}

/** A linear force that vanishes at the origin, and does not push away from it. */
function guessMass({ states }: Plant, { name, acceleration }: Coordinate): StageSpec | undefined {
  const isLinear = states.every((state) => variablesOf(derivative(acceleration, state.name)).size === 0);
  const stiffness = -valueOf(derivative(acceleration, name));
  if (!isLinear || valueOf(acceleration) !== 0 || stiffness < 0) return undefined;
  return { kind: stiffness > 0 ? 'spring' : 'mass', position: name };
}

/** Two positions span the plane if there are two; else the first two families do, or one over its index. */
export function guessFlock(problem: Problem): StageSpec | undefined {
  if (problem.kind !== 'ode') return undefined;
  const families = problem.states.filter(isFamily);
  const isPosition = (spec: StateSpec): boolean => {
    const place = problem.states.indexOf(spec);
    const rate = readField(problem, ['problem', 'dynamics', place], problem.dynamics[place]);
    return rate.kind === 'apply' && rate.operator === 'member';
  };
  const [x, y] = [...new Set([...families.filter(isPosition), ...families])].map(
    ({ name }) => `${name}[${INDEX}]`,
  );
  if (x === undefined) return undefined;
  return y === undefined ? { kind: 'flock', x: INDEX, y: x } : { kind: 'flock', x, y };
}

export function guessStage(plant: Plant): StageSpec {
  const coordinates = coordinatesOf(plant);
  const angle = coordinates.find((coordinate) => isAngle(plant, coordinate));
  const slide = coordinates.find((coordinate) => !isAngle(plant, coordinate));
  const swing = angle && { angle: angle.name, zero: guessZero(plant, angle.name) };
  const count = plant.states.length;
  if (count === 2 && swing) return { kind: 'pendulum', ...swing };
  if (count === 4 && swing && slide) return { kind: 'cart-pole', position: slide.name, ...swing };
  return (count === 2 && slide ? guessMass(plant, slide) : guessCar(plant)) ?? { kind: 'particles' };
}

/** A first cast for a scene that the user has picked. */
export function castFor(kind: SceneKind, plant: Plant): StageSpec {
  const guess = guessStage(plant);
  if (guess.kind === kind) return guess;
  const names = plant.states.map(({ name }) => name);
  const [first, second = first] = new Set([...coordinatesOf(plant).map(({ name }) => name), ...names]);
  switch (kind) {
    case 'pendulum':
      return { kind, angle: first };
    case 'cart-pole':
      return { kind, position: first, angle: second };
    case 'car':
    case 'flock':
      return { kind, x: first, y: second };
    case 'hill':
      return { kind, position: first, height: `${first}^2/4` };
    case 'particles':
      return { kind };
    default:
      return { kind, position: first };
  }
}
