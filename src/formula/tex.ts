import { canonicalName, GREEK_WORDS } from './names';
import { LEVEL, levelOf } from './precedence';
import { apply, variable, type Expr, type Operator } from './tree';

// prettier-ignore
const SIGNS: Partial<Record<Operator, string>> = {
  '<=': '\\le', '>=': '\\ge', '==': '=', '!=': '\\ne', and: '\\;\\text{and}\\;', or: '\\;\\text{or}\\;',
  asin: '\\arcsin', acos: '\\arccos', atan: '\\arctan', log: '\\ln', atan2: '\\operatorname{atan2}',
  sign: '\\operatorname{sign}', mod: '\\operatorname{mod}',
};

export function toTex(expr: Expr): string {
  if (expr.kind === 'variable') return nameToTex(expr.name);
  if (expr.kind === 'number')
    return expr.constant === 'pi' ? '\\pi' : expr.constant ? '\\mathrm{e}' : numeral(expr.value);
  const { operator, args } = expr;
  const [a, b] = args;
  switch (operator) {
    case '+':
    case '-': {
      const right = operand(b, operator === '+' ? LEVEL.sum : LEVEL.product);
      return `${operand(a, LEVEL.sum)} ${operator} ${unsigned(right)}`;
    }
    case '*': {
      const right = unsigned(operand(b, LEVEL.product));
      // Side by side, 2·3 would read as 23 and 2·½ as two and a half.
      return (
        (endsInSum(a) ? brackets(toTex(a)) : operand(a, LEVEL.product)) +
        (/^(?:\d|\\frac\{\d)/.test(right) ? ' \\cdot ' : '\\,') +
        right
      );
    }
    case '/':
      return `\\frac{${toTex(a)}}{${toTex(b)}}`;
    case '^': {
      const base = toTex(a);
      const isPlain = levelOf(a) === LEVEL.atom && !/^\\int|^\\sum|^[\d.]+ \\times/.test(base);
      return `${isPlain ? base : brackets(base)}^{${toTex(b)}}`;
    }
    case 'negate':
      return `-${unsigned(operand(a, LEVEL.product))}`;
    case '<':
    case '<=':
    case '>':
    case '>=':
    case '==':
    case '!=':
      return `${operand(a, LEVEL.sum)} ${SIGNS[operator] ?? operator} ${operand(b, LEVEL.sum)}`;
    case 'and':
    case 'or':
      return `${operand(a, levelOf(expr))} ${SIGNS[operator]} ${operand(b, levelOf(expr))}`;
    case 'sqrt':
      return `\\sqrt{${toTex(a)}}`;
    case 'abs':
      return `\\left|${toTex(a)}\\right|`;
    case 'floor':
      return `\\left\\lfloor ${toTex(a)}\\right\\rfloor`;
    case 'delay':
      return `{${toTex(a)}}{\\left(${toTex(apply('-', variable('t'), b))}\\right)}`;
    case 'member':
      return memberToTex(toTex(a), toTex(b));
    case 'sum': {
      const range = args.length > 2 ? `_{${toTex(a)} = ${toTex(b)}}^{${toTex(args[2])}}` : `_{${toTex(a)}}`;
      return `\\sum\\nolimits${range} ${unsigned(operand(args[args.length - 1], LEVEL.product))}`;
    }
    case 'integral':
      return `\\int_\\Omega ${operand(a, LEVEL.product)}\\,\\mathrm{d}\\Omega`;
    default:
      return `${SIGNS[operator] ?? `\\${operator}`}${brackets(args.map(toTex).join(', '))}`;
  }
}

/** The index joins any subscript that the family's name has. */
export const memberToTex = (family: string, index: string): string =>
  family.includes('_{') ? `${family.slice(0, -1)},${index}}` : `${family}_{${index}}`;

/** A factor after such a formula would seem to belong to the sum. */
function endsInSum(expr: Expr): boolean {
  if (expr.kind !== 'apply') return false;
  const isOpen = expr.operator === '*' || expr.operator === 'negate';
  return expr.operator === 'sum' || (isOpen && endsInSum(expr.args[expr.args.length - 1]));
}

/** Plain brackets sit closer to their neighbours, so they grow only round something tall. */
const brackets = (tex: string): string =>
  /\\frac|\\int|\\sum|\\sqrt|\^/.test(tex) ? `{\\left(${tex}\\right)}` : `(${tex})`;
const unsigned = (tex: string): string => (tex.startsWith('-') ? brackets(tex) : tex);
const operand = (expr: Expr, least: number): string =>
  levelOf(expr) < least ? brackets(toTex(expr)) : toTex(expr);

function numeral(value: number): string {
  if (Number.isNaN(value)) return '\\text{undefined}';
  if (!Number.isFinite(value)) return value > 0 ? '\\infty' : '-\\infty';
  const [digits, exponent] = String(value).split('e');
  return exponent ? `${digits} \\times 10^{${Number(exponent)}}` : digits;
}

/** `theta1` is θ₁ and `y_x1x1` has the subscript x₁x₁. Any text is safe: what is no letter or digit becomes "?". */
export function nameToTex(name: string): string {
  const spelling = canonicalName(name);
  const match = /^(\p{L}+)(\d*)(?:_([\p{L}\d_]+))?$/u.exec(spelling);
  if (!match) return asText(spelling);
  const [, stem, index, rest = ''] = match;
  const subscript = [index, ...rest.split('_').map(subscriptToTex)].filter(Boolean).join(',');
  return wordToTex(stem) + (subscript && `_{${subscript}}`);
}

function subscriptToTex(text: string): string {
  const parts = [...text.matchAll(/(\p{L}+)(\d*)|\d+/gu)].map(([whole, word, index]) => {
    if (!word) return whole;
    const letters = /^[a-z]{2}$/.test(word) && !GREEK_WORDS.has(word) ? word : wordToTex(word);
    return letters + (index && `_{${index}}`);
  });
  return parts.join(' ');
}

function wordToTex(word: string): string {
  if (GREEK_WORDS.has(word)) return `\\${word}`;
  if (!/^[a-z]+$/i.test(word)) return asText(word);
  return word.length === 1 ? word : `\\mathit{${word}}`;
}

function asText(text: string): string {
  return `\\textit{${text.replace(/[^\p{L}\d_]/gu, '?').replaceAll('_', '\\_')}}`;
}
