/** Notation that means something only in one kind of field: Δy in a PDE, x(k) in discrete time, x(T) = 0 in a constraint. */
import type { Span } from '../formula/formula-error';
import { nameFinder, NAME_PATTERN } from '../formula/names';
import { controlNames, declarationsOf, fieldNames, stateNames } from './declarations';
import type { PdeProblem, Problem } from './document';
import { familiesOf } from './families';
import type { FieldPath } from './input-error';

type Find = (spelling: string) => string | undefined;

/** `write` gives the plain spelling of a match, or nothing to leave it alone. */
type Rule = [pattern: RegExp, write: (match: RegExpExecArray) => string | undefined];

export interface PlainText {
  text: string;
  /** Where a span of the plain text stood in what was typed. */
  locate(span: Span): Span;
}

const pattern = (source: string): RegExp => new RegExp(source, 'gu');

/** A Greek letter or a digit may stand right before a name, as in μx(k) or 2x(k). */
const START = String.raw`(?<![a-zA-Z_\\])`;
const NAME = String.raw`\\?((?:[a-zA-Z]{1,64}|\p{L})(?:_?[\d₀-₉]{1,4}|_\{\d{1,4}\})?)`;
const END = String.raw`(?![\p{L}\d_])`;
/** Δy² may be Δ(y²) or (Δy)², so it is not read. */
const NO_POWER = String.raw`(?!\s*(?:\.?\^|\*\*|[²³⁴-⁹]))`;
const PARTIAL = String.raw`(?:∂|\\partial) ?`;
const SQUARED = String.raw`(?:²|\^2|\^\{2\})`;

const bare = (name: string): string => name.replace(/[{}]/g, '');

const LAPLACIAN = pattern(
  String.raw`(?:([Δ∆]|\\Delta)|(?:∇|\\nabla)${SQUARED}|${START}(laplacian)) ?(?:\(\\?(${NAME_PATTERN})\)|${NAME}${END})${NO_POWER}`,
);
const QUOTIENTS = [
  String.raw`\\[dt]?frac\{${PARTIAL}(${SQUARED})? ?${NAME}\}\{${PARTIAL}${NAME}(${SQUARED})?\}`,
  String.raw`${PARTIAL}(${SQUARED})? ?${NAME} ?/ ?${PARTIAL}${NAME}(${SQUARED})?`,
].map(pattern);
const SUBSCRIPTED = pattern(
  String.raw`(?:∂|\\partial)_(?:\{([\p{L}\d_ ]{1,20})\}|([a-z\d]{1,20}))(${SQUARED})? ?${NAME}${END}${NO_POWER}`,
);

function derivativeRules(field: string, { space }: PdeProblem, find: Find): Rule[] {
  const isField = (name: string): boolean => find(bare(name)) === field;
  const along = (axes: string, isSecond: boolean): string | undefined => {
    const name = find(`${field}_${isSecond ? axes + axes : axes}`.replace(/[{} ]/g, ''));
    return name && `(${name})`;
  };
  const laplacian = `(${space.map(({ name }) => `${field}_${name}${name}`).join(' + ')})`;
  return [
    [
      LAPLACIAN,
      ([, delta, word, bracketed, name]) =>
        isField(bracketed ?? name) && !(delta && find('Delta')) && !(word && find(word))
          ? laplacian
          : undefined,
    ],
    ...QUOTIENTS.map((quotient): Rule => [
      quotient,
      ([, above, name, axis, below]) =>
        isField(name) && !above === !below ? along(axis, Boolean(above)) : undefined,
    ]),
    [
      SUBSCRIPTED,
      ([, braced, axes, squared, name]) =>
        isField(name) ? along(braced ?? axes, Boolean(squared)) : undefined,
    ],
  ];
}

const INDEXED = pattern(String.raw`${START}${NAME}(?:\(([knt])\)|\[([knt])\]|_\{([knt])\}|_([knt])${END})`);

/** A declared k is a factor in x(k), unless the left side counts steps by it. */
function stepRule(variables: string[], text: string, find: Find): Rule {
  const counter = /^[^=]{0,80}?([knt]) ?\+ ?1[)\]}] ?&?=(?!=)/.exec(text)?.[1];
  return [
    INDEXED,
    ([whole, spelling, ...places]) => {
      const index = places.find(Boolean)!;
      const name = find(bare(spelling));
      const isStep = index === counter || index === 't' || !find(index);
      return name && variables.includes(name) && isStep && !find(bare(whole)) ? ` ${name} ` : undefined;
    },
  ];
}

const AT_THE_END = pattern(String.raw`${START}${NAME}\(T\)`);
const SINGLE_EQUALS = /(?<![<>=!~])=(?![=<>])/g;
/** A comma between digits may be a decimal one. */
const COMMA = /(?<!\d),|,(?!\d)/g;
const COST_LABEL = /^[\s$]*(?:[lLℓ]|\\ell)\s*(?:\([^()]{0,80}\)\s*)?=(?!=)/g;

function conditionRules(text: string, find: Find): Rule[] {
  let [scanned, depth] = [0, 0];
  const isOutside = (index: number): boolean => {
    for (; scanned < index; scanned++)
      depth += Number('([{'.includes(text[scanned])) - Number(')]}'.includes(text[scanned]));
    return depth === 0 && text[index - 1] !== '\\';
  };
  return [
    [SINGLE_EQUALS, () => '=='],
    [COMMA, ({ index }) => (isOutside(index) ? ' and ' : undefined)],
    [AT_THE_END, ([, name]) => (find('T') || !find(bare(name)) ? undefined : ` ${bare(name)} `)],
  ];
}

export const isCondition = (path: FieldPath): boolean =>
  path[1] !== 'parameters' &&
  (path[2] === 'target' || path[1] === 'obstacle' || path.includes('terminalConstraint'));

function rulesAt(problem: Problem, path: FieldPath, text: string): Rule[] {
  const isEquationOrCost = path[1] === 'dynamics' || path[1] === 'runningCost';
  if (!isEquationOrCost && !isCondition(path)) return [];
  const find = nameFinder(declarationsOf(problem).map(({ name }) => name));
  if (!isEquationOrCost) return conditionRules(text, find);
  const label: Rule[] = path[1] === 'runningCost' ? [[COST_LABEL, () => '']] : [];
  if (problem.kind === 'pde')
    return [...label, ...fieldNames(problem).flatMap((field) => derivativeRules(field, problem, find))];
  if (problem.time !== 'discrete') return label;
  // The brackets of a family hold its index, not the step.
  const families = new Set(familiesOf(problem).map(({ name }) => name));
  const plain = [...stateNames(problem), ...controlNames(problem)].filter((name) => !families.has(name));
  return [...label, stepRule(plain, text, find)];
}

/** The field's text in the notation of the formula language. */
export function plainText(problem: Problem, path: FieldPath, typed: string): PlainText {
  const matches = rulesAt(problem, path, typed)
    .flatMap(([rule, write]) =>
      [...typed.matchAll(rule)].map((match) => ({
        start: match.index,
        end: match.index + match[0].length,
        plain: write(match),
      })),
    )
    .toSorted((a, b) => a.start - b.start);

  /** For each character of the plain text. */
  const sources: Span[] = [];
  let [text, copied] = ['', 0];
  function copyUpTo(end: number): void {
    text += typed.slice(copied, end);
    for (; copied < end; copied++) sources.push({ start: copied, end: copied + 1 });
  }
  for (const { start, end, plain } of matches) {
    if (plain === undefined || start < copied) continue;
    copyUpTo(start);
    text += plain;
    for (let k = 0; k < plain.length; k++) sources.push({ start, end });
    copied = end;
  }
  copyUpTo(typed.length);
  return {
    text,
    locate(span) {
      const start = sources[span.start]?.start ?? typed.length;
      return { start, end: Math.max(start, sources[span.end - 1]?.end ?? typed.length) };
    },
  };
}
