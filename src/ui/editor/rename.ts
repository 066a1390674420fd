/** Renames a variable or a parameter everywhere, and keeps the user's spelling of all else. */
import { FormulaError, replaceSpan } from '../../formula/formula-error';
import { skipLeftSide } from '../../formula/left-side';
import { NAME_PATTERN, nameFinder } from '../../formula/names';
import { toText } from '../../formula/print';
import { tokenize } from '../../formula/tokens';
import { type Expr, substitute, variable } from '../../formula/tree';
import { declarationsOf, nameIssues, subjectAt } from '../../scenario/declarations';
import type { Problem, Scenario } from '../../scenario/document';
import { type FieldPath, InputError } from '../../scenario/input-error';
import { LIMITS } from '../../scenario/limits';
import { valueAt, withValue } from '../state/edit';
import { tryReading } from './reading';

type Renaming = ReadonlyMap<string, string>;

const WORDS = new RegExp(NAME_PATTERN, 'gu');
const SETTINGS = ['kind', 'field', 'sense', 'time', 'template'];

function isFormulaAt(path: FieldPath): boolean {
  if (path[0] === 'stage') return path[1] !== 'kind' && path[1] !== 'zero';
  if (path[0] !== 'problem') return path[0] === 'starts' || path[0] === 'duration';
  if (path.length === 2) return !SETTINGS.includes(String(path[1]));
  return path[1] === 'parameters' || !['kind', 'name'].includes(String(path.at(-1)));
}

function mapFormulas<T>(node: T, change: (text: string, path: FieldPath) => string, path: FieldPath = []): T {
  if (typeof node === 'string') return (isFormulaAt(path) ? change(node, path) : node) as T;
  if (typeof node !== 'object' || node === null) return node;
  const visit = (child: unknown, key: string | number): unknown =>
    typeof child === 'number' ? child : mapFormulas(child, change, [...path, key]);
  if (Array.isArray(node)) return node.map(visit) as T;
  return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, visit(child, key)])) as T;
}

function withKey<T>(record: Record<string, T>, from: string, to: string): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key === from ? to : key, value]));
}

function redeclared(scenario: Scenario, path: FieldPath, from: string, to: string): Scenario {
  const { problem } = scenario;
  if (path[1] === 'parameters')
    return withValue(scenario, ['problem', 'parameters'], withKey(problem.parameters ?? {}, from, to));
  const named = withValue(scenario, path, to);
  if (problem.kind === 'ode' && problem.history)
    return withValue(named, ['problem', 'history'], withKey(problem.history, from, to));
  if (path[1] === 'space' && problem.kind === 'pde')
    return withValue(named, ['problem', 'edges'], withKey(problem.edges, from, to));
  return named;
}

/** `renaming` holds every declared name. A leading `x' =` is dropped if x is renamed. */
function respelt(text: string, renaming: Renaming, dropsLeftSide: boolean): string {
  const find = nameFinder(renaming.keys());
  const respell = (word: string): string | undefined => {
    const name = find(word);
    return name !== undefined && renaming.get(name) !== name ? renaming.get(name) : undefined;
  };
  try {
    const start = skipLeftSide(text);
    const changed = tokenize(text, start, (word) => find(word) !== undefined).reduceRight((result, token) => {
      const word = token.kind === 'name' ? respell(token.text) : undefined;
      return word === undefined ? result : replaceSpan(result, token, word);
    }, text);
    return dropsLeftSide && start > 0 ? changed.slice(start).trimStart() : changed;
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return text.replace(WORDS, (word) => respell(word) ?? word);
  }
}

function checkName(before: Problem, after: Problem, path: FieldPath, name: string): void {
  if (name.length > LIMITS.nameLength)
    throw InputError.at(path, `A name has at most ${LIMITS.nameLength} characters.`);
  const taken = declarationsOf(before).some((declared) => declared.name === name);
  if (taken) throw InputError.at(path, `"${name}" is already in use. Choose another name.`);
  const known = new Set(nameIssues(before).map(({ message }) => message));
  const fault = nameIssues(after).find(({ message }) => !known.has(message));
  if (fault) throw InputError.at(path, fault.message);
}

export const nameAt = (scenario: Scenario, path: FieldPath): string =>
  String(path[1] === 'parameters' ? path[2] : valueAt(scenario, path));

/** `path` is that of the name's declaration. Throws `InputError` if the new name cannot be used. */
export function rename(scenario: Scenario, path: FieldPath, to: string): Scenario {
  const from = nameAt(scenario, path);
  if (from === to) return scenario;
  const named = redeclared(scenario, path, from, to);
  const [before, after] = [scenario.problem, named.problem];
  checkName(before, after, path, to);
  // Of two declarations with one name, it cannot be told which a formula means.
  if (declarationsOf(after).some(({ name }) => name === from)) return named;

  // A field or a space variable takes the derivatives y_x, y_xx, … along.
  const newNames = declarationsOf(after).map(({ name }) => name);
  const renaming: Renaming = new Map(declarationsOf(before).map(({ name }, k) => [name, newNames[k]]));
  const variables = new Map([...renaming].map(([old, name]): [string, Expr] => [old, variable(name)]));
  return mapFormulas(named, (text, at) => {
    const changed = respelt(text, renaming, subjectAt(before, at) === from);
    const meaning = tryReading(before, at, text);
    if (!meaning) return changed;
    // The new name may fuse with a neighbour, as in 2x → 2e1, or hide a constant.
    const wanted = substitute(meaning, variables);
    const faithful = [changed, toText(wanted)].find(
      (candidate) => JSON.stringify(tryReading(after, at, candidate)) === JSON.stringify(wanted),
    );
    if (faithful !== undefined) return faithful;
    throw InputError.at(
      path,
      `"${to}" already has a meaning in "${text.slice(0, 60)}". Choose another name.`,
    );
  });
}
