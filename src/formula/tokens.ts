/** Cuts a formula into tokens, and brings plain text, Unicode, MATLAB, NumPy and LaTeX to one spelling. */
import { FormulaError, replaceSpan, type Span } from './formula-error';
import { GREEK_LETTERS, NAME_PATTERN } from './names';

export interface Token extends Span {
  /** A `builtin` is a name that no declaration can shadow, such as `np.e`. */
  kind: 'number' | 'name' | 'builtin' | 'symbol' | 'end';
  text: string;
}

// prettier-ignore
const SPELLINGS: Record<string, string> = {
  '+': '+', '-': '- − – — ‐ ‑', '*': '* .* · ⋅ × ∗ ∙ • \\cdot \\times \\ast', '/': '/ ./ ÷ ∕ ⁄ \\div',
  '^': '^ ** .^ ˆ', '<': '< \\lt', '>': '> \\gt', '<=': '<= ≤ ⩽ \\le \\leq \\leqslant',
  '>=': '>= ≥ ⩾ \\ge \\geq \\geqslant', '==': '==', '!=': '!= ~= ≠ \\ne \\neq', '=': '=', ',': ',', ';': ';',
  and: 'and && & ∧ \\land \\wedge', or: 'or ∨ \\lor \\vee', '|': '| ∣ ‖ \\| \\vert \\lvert \\rvert',
  '(': '(', ')': ')', '[': '[', ']': ']', '{': '{ \\{', '}': '} \\}', '⌊': '⌊ \\lfloor', '⌋': '⌋ \\rfloor',
  frac: '\\frac \\dfrac \\tfrac', root: '√ \\sqrt',
};
const SYMBOLS = new Map(
  Object.entries(SPELLINGS).flatMap(([symbol, all]) => all.split(' ').map((one) => [one, symbol] as const)),
);

const sticky = (source: string): RegExp => new RegExp(source, 'uy');
const IGNORED =
  /[\s\u200b-\u200f\u2060-\u2062$~](?<!~(?==))|\\\\(?=[\s$]*$)|\\[,;:! ()[\]]|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![a-zA-Z])/y;
const NUMBER = /(?:\d+(?:\.\d*|\{,\}\d+)?|\.\d+)(?:[eE][-+−]?\d+)?/y;
const SUPERSCRIPT = /([⁻⁺]?)([⁰¹²³⁴-⁹]+)/y;
const FRACTION = /[¼-¾⅐-⅞]/y;
const LIBRARY_NAME = /(?:np|numpy|jnp|math|Math|sp|sympy|torch)\.([a-zA-Z]\w*)/y;
const FONT = String.raw`\\(?:operatorname|math(?:rm|it|bf)|text(?:rm|it)?)`;
const STYLED_NAME = sticky(String.raw`${FONT}\s*\{\s*(${NAME_PATTERN})\s*\}`);
const COMMAND = /\\[a-zA-Z]+/y;
const WORD = sticky(NAME_PATTERN);
const WORD_PART = sticky(
  String.raw`(?:[${GREEK_LETTERS}]|[^\P{L}${GREEK_LETTERS}]+)[\d₀-₉]*(?:_[\p{L}\d]*)*`,
);
const SUBSCRIPT = /_(?:\{((?:[^{}]|\{[^{}]*\})+)\}|(\\[a-zA-Z]+|[\p{L}\d]+))/uy;

const HINTS: [characters: string, hint: string][] = [
  ["'′’", 'A formula cannot hold a derivative in time. Give the derivative a state of its own.'],
  ['%', 'Write mod(a, b) for a remainder.'],
  ['∫', 'Write integral(…) for an integral over space.'],
  ['∂∇', 'Write a derivative in space with a subscript, as in y_x or y_xx.'],
  ['?:', 'A comparison is 1 or 0, so write a case as (x > 0)*a + (x <= 0)*b.'],
  ['°', 'Angles are in radians: multiply degrees by pi/180.'],
];

export function tokenize(text: string, from: number, isDeclared: (name: string) => boolean): Token[] {
  const tokens: Token[] = [];
  let start = from;
  let end = from;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = end;
    const match = pattern.exec(text);
    if (match) end += match[0].length;
    return match;
  };
  const emit = (kind: Token['kind'], spelling: string): void => {
    tokens.push({ kind, text: spelling, start, end });
  };
  const emitName = (stem: string): void => {
    if (SYMBOLS.has(stem)) return emit('symbol', stem);
    if (/._$/.test(stem) && /[{\\]/.test(text[end] ?? '') && text[end - 1] === '_') {
      stem = stem.slice(0, -1);
      end--;
    }
    const match = take(SUBSCRIPT);
    const subscript =
      match && (match[1] ?? match[2]).replace(new RegExp(FONT, 'g'), '').replace(/[\s\\{}_]/g, '');
    emit('name', subscript ? `${stem}_${subscript}` : stem);
  };
  const readCommand = (command: string): void => {
    const symbol = SYMBOLS.get(command);
    if (!symbol) return emitName(command.slice(1));
    emit('symbol', symbol);
    // In \frac12 each digit is an argument.
    for (let i = 0; symbol === 'frac' && i < 2 && take(/\s*\d/y); i++) {
      start = end - 1;
      emit('number', text[start]);
    }
  };
  const readWord = (word: string): void => {
    // A numeric subscript ends a name, as in x_1x_2.
    const indexed = /^\p{L}+(?:_\d+|[₀-₉]+)(?=\p{L})/u.exec(word)?.[0];
    if (indexed && !isDeclared(word) && isDeclared(indexed)) {
      end = start + indexed.length;
      return emit('name', indexed);
    }
    // A Greek letter stands alone, as in 2πx or sinθ, unless the whole word is declared.
    if (isDeclared(word) || word.startsWith('_') || ![...word].some((c) => GREEK_LETTERS.includes(c)))
      return emitName(word);
    end = start;
    emitName((take(WORD_PART) ?? take(WORD))![0]);
  };
  const readSymbol = (): void => {
    const spelling = [text.slice(start, start + 2), text[start]].find((one) => SYMBOLS.has(one));
    const character = spelling ?? String.fromCodePoint(text.codePointAt(start)!);
    end += character.length;
    if (spelling) return emit('symbol', SYMBOLS.get(spelling)!);
    const hint = HINTS.find(([characters]) => characters.includes(character))?.[1];
    const span = { start, end };
    const message = `"${character}" has no meaning in a formula.`;
    throw hint
      ? new FormulaError(`${message} ${hint}`, span)
      : new FormulaError(message, span, replaceSpan(text, span, ''));
  };

  for (; end < text.length; start = end) {
    let match: RegExpExecArray | null;
    if (take(IGNORED)) continue;
    if ((match = take(NUMBER))) emit('number', match[0].replace('{,}', '.').replace('−', '-'));
    else if ((match = take(SUPERSCRIPT))) {
      emit('symbol', '^');
      if (match[1] === '⁻') emit('symbol', '-');
      emit('number', match[2].normalize('NFKC'));
    } else if ((match = take(FRACTION))) {
      emit('symbol', 'frac');
      for (const part of match[0].normalize('NFKC').split('⁄')) emit('number', part);
    } else if ((match = take(LIBRARY_NAME))) emit('builtin', match[1].toLowerCase());
    else if ((match = take(STYLED_NAME))) emitName(match[1]);
    else if ((match = take(COMMAND))) readCommand(match[0]);
    else if (text[start] !== 'ˆ' && (match = take(WORD))) readWord(match[0]);
    else readSymbol();
  }
  while (/^[;,]$/.test(tokens.at(-1)?.text ?? '')) tokens.pop();
  emit('end', '');
  return tokens;
}
