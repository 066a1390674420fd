/** Matrices as MATLAB, NumPy and JSON write them. */
import { quote } from './issues';
import { LIMITS } from './limits';
import {
  checkRectangular,
  checkSize,
  entryOf,
  fault,
  isNumeral,
  type MatrixReading,
  type Rows,
  scaled,
  splitAtBlanks,
  splitOutside,
  tabulate,
  unquoted,
} from './matrix-parts';

const CALL = String.raw`((?:np|numpy)\.)?(array|asarray|matrix|eye|identity|zeros|ones|diag|transpose)\s*\(`;
const STARTS_CALL = new RegExp(`^${CALL}`);
const HOLDS_MATRIX = new RegExp(String.raw`\[|\b${CALL}`);
const STARTS_MATRIX = new RegExp(String.raw`^(?:[^\n,;[*]{1,200}\*\s*|[-(]\s*)?(?:\[|${CALL})`);
/** A spreadsheet's errors, such as #DIV/0!, are no comments. */
const COMMENT = /(?:%|#(?![A-Z/0]+[!?]|N\/A)).*/g;
/** Counting the parts from which a matrix is put together. */
const MOST_ENTRIES = 4 * LIMITS.states ** 2;

/** The text without comments, imports and a leading `A =`. */
export function statementOf(text: string): string {
  return text
    .replace(/^[ \t]*import .*/gm, '')
    .replace(COMMENT, '')
    .trim()
    .replace(/^(?:>>>? *)?[\p{L}_][\p{L}\d_.]*\s*=\s*/u, '');
}

export const isCode = (statement: string): boolean => STARTS_MATRIX.test(statement);

function checkBrackets(text: string): void {
  const open: string[] = [];
  for (const [bracket] of text.matchAll(/[()[\]{}]/g)) {
    const closer = ')]}'['([{'.indexOf(bracket)];
    if (closer) open.push(closer);
    else if (open.pop() !== bracket) throw fault(`A "${bracket}" has no bracket to close.`);
    if (open.length > LIMITS.documentDepth) throw fault('The brackets are nested too deeply.');
  }
  if (open.length > 0) throw fault(`A closing "${open.at(-1)}" is missing.`);
}

/** What the brackets hold, if the whole text is one pair of them. */
function inside(text: string, opener: string): string | undefined {
  if (text[0] !== opener) return undefined;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    if ('([{'.includes(text[at])) depth++;
    else if (')]}'.includes(text[at]) && --depth === 0)
      return at === text.length - 1 ? text.slice(1, -1) : undefined;
  }
  return undefined;
}

const pieces = (text: string, separators: string): string[] =>
  splitOutside(text, separators)
    .map((piece) => piece.trim())
    .filter(Boolean);

function betweenCommas(text: string): string[] {
  const cells = splitOutside(text, ',').map((cell) => cell.trim());
  if (cells.at(-1) === '') cells.pop();
  if (cells.includes('')) throw fault(`An entry is missing before a comma in ${quote(text.trim())}.`);
  return cells;
}

class CodeReader {
  readonly notes = new Set<string>();
  isNested = false;
  private entries = 0;

  value(text: string, depth = 0): Rows {
    if (depth > LIMITS.documentDepth) throw fault('This matrix has too many operations inside one another.');
    const rows = HOLDS_MATRIX.test(text) ? this.matrix(text.trim(), depth + 1) : [[this.scalar(text.trim())]];
    checkSize(rows.length, rows[0]?.length ?? 0);
    this.entries += rows.length * (rows[0]?.length ?? 0);
    if (this.entries > MOST_ENTRIES) throw fault('This matrix is put together from too many entries.');
    return rows;
  }

  private scalar(text: string): number | string {
    if (text === '') throw fault('An entry is missing.');
    if (text.includes(':')) throw fault(`Ranges such as ${quote(text)} are not read. Write the entries out.`);
    return entryOf(unquoted(inside(text, '(')?.trim() || text));
  }

  private matrix(text: string, depth: number): Rows {
    const unread = (): Error =>
      fault(
        `${quote(text)} is not read. A matrix may be transposed or scaled, but not added to or multiplied by another.`,
      );
    if (pieces(text.replace(/(?<=\de)[-+]|(?<=[*/^] ?)-/gi, ''), '+-').length > 1) throw unread();
    const factors = splitOutside(text, '*/');
    if (factors.length > 1) {
      const [first, last] = [factors[0], factors[factors.length - 1]];
      if (factors.filter((factor) => HOLDS_MATRIX.test(factor)).length > 1) throw unread();
      const head = text.slice(0, -last.length - 1).replace(/(?<!\d)\.$/, '');
      const operator = text[text.length - last.length - 1] as '*' | '/';
      if (!HOLDS_MATRIX.test(last))
        return scaled(this.value(head, depth), operator, this.scalar(last.trim()));
      if (operator === '/' || first === '' || head.endsWith('*')) throw unread();
      return scaled(this.value(last, depth), '*', this.scalar(head.trim()));
    }
    if (text[0] === '-') return scaled(this.value(text.slice(1), depth), '*', -1);
    const mark = /(?:\.?['’]|\.T)$/.exec(text);
    if (mark) return transposed(this.value(text.slice(0, mark.index), depth));
    const call = STARTS_CALL.exec(text);
    const round = inside(call ? text.slice(call[0].length - 1) : text, '(');
    if (round !== undefined) {
      return call ? this.call(call[2], Boolean(call[1]), round, depth) : this.value(round, depth);
    }
    const square = inside(text, '[');
    if (square === undefined) throw unread();
    return this.list(square, depth) ?? this.blocks(square, depth);
  }

  private call(name: string, isNumpy: boolean, argumentText: string, depth: number): Rows {
    // np.matrix takes MATLAB's notation in quotes.
    const quoted = name === 'matrix' && /^\s*["']([^"']*)["']\s*$/.exec(argumentText);
    if (quoted) return this.blocks(quoted[1], depth);
    const given = pieces(argumentText, ',').filter((argument) => !/^dtype\s*=/.test(argument));
    if (['eye', 'identity', 'zeros', 'ones'].includes(name)) {
      const sizes = given.flatMap((argument) => argument.split(/[\s,()[\]]+/).filter(Boolean));
      if (sizes.length < 1 || sizes.length > 2 || !sizes.every((size) => /^[1-9]\d*$/.test(size))) {
        throw fault(`${name}(…) needs one or two whole numbers, not ${quote(argumentText)}.`);
      }
      const isFilled = name === 'zeros' || name === 'ones';
      const [height, width = height] = (
        isNumpy && isFilled && sizes.length === 1 ? [1, ...sizes] : sizes
      ).map(Number);
      return tabulate(height, width, (i, j) => Number(isFilled ? name === 'ones' : i === j));
    }
    const data = given.filter((argument) => !/^shape\s*=/.test(argument));
    const isListed = name === 'diag' && !isNumpy && data.length > 1 && !HOLDS_MATRIX.test(argumentText);
    if (data.length !== 1 && !isListed)
      throw fault(`${name}(…) is read with one argument, a list in square brackets.`);
    if (isListed) this.notes.add('The arguments of diag(…) were read as the entries of the diagonal.');
    const rows = this.value(isListed ? `[${data.join(', ')}]` : data[0], depth);
    if (name !== 'diag') return name === 'transpose' ? transposed(rows) : rows;
    if (rows.length > 1 && rows[0].length > 1) throw fault('diag(…) needs a row or a column.');
    const diagonal = rows.flat();
    return tabulate(diagonal.length, diagonal.length, (i, j) => (i === j ? diagonal[i] : 0));
  }

  /** A list of rows, as in JSON and NumPy, where a line break means nothing. */
  private list(text: string, depth: number): Rows | undefined {
    if (!text.trimStart().startsWith('[') || text.includes(';')) return undefined;
    const lists = pieces(text, ', \t\n').map((item) => inside(item, '['));
    if (!lists.every((list) => list !== undefined)) return undefined;
    checkSize(lists.length, 0);
    this.isNested = true;
    if (/\] +\[/.test(text)) {
      this.notes.add('Each inner list was read as a row, as in NumPy. MATLAB would set them side by side.');
    }
    const rows = lists.map((list) => {
      if (list.includes('[')) throw fault('A matrix is a list of rows, but these lists are nested deeper.');
      const cells = betweenCommas(list);
      const entries = splitOutside(list, ',').length > 1 ? cells : splitAtBlanks(list);
      checkSize(0, entries.length);
      return entries.flatMap((cell) => this.value(cell, depth).flat());
    });
    checkRectangular(rows);
    return rows;
  }

  /** MATLAB's brackets, whose entries may be matrices themselves. */
  private blocks(text: string, depth: number): Rows {
    const lines = pieces(text, ';\n');
    checkSize(lines.length, 0);
    const rows = lines.flatMap((line, index) => {
      const groups = betweenCommas(line).map(splitAtBlanks);
      const cells = groups.flat();
      checkSize(0, cells.length);
      if (groups.some((group) => group.length > 1) && /\d,\d/.test(line) && cells.every(isNumeral)) {
        this.notes.add('Commas separate entries here. If they are decimal commas, write points instead.');
      }
      if (groups.some((group) => group.some((cell, k) => k > 0 && /^[-+]/.test(cell) && !isNumeral(cell)))) {
        this.notes.add('As in MATLAB, "a -b" is two entries. For a difference, write "a - b".');
      }
      const blocks = cells.map((cell) => this.value(cell, depth)).filter((block) => block.length > 0);
      if (blocks.some((block) => block.length !== blocks[0].length)) {
        throw fault(`The blocks in row ${index + 1} differ in height.`);
      }
      return (blocks[0] ?? []).map((_, i) => blocks.flatMap((block) => block[i]));
    });
    checkRectangular(rows);
    return rows;
  }
}

const transposed = (rows: Rows): Rows => tabulate(rows[0]?.length ?? 0, rows.length, (i, j) => rows[j][i]);

export function readCode(statement: string): MatrixReading {
  if (/\.\.\.(?:,| *\]| +[-\d]|\n *\[)/.test(statement) && /^[^\]]*\[\s*\[/.test(statement)) {
    throw fault(
      'This array was printed with "..." in place of some entries. Print it whole, or save it as CSV.',
    );
  }
  const joined = statement.replace(/\.\.\..*\n?/g, (rest) => {
    if (rest.includes(']')) throw fault('"..." continues a line, and cannot stand for entries.');
    return ' ';
  });
  checkBrackets(joined);
  const [first = '', second] = pieces(joined, ';\n');
  if (second) throw fault(`Give one matrix at a time: ${quote(second)} follows the first.`);
  const reader = new CodeReader();
  const rows = reader.value(first);
  const isNumpy =
    /\b(?:np\.|numpy\.|array\()/.test(first) || (reader.isNested && !/\],/.test(first) && rows.length > 1);
  return { rows, format: isNumpy ? 'NumPy' : reader.isNested ? 'JSON' : 'MATLAB', notes: [...reader.notes] };
}
