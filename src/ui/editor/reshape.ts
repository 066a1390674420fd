/** Changes the number of states or controls, and with it everything that has an entry for each. */
import { describeOptions } from '../../methods/options';
import { findMethod } from '../../methods/registry';
import { controlNames, declarationsOf, stateNames } from '../../scenario/declarations';
import { canonicalName } from '../../formula/names';
import type { Constant, Problem, Scenario } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { rolesOf } from '../../scenario/stage';
import { valueAt, withValue } from '../state/edit';
import { tryReading } from './reading';

export type Dimension = 'state' | 'control';

/** For each new place, the index that it had. An index past the end makes a new entry. */
export type Picks = readonly number[];

type Change = [path: FieldPath, change: (list: never[]) => unknown];

export const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

export const countOf = (problem: Problem, dimension: Dimension): number =>
  (dimension === 'state' ? stateNames(problem) : controlNames(problem)).length;

/** Gives unused names: the `preferred` ones first, then the stem with a number. */
export function nameSource(problem: Problem, stem: string, preferred: string[] = []): () => string {
  const taken = new Set(declarationsOf(problem).map(({ name }) => canonicalName(name)));
  let index = 0;
  return () => {
    let name = preferred.find((one) => !taken.has(one));
    while (name === undefined || taken.has(name)) name = `${stem}${++index}`;
    taken.add(name);
    return name;
  };
}

function pickers(picks: Picks): {
  list<T>(fill: (old: T[]) => T): (old: T[]) => T[];
  vector(old: Constant[]): Constant[];
  rows(old: Constant[][]): Constant[][];
  columns(old: Constant[][]): Constant[][];
  square(diagonal: number): (old: Constant[][]) => Constant[][];
} {
  const list =
    <T>(fill: (old: T[]) => T) =>
    (old: T[]): T[] =>
      picks.map((k) => old[k] ?? fill(old));
  const vector = list<Constant>(() => 0);
  return {
    list,
    vector,
    rows: list<Constant[]>((old) => (old[0] ?? [0]).map(() => 0)),
    columns: (old) => old.map(vector),
    square: (diagonal) => (old) =>
      picks.map((i) => picks.map((j) => old[i]?.[j] ?? (i === j ? diagonal : 0))),
  };
}

function stateChanges({ problem, starts = [] }: Scenario, picks: Picks): Change[] {
  const { list, vector, rows, square } = pickers(picks);
  const isNumbered = stateNames(problem).includes('x1');
  const nextName = nameSource(problem, 'x', isNumbered ? [] : ['x', 'y', 'z']);
  return [
    [['problem', 'states'], list(() => ({ name: nextName(), min: -2, max: 2 }))],
    [['problem', 'dynamics'], vector],
    [['problem', 'noise'], rows],
    [['problem', 'equilibrium', 'state'], vector],
    [['problem', 'A'], square(0)],
    [['problem', 'E'], square(1)],
    [['problem', 'Q'], square(1)],
    [['problem', 'B'], rows],
    [['problem', 'N'], rows],
    [['starts'], () => starts.map((start) => vector(Array.isArray(start) ? start : [start]))],
  ];
}

function controlChanges({ problem }: Scenario, picks: Picks): Change[] {
  const { list, vector, columns, square } = pickers(picks);
  const names = controlNames(problem);
  const nextName = nameSource(problem, 'u', names.includes('u1') ? [] : ['u', 'u2', 'u3', 'u4']);
  return [
    [['problem', 'controls'], list(() => ({ name: nextName() }))],
    [['problem', 'controlSet', 'vectors'], columns],
    [['problem', 'controlSet', 'center'], vector],
    [['problem', 'equilibrium', 'control'], vector],
    [['problem', 'reference', 'control'], vector],
    [['problem', 'B'], columns],
    [['problem', 'N'], columns],
    [['problem', 'R'], square(1)],
  ];
}

function optionChanges({ runs }: Scenario, dimension: Dimension, picks: Picks): Change[] {
  const likeTheLast = pickers(picks).list<unknown>((old) => old.at(-1));
  return runs.flatMap(({ method: id }, run) => {
    const method = findMethod(id);
    return (method ? describeOptions(method) : [])
      .filter(({ per }) => per === dimension)
      .map(({ name }): Change => [
        ['runs', run, 'options', name],
        picks.length > 0 ? likeTheLast : () => undefined,
      ]);
  });
}

export function reshape(scenario: Scenario, dimension: Dimension, picks: Picks): Scenario {
  const changes = dimension === 'state' ? stateChanges(scenario, picks) : controlChanges(scenario, picks);
  const reshaped = [...changes, ...optionChanges(scenario, dimension, picks)].reduce(
    (result, [path, change]) => {
      const old = valueAt(result, path);
      return Array.isArray(old) ? withValue(result, path, change(old as never[])) : result;
    },
    scenario,
  );
  const { stage, problem } = reshaped;
  return stage && rolesOf(stage).some(([role, text]) => !tryReading(problem, ['stage', role], text))
    ? withValue(reshaped, ['stage'], undefined)
    : reshaped;
}
