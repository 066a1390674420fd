/** Reads a matrix in whichever notation it was typed, pasted or saved. `docs/scenario.md` lists them. */
import { decodeText } from './decode-text';
import type { Constant } from './document';
import { type FieldPath, InputError } from './input-error';
import { quote } from './issues';
import { LIMITS } from './limits';
import { isCode, readCode, statementOf } from './matrix-code';
import { readMatrixMarket } from './matrix-market';
import {
  checkRectangular,
  checkSize,
  entryOf,
  fault,
  type MatrixReading,
  scaled,
  splitAtBlanks,
  splitOutside,
} from './matrix-parts';
import { readTable } from './matrix-table';

export type { MatrixReading };

/** Throws `InputError` at `path`. Formulas among the entries are judged later, with the problem's parameters. */
export function readMatrix(content: Uint8Array | string, path: FieldPath): MatrixReading {
  try {
    if (content.length > LIMITS.documentBytes) {
      throw fault(`This is larger than the limit of ${LIMITS.documentBytes / 1e6} MB.`);
    }
    const reading = readText(plain(decodeText(content)));
    const { rows } = reading;
    if (!rows[0]?.length) throw fault('There is no matrix here.');
    checkSize(rows.length, rows[0].length);
    return reading;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.issues.map((issue) => ({ ...issue, path })));
  }
}

/** MATLAB's notation, on one line. */
export function writeMatrix(rows: readonly (readonly Constant[])[]): string {
  const write = (entry: Constant): string => {
    const text = String(entry).trim();
    return splitOutside(text, ',;\n').length > 1 || splitAtBlanks(text).length > 1 ? `(${text})` : text;
  };
  return `[${rows.map((row) => row.map(write).join(', ')).join('; ')}]`;
}

function plain(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/^```\w*[ \t]*$/gm, '')
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/[“”]/g, '"')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[^\S\n\t]/g, ' ');
}

function readText(text: string): MatrixReading {
  if (/^\s*%%?MatrixMarket/i.test(text)) return readMatrixMarket(text);
  if (text.includes('\\begin{')) return readLatex(text);
  const statement = withSquareBrackets(statementOf(text));
  if (isCode(statement)) return readCode(statement);
  if (statement.includes('\n')) return readTable(text);

  const line = statement.replace(/;$/, '');
  const parts = splitOutside(line, ';').map((part) => part.trim());
  if (parts.length > 1 && parts.every((part) => /^[-+]?\d+,[\d,]+$/.test(part))) {
    throw fault(
      `${quote(line)} is ambiguous. Put it in square brackets if ";" ends a row, or write decimal points.`,
    );
  }
  if (parts.length === 1 || parts.some((part) => /^[-+]?\d+,\d+$/.test(part))) return readTable(line);
  return { ...readCode(`[${line}]`), notes: ['Each ";" was read as the end of a row, as in MATLAB.'] };
}

/** Mathematica's {{0, 1}, {0, 0}}, Python's ((0, 1), (0, 0)) and a handwritten (0 1; 0 0). */
function withSquareBrackets(statement: string): string {
  if (/^\{\s*\{[^[\]]*\}$/.test(statement)) return statement.replaceAll('{', '[').replaceAll('}', ']');
  const isNumeric = /^\([\s\d.,;eE()+-]*\)$/.test(statement);
  return isNumeric && /^\([^()]*;[^()]*\)$|^\(\s*\([^()]*\)\s*,/.test(statement)
    ? statement.replaceAll('(', '[').replaceAll(')', ']')
    : statement;
}

/** How a matrix was read, in a sentence or a few. */
export const describeReading = ({ rows, format, notes }: MatrixReading): string =>
  [`Read as ${format}, ${rows.length}\u00a0×\u00a0${rows[0].length}.`, ...notes].join(' ');

function readLatex(text: string): MatrixReading {
  const opening = /\\begin\{(?:[bpBv]?matrix|smallmatrix|array\}\s*\{[^}]{0,4000})\}/.exec(text);
  const end = text.indexOf('\\end{');
  if (!opening || end < opening.index) throw fault('LaTeX is read from \\begin{bmatrix} to \\end{bmatrix}.');
  const decoration = /\$|\\[[\]()]|\\(?:left|right)\s*[[\]()]|\s/g;
  const factor = text.slice(0, opening.index).split('=').at(-1)!.replace(decoration, '');
  const after = text
    .slice(text.indexOf('}', end) + 1)
    .replace(decoration, '')
    .replace(/[.,;]$/, '');
  const isTransposed = /^\^\{?(?:T|\\top|\\intercal)\}?$/.test(after);
  if (after && !isTransposed) throw fault(`Give one matrix at a time: ${quote(after)} follows it.`);

  const lines = text
    .slice(opening.index + opening[0].length, end)
    .replace(/%.*|\\hline/g, '')
    .split(/\\\\(?:\[\w+\])?/)
    .filter((line) => line.trim());
  checkSize(lines.length, 0);
  let rows = lines.map((line, i) =>
    line.split('&').map((cell, j) => {
      const entry = cell
        .replaceAll('{,}', '.')
        .replace(/\\[,;! ]/g, ' ')
        .trim();
      if (entry === '')
        throw fault(`The entry in row ${i + 1}, column ${j + 1} is empty. Write 0 if that is meant.`);
      return entryOf(entry);
    }),
  );
  checkRectangular(rows);
  if (isTransposed) rows = (rows[0] ?? []).map((_, j) => rows.map((row) => row[j]));
  if (factor) rows = scaled(rows, '*', factor === '-' ? -1 : entryOf(factor.replace(/\\cdot$/, '')));
  return { rows, format: 'LaTeX', notes: [] };
}
