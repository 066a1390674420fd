/** Turns what zod finds into plain sentences, each tied to its field. */
import type { z } from 'zod';
import { nearest } from '../formula/nearest';
import { fieldName, InputError, type FieldPath, type InputIssue } from './input-error';
import { commaDoubt, plainNumber } from './plain-number';

type Issue = z.core.$ZodIssue;

const MOST_ISSUES = 50;
// prettier-ignore
const TYPE_WORDS: Record<string, string> = {
  number: 'a number', int: 'a whole number', string: 'text in quotes', boolean: 'true or false',
  array: 'a list […]', tuple: 'a list […]', object: 'an object {…}', record: 'an object {…}', map: 'an object {…}',
};

export function parseOrThrow<T>(schema: z.ZodType<T>, raw: unknown, path: FieldPath): T {
  // Only this hook sees the schema at fault, so it passes the known keys on in the message.
  const error = (issue: z.core.$ZodRawIssue): string | undefined =>
    issue.code === 'unrecognized_keys' ? Object.keys((issue.inst as z.ZodObject).shape).join(' ') : undefined;
  let result = schema.safeParse(raw, { reportInput: true, error });
  const unquoted = result.error?.issues.slice(0, MOST_ISSUES).reduce(withNumberRead, raw) ?? raw;
  if (unquoted !== raw) result = schema.safeParse(unquoted, { reportInput: true, error });
  if (result.success) return result.data;
  throw new InputError(explainAll(result.error.issues, path).slice(0, MOST_ISSUES));
}

/** A number that is refused for standing in quotes, such as "0,05", is taken out of them. */
function withNumberRead(raw: unknown, { input, path }: Issue): unknown {
  const value = typeof input === 'string' ? plainNumber(input) : undefined;
  const replaced = (node: unknown, [key, ...rest]: PropertyKey[]): unknown => {
    if (key === undefined) return value;
    const child = replaced(Reflect.get(Object(node), key), rest);
    return Array.isArray(node) ? node.with(Number(key), child) : { ...Object(node), [key]: child };
  };
  return value === undefined ? raw : replaced(raw, path);
}

/** A value as a message quotes it. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

export function didYouMean(word: string, candidates: Iterable<string>): string {
  const guess = nearest(word, candidates);
  return guess ? ` Did you mean "${guess}"?` : '';
}

function explainAll(issues: readonly Issue[], base: FieldPath): InputIssue[] {
  const misspelt = new Set(
    issues.flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys
            .slice(0, MOST_ISSUES)
            .map((key) => fieldName([...pathOf(issue), nearest(key, knownKeys(issue)) ?? key]))
        : [],
    ),
  );
  return issues
    .filter((issue) => issue.input !== undefined || !misspelt.has(fieldName(pathOf(issue))))
    .slice(0, MOST_ISSUES)
    .flatMap((issue) => explain(issue, [...base, ...pathOf(issue)]));
}

const pathOf = (issue: Issue): FieldPath => issue.path as FieldPath;
const knownKeys = (issue: Issue): string[] => issue.message.match(/\S+/g) ?? [];
const either = (words: string[]): string => [...new Set(words)].join(' or ');

function explain(issue: Issue, path: FieldPath): InputIssue[] {
  const say = (message: string): InputIssue[] => [{ path, message }];
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = knownKeys(issue);
      const list = known.length ? ` Known here: ${known.join(', ')}.` : ' None is taken here.';
      return issue.keys.slice(0, MOST_ISSUES).map((key) => ({
        path: [...path, key],
        message: `Unknown ${path.includes('options') ? 'option' : 'field'} ${quote(key)}.${didYouMean(key, known) || list}`,
      }));
    }
    case 'invalid_union': {
      if (issue.discriminator) {
        const given = (issue.input as Record<string, unknown>)[issue.discriminator];
        return say(wrongChoice(given, 'options' in issue ? (issue.options ?? []) : []));
      }
      const fitting = issue.errors.find((branch) => !branch.some(isWrongType));
      if (fitting) return explainAll(fitting, path);
      return say(mustBe(either(issue.errors.flat().flatMap(expectedTypes)), issue.input));
    }
    case 'invalid_type':
      return say(mustBe(either(expectedTypes(issue)), issue.input));
    case 'invalid_value':
      return say(wrongChoice(issue.input, issue.values));
    case 'too_small':
      return say(outOfRange(issue, issue.inclusive === false ? 'more than' : 'at least', issue.minimum));
    case 'too_big':
      return say(outOfRange(issue, issue.inclusive === false ? 'less than' : 'at most', issue.maximum));
    default:
      return say(issue.message);
  }
}

function isWrongType(issue: Issue): boolean {
  const isFraction = issue.code === 'invalid_type' && issue.expected === 'int';
  return issue.path.length === 0 && !isFraction && expectedTypes(issue).length > 0;
}

function expectedTypes(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [TYPE_WORDS[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(quote);
  const branches = issue.code === 'invalid_union' ? issue.errors : [];
  return branches.every((branch) => branch.some(isWrongType)) ? branches.flat().flatMap(expectedTypes) : [];
}

function mustBe(wanted: string, given: unknown): string {
  const doubt = typeof given === 'string' && wanted.includes('number') && commaDoubt(given);
  if (doubt) return doubt;
  return given === undefined
    ? `This field is missing. It must be ${wanted}.`
    : `This must be ${wanted}, not ${quote(given)}.`;
}

function wrongChoice(given: unknown, choices: readonly unknown[]): string {
  const advice =
    typeof given === 'string'
      ? didYouMean(
          given,
          choices.filter((choice) => typeof choice === 'string'),
        )
      : '';
  return mustBe(either(choices.map(quote)), given) + advice;
}

function outOfRange({ input }: Issue, relation: string, bound: number | bigint): string {
  if (typeof input === 'number') return `This must be ${relation} ${bound}, not ${input}.`;
  const unit = typeof input === 'string' ? 'characters' : bound === 1 ? 'entry' : 'entries';
  return `This must have ${relation} ${bound} ${unit}, not ${(input as string | unknown[]).length}.`;
}
