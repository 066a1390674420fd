import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, type FieldPath } from './input-error';
import { quote } from './issues';
import { LIMITS } from './limits';

const FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidNumberFormat: 'This is not a number. Put a formula such as "-pi" in quotes',
  UnexpectedEndOfNumber: 'This number is not complete',
  PropertyNameExpected: 'A field name in double quotes is expected here',
  ValueExpected: 'A value is expected here',
  ColonExpected: 'A colon is missing',
  CommaExpected: 'A comma is missing',
  CloseBraceExpected: 'A closing } is missing',
  CloseBracketExpected: 'A closing ] is missing',
  EndOfFileExpected: 'There is more text after the end of the scenario',
  UnexpectedEndOfComment: 'This comment is never closed',
  UnexpectedEndOfString: 'The closing quote is missing',
  InvalidUnicode: 'A backslash in text must be doubled',
  InvalidEscapeCharacter: 'A backslash in text must be doubled',
  InvalidCharacter: 'Text in quotes cannot hold a tab or a control character',
};

function strayWord(word: string): string {
  if (/^(?:NaN|Infinity)$/.test(word))
    return `${word} is not a number that a file can hold. For no bound, leave the field out`;
  return `Found ${quote(word)}, but names, text and formulas need straight double quotes`;
}

type Container = unknown[] | Record<string, unknown>;

/** JSON with comments and trailing commas. A key that stands twice is refused, since one value would be lost. */
export function readJson(text: string): unknown {
  const top: unknown[] = [];
  const open: Container[] = [top];
  let key = '';
  const fail = (path: FieldPath, message: string, line: number, column: number): never => {
    throw InputError.at(path, `${message} (line ${line + 1}, column ${column + 1}).`);
  };
  const store = (value: unknown): void => {
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(value);
    // Assignment would treat the key __proto__ as a change of prototype.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const enter = (container: Container, line: number, column: number): void => {
    store(container);
    if (open.push(container) > LIMITS.documentDepth + 1) {
      fail([], `The document is nested more than ${LIMITS.documentDepth} deep`, line, column);
    }
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => enter({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => enter([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: store,
      onObjectProperty: (name, _offset, _length, line, column, pathOf) => {
        if (Object.hasOwn(open.at(-1)!, name))
          fail([...pathOf(), name], `${quote(name)} is given twice`, line, column);
        key = name;
      },
      onError: (code, offset, length, line, column) => {
        const fault = FAULTS[printParseErrorCode(code)] ?? strayWord(text.slice(offset, offset + length));
        fail([], `Not valid JSON. ${fault}`, line, column);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

const LINE_WIDTH = 100;

/** Indented JSON in which a matrix row, or anything else that is short, stays on one line. */
export function writeJson(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const items = isList
    ? value.map((item) => writeJson(item, inner))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([name, item]) => `${JSON.stringify(name)}: ${writeJson(item, inner)}`);
  const [start, end] = isList ? '[]' : '{}';
  const line = items.join(', ');
  const isRow = isList && value.every((item) => typeof item === 'number');
  if (isRow || (line.length + inner.length < LINE_WIDTH && !line.includes('\n'))) {
    return isList || !line ? start + line + end : `{ ${line} }`;
  }
  return `${start}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${end}`;
}
