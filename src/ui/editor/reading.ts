/** How the text of a field is read, for the page to show while it is typed. */
import { toText } from '../../formula/print';
import { toTex } from '../../formula/tex';
import type { Expr } from '../../formula/tree';
import { controlNames, stateNames } from '../../scenario/declarations';
import type { Formula, Problem } from '../../scenario/document';
import { type FieldPath, InputError, type InputIssue } from '../../scenario/input-error';
import { INFINITY } from '../../scenario/resolve-common';
import { delayMeant } from '../../scenario/resolve-delays';
import { readField } from '../../scenario/scope';

export type Attempt<T> = { value: T; issue?: undefined } | { value?: undefined; issue: InputIssue };

export function attempt<T>(work: () => T): Attempt<T> {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof InputError) return { issue: error.issues[0] };
    throw error;
  }
}

/** Undefined while the text cannot be read. */
export function tryReading(problem: Problem, path: FieldPath, text: Formula): Expr | undefined {
  return attempt(() => readField(problem, path, text)).value;
}

export interface Reading {
  tex: string;
  /** Spells out what the typeset form may leave in doubt. */
  remark?: string;
}

const bare = (text: string): string => text.replace(/\s/g, '');

function remarkOn(text: Formula, expr: Expr): string | undefined {
  if (typeof text === 'number') return undefined;
  if (expr.kind === 'number') return text.includes(',') ? 'The comma is read as a decimal point.' : undefined;
  const plain = toText(expr);
  return bare(plain) === bare(text) ? undefined : `Read as ${plain}`;
}

export function readingOf(problem: Problem, path: FieldPath, text: Formula): Attempt<Reading> {
  const isBound = path[1] === 'controls' || path[1] === 'disturbances';
  const sign = isBound ? INFINITY.exec(String(text))?.[1] : undefined;
  if (sign !== undefined) return { value: { tex: sign === '' || sign === '+' ? '\\infty' : '-\\infty' } };
  return attempt(() => {
    const expr = readField(problem, path, text);
    return {
      tex: toTex(expr),
      remark: delayMeant(text, [...stateNames(problem), ...controlNames(problem)]) ?? remarkOn(text, expr),
    };
  });
}
