import { FormulaError, replaceSpan } from './formula-error';
import { CONSTANTS, FUNCTIONS } from './functions';
import { nearest } from './nearest';
import type { Token } from './tokens';

const LONGEST_SPLIT_WORD = 40;
const UNREAD_COMMAND = /^\\(?:int|d?dot|partial|nabla|begin|sum|infty)(?![a-z])/;
const MOST_LISTED_NAMES = 12;

/** Explains a name that is neither declared nor built in, with the likeliest repair. */
export function unknownNameError(text: string, token: Token, names: ReadonlySet<string>): FormulaError {
  const word = token.text;
  const isCalled = text[token.end] === '(';
  const values = [...names, ...CONSTANTS.keys()];
  const guess =
    values.find((name) => name.toLowerCase() === word.toLowerCase()) ??
    values.find((name) => name.replaceAll('_', '') === word) ??
    asProduct(word, values, isCalled) ??
    nearest(word, isCalled ? [...FUNCTIONS.keys(), ...values] : values);
  const listed =
    [...names].slice(0, MOST_LISTED_NAMES).join(', ') + (names.size > MOST_LISTED_NAMES ? ', …' : '');
  const advice = guess ? ` Did you mean ${guess}?` : names.size ? ` Names known here: ${listed}.` : '';
  const suggestion = guess && replaceSpan(text, token, guess);
  if (UNREAD_COMMAND.test(text.slice(token.start))) {
    return new FormulaError(
      `The LaTeX command \\${word} cannot be used here. Write integral(…) for an integral over space, and y_x or y_xx for a derivative in space.`,
      token,
    );
  }
  if (token.kind === 'builtin')
    return new FormulaError(`Unknown function "${word}".${advice}`, token, suggestion);
  return new FormulaError(`Unknown name "${word}".${advice}`, token, suggestion, word);
}

/** `xy` as `x*y`, and `bsinx` as `b*sin(x)`. */
function asProduct(word: string, values: string[], isCalled: boolean): string | undefined {
  if (word.length > LONGEST_SPLIT_WORD) return undefined;
  // readings[i] spells the word from its i-th character on.
  const readings: (string | undefined)[] = [];
  for (let i = word.length - 1; i >= 0; i--) {
    for (let j = word.length; j > i && !readings[i]; j--) {
      const part = word.slice(i, j);
      const isValue = values.includes(part);
      if (j === word.length)
        readings[i] = (isValue && part !== 'e') || (isCalled && FUNCTIONS.has(part)) ? part : undefined;
      else if (readings[j] && isValue && part !== 'e') readings[i] = `${part}*${readings[j]}`;
      else if (readings[j] && FUNCTIONS.has(part)) readings[i] = `${part}(${readings[j]})`;
    }
  }
  return readings[0];
}
