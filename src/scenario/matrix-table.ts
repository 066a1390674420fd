/** Matrices as CSV files, spreadsheet copies and columns of text. */
import type { Constant } from './document';
import { quote } from './issues';
import { LIMITS } from './limits';
import {
  checkRectangular,
  checkSize,
  entryOf,
  fault,
  isNumeral,
  type MatrixReading,
  scaled,
  splitAtBlanks,
  splitOutside,
  unquoted,
} from './matrix-parts';

const FORMATS: Record<string, string> = {
  '\t': 'tab-separated table',
  ';': 'CSV with semicolons',
  '|': 'table with bars',
  ',': 'CSV',
  ' ': 'columns of text',
};
const MOST_TITLE_ROWS = 50;

const NO_VALUE = /^(?:[-+]?inf(?:inity)?|nan|n\/a|#[A-Z/0]+[!?]|#N\/A)$/i;
/** A comment, or the `A =` that MATLAB prints. A spreadsheet's errors start with # too. */
const IS_REMARK = /^\s*(?:%|\/\/|#(?![A-Z/0]+[!?]|N\/A)|\w+ *=\s*$)/;

const DECIMAL_COMMA = /^[-+]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?:e[-+]?\d+)?$/i;
const GROUPED_BY_COMMAS = /^[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
const GROUPED_BY_POINTS = /^[-+]?[1-9]\d{0,2}(?:\.\d{3})+$/;
const GROUPED_BY_BLANKS = /^[-+]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?$/;

const isNumber = (cell: string): boolean =>
  isNumeral(cell) || [DECIMAL_COMMA, GROUPED_BY_COMMAS, GROUPED_BY_BLANKS].some((form) => form.test(cell));
/** Words rather than a formula. */
const isLabel = (cell: string): boolean =>
  /^[\p{L}_#%"][^*^+]*$/u.test(cell) && !/^pi\b|^\w+\([\d.]+\)$|^\w+\/\w+$/.test(cell);

/** A line of data with more than one entry. */
const isDivided = (line: string, index: number, lines: string[]): boolean =>
  !isNumeral(line.trim()) &&
  (index === lines.length - 1 || (/^\s*[-+.\d]/.test(line) && !isNumber(line.trim())));

function delimiterOf(line: string): string {
  const delimiter = ['\t', ';', '|'].find((mark) => splitOutside(line.trim(), mark).length > 1);
  if (delimiter && !(delimiter === '\t' && /[,;]\t/.test(line))) return delimiter;
  if (splitOutside(line, ';').length > 1) return ';';
  const words = splitAtBlanks(line);
  return splitOutside(line, ',').length === 1 || (words.length > 1 && words.every(isNumber)) ? ' ' : ',';
}

/** Drops titles, a header, row labels and empty margins. */
function body(table: string[][], notes: string[]): string[][] {
  const isHeading = (row: string[]): boolean =>
    row.every((cell) => cell === '' || isLabel(cell)) ||
    (isLabel(row[0]) && row.length !== table.at(-1)!.length);
  let first = Math.max(
    0,
    table.findIndex((row) => !isHeading(row)),
  );
  const hasCorner = table.length > first + 1 && table[first][0] === '' && table[first + 1][0] !== '';
  const isIndex =
    hasCorner &&
    table[first].slice(1).every((cell, j) => cell === `${j}` || cell === `${j + 1}` || isLabel(cell));
  if (isIndex) first++;
  const rows = table.slice(first);
  if (first > 0) {
    const words = quote(table[first - 1].join(' ').trim());
    notes.push(
      first > 1
        ? `The ${first} heading rows down to ${words} were left out.`
        : `The heading ${words} was left out.`,
    );
  }
  if (first > 0 && (table[first - 1][0] === '' || rows.every((row) => row.length > 1 && isLabel(row[0])))) {
    if (rows.some((row) => row[0] !== ''))
      notes.push('The first column was read as row labels, and left out.');
    rows.forEach((row) => row.shift());
  }
  for (const row of rows) while (row.at(-1) === '') row.pop();
  const margin = Math.min(...rows.map((row) => row.findIndex(Boolean)));
  return rows.map((row) => row.slice(Math.max(margin, 0)));
}

/** The decimal mark is the same throughout a table, so one clear number settles the doubtful ones. */
function entriesOf(cells: string[][], notes: string[]): Constant[][] {
  const anyCell = (test: (cell: string) => boolean): boolean => cells.some((row) => row.some(test));
  const hasCommas = anyCell((cell) => DECIMAL_COMMA.test(cell) && !GROUPED_BY_COMMAS.test(cell));
  const hasPoints = anyCell(
    (cell) =>
      cell.includes('.') && isNumber(cell) && !DECIMAL_COMMA.test(cell) && !GROUPED_BY_POINTS.test(cell),
  );
  if (hasCommas) notes.push('Commas within numbers were read as decimal commas.');
  const entry = (written: string, i: number, j: number): Constant => {
    const place = `row ${i + 1}, column ${j + 1}`;
    if (written === '') throw fault(`The entry in ${place} is empty. Write 0 if that is meant.`);
    if (NO_VALUE.test(written)) throw fault(`${quote(written)} in ${place} is no finite number.`);
    if (/^\([\d.,]+\)$/.test(written)) {
      throw fault(
        `${quote(written)} in ${place} is ambiguous. Write it without brackets, with a minus if it is negative.`,
      );
    }
    const signed = written.replace(/^([\d.,]+)-$/, '-$1');
    const cell = GROUPED_BY_BLANKS.test(signed) ? signed.replace(/[ '’]/g, '') : signed;
    const isGrouped = GROUPED_BY_COMMAS.test(cell);
    if (
      (isGrouped && DECIMAL_COMMA.test(cell) && hasCommas === hasPoints) ||
      (hasCommas && GROUPED_BY_POINTS.test(cell))
    ) {
      throw fault(
        `${quote(cell)} in ${place} is ambiguous. Write ${cell.replace(/[.,]/g, '')} or ${cell.replace(',', '.')}, with decimal points throughout.`,
      );
    }
    if (isGrouped && !(hasCommas && DECIMAL_COMMA.test(cell))) return entryOf(cell.replaceAll(',', ''));
    return entryOf(DECIMAL_COMMA.test(cell) ? cell.replaceAll('.', '').replace(',', '.') : cell);
  };
  return cells.map((row, i) => row.map((cell, j) => entry(cell, i, j)));
}

export function readTable(text: string): MatrixReading {
  const lines = text.split('\n').filter((line) => /[^\s,;"|:-]/.test(line) && !IS_REMARK.test(line));
  if (lines.length > LIMITS.states + MOST_TITLE_ROWS) checkSize(lines.length, 0);
  if (lines.some((line) => /^\s*Columns? \d+ (?:through|and) \d+/.test(line))) {
    throw fault('This matrix was printed a few columns at a time. Copy the output of mat2str(A) instead.');
  }
  const declared = /^"?sep=([,;|\t])"?\s*$/i.exec(lines[0] ?? '')?.[1];
  if (declared) lines.shift();
  // MATLAB prints a common factor above the entries.
  const factorAt = lines.findIndex((line) => /^\s*1\.0*e[-+]\d+\s*\*\s*$/.test(line));
  const factor = factorAt < 0 ? undefined : entryOf(lines.splice(factorAt, 1)[0].replace('*', '').trim());
  if (lines.length === 0) throw fault('There is no matrix here.');

  const isOneNumber = lines.length === 1 && DECIMAL_COMMA.test(lines[0].trim());
  const delimiter = declared ?? (isOneNumber ? ' ' : delimiterOf(lines.findLast(isDivided) ?? ''));
  const table = lines.map((line) => {
    const cells = delimiter === ' ' ? splitAtBlanks(line) : splitOutside(line, delimiter);
    if (cells.length > LIMITS.states + 2) checkSize(0, cells.length);
    return cells.map((cell) => unquoted(cell.trim()).replace(/^'(.*)'$/, '$1'));
  });
  const notes: string[] = [];
  const cells = body(table, notes);
  checkRectangular(cells);
  if (delimiter === ',' && lines.slice(-cells.length).every((line) => DECIMAL_COMMA.test(line.trim()))) {
    notes.push('This is ambiguous, and was read as two columns. For one column of decimals, write points.');
  }
  const rows = entriesOf(cells, notes);
  const formula = rows.flatMap((row) => row.find((entry) => typeof entry === 'string') ?? [])[0];
  if (formula) notes.push(`Entries that are no numbers, such as ${quote(formula)}, were kept as formulas.`);
  if (factor !== undefined) notes.push(`Every entry was multiplied by the common factor ${factor}.`);
  const format = rows.length === 1 && rows[0].length === 1 ? 'a single entry' : FORMATS[delimiter];
  return { rows: factor === undefined ? rows : scaled(rows, '*', factor), format, notes };
}
