/**
 * A feedback law in a form that belongs to no language: constants, and functions in a small notation that one
 * printer per language turns into code. `docs/export.md` describes the notation.
 */

export const LANGUAGES = ['python', 'matlab', 'c'] as const;
export type Language = (typeof LANGUAGES)[number];

export interface Constant {
  /** In capitals. */
  name: string;
  type: 'int' | 'real';
  /** A table is given as its parts, one after the other. Parts that are `Float32Array`s keep that precision. */
  value: number | ArrayLike<number>[];
  about: string;
}

/** What is never used is left out of the file, and a name that comes twice counts once. */
export type Part = Constant | string;

export interface Program {
  /** For the header: how the control is found. */
  summary: string;
  /** The name of a function `(real x[], real t, out real u[])`. Its result is then made admissible. */
  entry: string;
  parts: Part[];
  /** What to try if the tables are too large. */
  toShrink: string;
}

const constant =
  (type: Constant['type']) =>
  (name: string, value: number | ArrayLike<number>, about: string): Constant => ({
    name,
    type,
    value: typeof value === 'number' ? value : [value],
    about,
  });

export const int = constant('int');
export const real = constant('real');
export const stacked = (name: string, rows: ArrayLike<number>[], about: string): Constant => ({
  name,
  type: 'real',
  value: rows,
  about,
});

/** Chooses lines of source when the file is written, so that it holds only what its problem needs. */
export const when = (condition: unknown, source: string, otherwise = ''): string =>
  condition ? source : otherwise;

/** The controller cannot be written out. The message says why, and what to try. */
export class ExportRefusal extends Error {
  override name = 'ExportRefusal';
}
