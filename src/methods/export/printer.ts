/** What the printers of all languages share. */
import type { Routine } from './notation';
import type { Constant } from './program';

/** Everything that goes into one file. */
export interface Unit {
  /** Lines that are safe in a comment. */
  header: string[];
  /** The first is `find_control(x, t, u)`. */
  routines: Routine[];
  constants: Constant[];
  /** Long constants, which go to the end of the file. */
  tables: Constant[];
}

export interface Printer {
  extension: string;
  /** How to call the function, for the header. */
  usage: string;
  /** The way to write entry `index` (from 0) of a vector. */
  entry(vector: string, index: number): string;
  print(unit: Unit): string;
}

const LINE_WIDTH = 100;

export const indent = (lines: string[]): string[] => lines.map((line) => line && `    ${line}`);

export const lengthOf = ({ value }: Constant): number =>
  typeof value === 'number' ? 1 : value.reduce((total, part) => total + part.length, 0);

export const isSingle = ({ value }: Constant): boolean =>
  typeof value !== 'number' && value[0] instanceof Float32Array;

/** Digits that read back as the same number, with `INF` and `NAN` for the rest. */
export function numeral(value: number, single = false): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NAN' : value > 0 ? 'INF' : '-INF';
  const digits = single ? String(Number(value.toPrecision(9))) : String(value);
  // C would take this for an integer that is too large.
  return /^-?\d{10,}$/.test(digits) ? `${digits}.0` : digits;
}

export function numerals(constant: Constant): string[] {
  const { value } = constant;
  const single = isSingle(constant);
  return typeof value === 'number'
    ? [numeral(value)]
    : value.flatMap((part) => Array.from(part, (entry) => numeral(entry, single)));
}

/** Fills lines with words. */
export function fill(words: string[], separator: string): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of words) {
    if (line && line.length + word.length >= LINE_WIDTH) {
      lines.push(line + separator.trimEnd());
      line = word;
    } else line += (line && separator) + word;
  }
  return [...lines, line];
}
