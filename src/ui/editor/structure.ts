/** The edits that change a problem's structure. Each takes a scenario and returns a new one. */
import { controlNames, stateNames } from '../../scenario/declarations';
import type { EdgeSpec, HorizonSpec, Problem, Scenario } from '../../scenario/document';
import { familiesOf } from '../../scenario/families';
import type { FieldPath } from '../../scenario/input-error';
import { valueAt, withValue } from '../state/edit';
import { readingOf } from './reading';
import { countOf, type Dimension, nameSource, range, reshape } from './reshape';

const MOST_NAMES_AT_ONCE = 12;

export function addVariable(scenario: Scenario, dimension: Dimension, name?: string): Scenario {
  const count = countOf(scenario.problem, dimension);
  const grown = reshape(scenario, dimension, range(count + 1));
  return name ? withValue(grown, ['problem', `${dimension}s`, count, 'name'], name) : grown;
}

/** Formulas that use it are left as they are, and report its name as unknown. */
export function removeVariable(scenario: Scenario, dimension: Dimension, index: number): Scenario {
  const rest = reshape(scenario, dimension, range(countOf(scenario.problem, dimension)).toSpliced(index, 1));
  return countOf(rest.problem, 'control') > 0 ? rest : withValue(rest, ['problem', 'controlSet'], undefined);
}

export function append(scenario: Scenario, path: FieldPath, entry: unknown): Scenario {
  return withValue(scenario, path, [...((valueAt(scenario, path) as unknown[] | undefined) ?? []), entry]);
}

/** Removes an entry of an optional list or dictionary, and that too once it is empty. */
export function removeEntry(scenario: Scenario, path: FieldPath): Scenario {
  const [rest, parent] = [withValue(scenario, path, undefined), path.slice(0, -1)];
  return Object.keys(valueAt(rest, parent) ?? {}).length > 0 ? rest : withValue(rest, parent, undefined);
}

export function addDisturbance(scenario: Scenario): Scenario {
  const name = nameSource(scenario.problem, 'w', ['w', 'w2', 'w3'])();
  return append(scenario, ['problem', 'disturbances'], { name, min: -1, max: 1 });
}

export function addField(scenario: Scenario): Scenario {
  const name = nameSource(scenario.problem, 'v', ['v', 'w', 'z'])();
  return append(scenario, ['problem', 'otherFields'], { name, dynamics: 0 });
}

export function addParameter(
  scenario: Scenario,
  name: string = nameSource(scenario.problem, 'p', ['a', 'b', 'c', 'k'])(),
): Scenario {
  return withValue(scenario, ['problem', 'parameters', name], 1);
}

/** Every name in `text` that could become a parameter, in order. */
export function unknownNames(problem: Problem, path: FieldPath, text: string): string[] {
  const names: string[] = [];
  for (let known = problem; names.length < MOST_NAMES_AT_ONCE;) {
    const name = readingOf(known, path, text).issue?.unknownName;
    if (name === undefined || names.includes(name)) break;
    names.push(name);
    known = withValue(known, ['parameters', name], 1);
  }
  return names;
}

/** A source of noise is a column of σ. The first shakes the last state, the next the one before it. */
export function addNoise(scenario: Scenario): Scenario {
  const { problem } = scenario;
  const names = problem.kind === 'pde' ? [problem.field] : stateNames(problem);
  const shaken = Math.max(0, names.length - 1 - (problem.noise?.[0]?.length ?? 0));
  const rows = names.map((_, i) => [...(problem.noise?.[i] ?? []), i === shaken ? 0.1 : 0]);
  return withValue(scenario, ['problem', 'noise'], rows);
}

export function removeNoise(scenario: Scenario, column: number): Scenario {
  const { problem } = scenario;
  const rows = problem.noise?.map((row) => row.toSpliced(column, 1));
  return withValue(scenario, ['problem', 'noise'], rows?.[0]?.length ? rows : undefined);
}

/** A control that comes to vary over space has its terms of the running cost put under an integral. */
export function withCostIntegrated(scenario: Scenario): Scenario {
  const { problem } = scenario;
  if (problem.kind !== 'pde') return scenario;
  const path = ['problem', 'runningCost'];
  let cost = problem.runningCost;
  for (let term = 0; term < MOST_NAMES_AT_ONCE; term++) {
    const { issue } = readingOf(problem, path, cost);
    if (!issue) return withValue(scenario, path, cost);
    if (!issue.suggestion || !issue.message.includes('inside integral')) break;
    cost = issue.suggestion;
  }
  return scenario;
}

export function addStart(scenario: Scenario): Scenario {
  const { problem, starts } = scenario;
  return append(scenario, ['starts'], starts?.at(-1) ?? origin(problem));
}

export const origin = (problem: Problem): number | number[] =>
  problem.kind === 'pde' ? 0 : stateNames(problem).map(() => 0);

/** The squared distance from the origin, as a first target or terminal cost. */
export function squaredSize(problem: Problem): string {
  if (problem.kind === 'pde') return `integral(${problem.field}^2)`;
  const families = new Set(familiesOf(problem).map(({ name }) => name));
  return stateNames(problem)
    .map((name) => (families.has(name) ? `sum(j, ${name}[j]^2)` : `${name}^2`))
    .join(' + ');
}

export function withHorizon(scenario: Scenario, kind: HorizonSpec['kind']): Scenario {
  const { problem } = scenario;
  const { horizon } = problem;
  if (!horizon) return scenario;
  const terminalCost = horizon.kind === 'infinite' ? undefined : horizon.terminalCost;
  const specs: Record<typeof kind, object> = {
    infinite: {},
    finite: { time: 5, terminalCost },
    target: { target: `${squaredSize(problem)} <= 0.1^2`, terminalCost },
  };
  const fields = Object.entries({ kind, ...specs[kind], discount: horizon.discount });
  const changed = withValue(
    scenario,
    ['problem', 'horizon'],
    Object.fromEntries(fields.filter(([, value]) => value !== undefined)),
  );
  return kind === 'finite' ? changed : withValue(changed, ['problem', 'terminalConstraint'], undefined);
}

export function withControlSet(scenario: Scenario, kind: 'box' | 'ball' | 'list'): Scenario {
  const { problem } = scenario;
  const corner = (end: 'min' | 'max', otherwise: number): unknown[] =>
    controlNames(problem).map((_, k) => problem.controls?.[k]?.[end] ?? otherwise);
  const sets = {
    box: undefined,
    ball: { kind, radius: 1 },
    list: { kind, vectors: [corner('min', -1), corner('max', 1)] },
  };
  return withValue(scenario, ['problem', 'controlSet'], sets[kind]);
}

/** Periodic edges come in pairs, so the other edge follows into and out of being periodic. */
export function withEdge(scenario: Scenario, axis: string, side: number, kind: EdgeSpec['kind']): Scenario {
  const path = ['problem', 'edges', axis];
  const old = valueAt(scenario, path);
  const pair = range(2).map((k): EdgeSpec => {
    const edge: EdgeSpec = Array.isArray(old) ? old[k] : { kind: 'dirichlet' };
    if (kind === 'periodic') return { kind };
    if (k !== side && edge.kind !== 'periodic') return edge;
    const value = edge.value === undefined ? {} : { value: edge.value };
    return kind === 'robin' ? { kind, a: 1, b: k === 0 ? -1 : 1, ...value } : { kind, ...value };
  });
  return withValue(scenario, path, pair);
}

const SECOND_AXIS_NODES = 15;

export function addSpaceAxis(scenario: Scenario): Scenario {
  const name = nameSource(scenario.problem, 'x', ['x2'])();
  const grown = append(scenario, ['problem', 'space'], { name, min: 0, max: 1, nodes: SECOND_AXIS_NODES });
  return withEdge(grown, name, 0, 'dirichlet');
}

export function removeSpaceAxis(scenario: Scenario, index: number): Scenario {
  const name = String(valueAt(scenario, ['problem', 'space', index, 'name']));
  const rest = withValue(scenario, ['problem', 'space', index], undefined);
  return withValue(rest, ['problem', 'edges', name], undefined);
}
