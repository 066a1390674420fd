import { FormulaError } from './formula-error';
import { canonicalName } from './names';
import type { ParseOptions } from './parse-options';

const NAME = String.raw`([\p{L}_][\p{L}\d_₀-₉]*?)`;
const INDEX = String.raw`(_?[\d₀-₉]+)?`;

/** Matched after blanks, braces and backslashes are removed. */
const leftSide = (source: string): RegExp => new RegExp(`^${source}(?:\\(t\\))?$`, 'u');

/** Economists write the next state with a prime, so it serves in either kind of time. */
const PRIMED = leftSide(`${NAME}['′’]`);
const NEXT = leftSide(`${NAME}(?:⁺|\\^?\\+|_next|_[knt]\\+1|[([][knt]\\+1[)\\]])`);
const RATES = [
  `[d∂]${NAME}/[d∂]t`,
  `\\([d∂]${NAME}\\)/\\([d∂]t\\)`,
  `[d∂]/[d∂]t${NAME}`,
  `[dt]?frac[d∂][d∂]t${NAME}`,
  `[dt]?frac[d∂]${NAME}[d∂]t`,
  `∂_t${NAME}`,
  `${NAME}_t`,
  `dot${NAME}`,
  `${NAME}_?dot`,
  `${NAME}\u0307${INDEX}`,
  `d${NAME}(?:dt)?`,
].map(leftSide);

/** Where the formula starts after a leading `x' =` or `dx/dt =`, which must speak of `rateOf` if that is given. */
export function skipLeftSide(
  text: string,
  { rateOf, discrete, index }: Pick<ParseOptions, 'rateOf' | 'discrete' | 'index'> = {},
): number {
  const equals = /(?<![<>=!~])=(?![=<>])/.exec(text)?.index;
  if (equals === undefined || equals > 200) return 0;
  const left = text
    .slice(0, equals)
    .normalize('NFD')
    .replace(/\\partial/g, '∂')
    .replace(/\\mathrm|[\s{}\\$&]/g, '')
    .replace(index === undefined ? /^$/ : new RegExp(`\\[${index}\\]|_${index}(?![a-z])`), '');
  const span = { start: 0, end: equals + 1 };
  if (/['′’]{2}|″|\u0308|^ddot|^(?:frac)?d(?:\^2|²)|_tt$/u.test(left)) {
    throw new FormulaError(
      "Equations must be of first order. For x'' = f, add a state v, and write x' = v and v' = f.",
      span,
    );
  }
  const subjects = [PRIMED, NEXT, ...RATES].flatMap((pattern) => {
    const match = pattern.exec(left);
    return match ? [match[1] + (match[2] ?? '')] : [];
  });
  if (subjects.length === 0) {
    throw new FormulaError('Write only the right side of an equation. To compare, use <=, >= or ==.', span);
  }
  if (rateOf !== undefined && !subjects.some((name) => canonicalName(name) === canonicalName(rateOf))) {
    throw new FormulaError(
      `This is the equation for ${rateOf}, but its left side speaks of ${subjects[0]}. Equations follow the order of the states.`,
      span,
    );
  }
  if (rateOf !== undefined && discrete !== undefined && !PRIMED.test(left) && NEXT.test(left) !== discrete) {
    throw new FormulaError(
      discrete
        ? 'This left side is a derivative, but time is discrete. Choose continuous time, or give the next state.'
        : 'This left side is the next state, but time is continuous. Choose discrete time, or give the derivative.',
      span,
    );
  }
  return span.end;
}
