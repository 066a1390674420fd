/** What the readers of the several matrix notations share. */
import type { Constant } from './document';
import { count } from './field-reader';
import { InputError } from './input-error';
import { LIMITS } from './limits';

/** Far more words than a row within the limits has, even one of formulas. */
const MOST_PARTS = 50 * LIMITS.states;

export type Rows = Constant[][];

export interface MatrixReading {
  /** Entries that are formulas stay text. */
  rows: Rows;
  /** The notation, such as "MATLAB". */
  format: string;
  /** What was left out or could have been meant otherwise, in plain sentences. */
  notes: string[];
}

/** `readMatrix` adds the path. */
export const fault = (message: string): InputError => InputError.at([], message);

export const isNumeral = (text: string): boolean =>
  /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(text);

export function entryOf(text: string): Constant {
  if (!isNumeral(text)) return text;
  if (!Number.isFinite(Number(text))) throw fault(`The number ${text.slice(0, 40)} is too large.`);
  return Number(text) + 0;
}

export function checkSize(height: number, width: number): void {
  if (Math.max(height, width) <= LIMITS.states) return;
  const found = height > width ? `${height} rows` : `${width} columns`;
  throw fault(`This matrix has ${found}, and the limit is ${LIMITS.states}.`);
}

export function checkRectangular(rows: readonly unknown[][]): void {
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged < 0) return;
  const found = count(rows[ragged].length, 'entry', 'entries');
  throw fault(`Row ${ragged + 1} has ${found}, but row 1 has ${rows[0].length}.`);
}

export function tabulate(height: number, width: number, entry: (i: number, j: number) => Constant): Rows {
  checkSize(height, width);
  return Array.from({ length: height }, (_, i) => Array.from({ length: width }, (_, j) => entry(i, j)));
}

export function scaled(rows: Rows, operator: '*' | '/', factor: Constant): Rows {
  const wrap = (entry: Constant): string => (/^[\w.]+$/.test(`${entry}`) ? `${entry}` : `(${entry})`);
  const scale = (entry: Constant): Constant => {
    if (typeof entry === 'number' && typeof factor === 'number') {
      const value = operator === '*' ? entry * factor : entry / factor;
      if (Number.isFinite(value)) return value + 0;
    } else if (entry === 0) return 0;
    return entry === 1 && operator === '*' ? factor : wrap(entry) + operator + wrap(factor);
  };
  if (`${factor}`.length * rows.length * (rows[0]?.length ?? 0) > 4 * LIMITS.documentBytes) {
    throw fault('The factor is too long for a matrix of this size. Make it a parameter.');
  }
  return rows.map((row) => row.map(scale));
}

/** Splits at any of the `separators` that stands outside brackets and double quotes. */
export function splitOutside(text: string, separators: string): string[] {
  const parts: string[] = [];
  let [depth, start, filled, isQuoted] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted) continue;
    else if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character)) depth--;
    else if (depth <= 0 && separators.includes(character)) {
      if (at > start && ++filled > MOST_PARTS)
        throw fault(`A matrix has at most ${LIMITS.states} rows and columns.`);
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

/** MATLAB's rule for blanks: `1 -2` is two entries, and `1 - 2` is one. */
export function splitAtBlanks(text: string): string[] {
  const cells: string[] = [];
  let isOpen = false;
  for (const word of splitOutside(text, ' \t\n').filter(Boolean)) {
    if (cells.length > 0 && (isOpen || /^(?:\.?[*/^·×]|[-+]$)/.test(word)))
      cells[cells.length - 1] += ` ${word}`;
    else cells.push(word);
    isOpen = '-+*/^·×'.includes(word[word.length - 1]);
  }
  return cells;
}

export const unquoted = (text: string): string => (/^".*"$/s.test(text) ? text.slice(1, -1).trim() : text);
