/** Text to tree by recursive descent. `docs/scenario.md` lists what is read, and how. */
import { FormulaError } from './formula-error';
import { CONSTANTS, FUNCTIONS, type KnownFunction } from './functions';
import { skipLeftSide } from './left-side';
import { checkTreeSize, FORMULA_LIMITS } from './limits';
import { canonicalName, nameFinder } from './names';
import type { ParseOptions } from './parse-options';
import { TokenStream } from './token-stream';
import { tokenize, type Token } from './tokens';
import { apply, number, variable, type Comparison, type Expr } from './tree';
import { unknownNameError } from './unknown-name';

export { FormulaError, type ParseOptions };

const COMPARISONS: Comparison[] = ['<', '<=', '>', '>=', '==', '!='];
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '|': '|', '⌊': '⌋' };

export function parseFormula(text: string, options: ParseOptions): Expr {
  const whole = { start: 0, end: text.length };
  const limit = FORMULA_LIMITS.formulaLength;
  if (text.length > limit)
    throw new FormulaError(`This formula has ${text.length} characters; the limit is ${limit}.`, whole);
  const expr = new Parser(text, options).formula();
  checkTreeSize(expr, whole);
  return expr;
}

class Parser {
  private readonly options: ParseOptions;
  private readonly find: (spelling: string) => string | undefined;
  private readonly input: TokenStream;
  /** Those that have a value at this point of the formula. */
  private readonly indices: string[];
  private depth = 0;
  private insideBars = false;
  private insideIntegral = false;

  constructor(text: string, options: ParseOptions) {
    this.options = options;
    this.indices = options.index === undefined ? [] : [options.index];
    this.find = nameFinder([
      ...(options.refused?.keys() ?? []),
      ...(options.integrandNames ?? []),
      ...options.names,
    ]);
    const isDeclared = (name: string): boolean => this.find(name) !== undefined;
    this.input = new TokenStream(text, tokenize(text, skipLeftSide(text, options), isDeclared));
  }

  formula(): Expr {
    const expr = this.disjunction();
    if (this.input.peek().kind !== 'end') this.input.failUnexpected();
    return expr;
  }

  private disjunction(): Expr {
    let left = this.conjunction();
    while (this.input.accept('or') || (this.seesDoubleBar() && this.input.next() && this.input.next())) {
      left = apply('or', left, this.conjunction());
    }
    return left;
  }

  private seesDoubleBar(): boolean {
    return !this.insideBars && this.input.sees('|') && this.input.sees('|', 1) && this.input.touches(1);
  }

  private conjunction(): Expr {
    let left = this.comparison();
    while (this.input.accept('and')) left = apply('and', left, this.comparison());
    return left;
  }

  private comparison(): Expr {
    let left = this.sum();
    let chain: Expr | undefined;
    for (let operator; (operator = this.input.accept(...COMPARISONS));) {
      const right = this.sum();
      const link = apply(operator, left, right);
      chain = chain ? apply('and', chain, link) : link;
      left = right;
    }
    return chain ?? left;
  }

  private sum(): Expr {
    let left = this.product();
    for (let operator; (operator = this.input.accept('+', '-'));)
      left = apply(operator, left, this.product());
    return left;
  }

  private product(): Expr {
    const input = this.input;
    let left = this.signed();
    for (;;) {
      const operator = input.accept('*', '/');
      if (!operator && !this.seesFactor()) return left;
      const first = input.peek();
      if (!operator && first.kind === 'number' && !/^[)\]}|]$/.test(input.peek(-1).text)) {
        input.failMissingOperator();
      }
      left = apply(operator ?? '*', left, this.signed());
      if (operator === '/') this.refuseTouchingFactor(first);
    }
  }

  /** Readers disagree on whether the x of 1/2x, or of e^2x, belongs to the 2. */
  private refuseTouchingFactor(first: Token): void {
    const input = this.input;
    if (!this.seesFactor() || !input.touches() || input.peek().kind === 'number') return;
    const head = input.source(input.spanFrom(first));
    const second = input.peek();
    this.power();
    const tail = input.source(input.spanFrom(second));
    const span = input.spanFrom(first);
    const sign = input.text.slice(0, first.start).trimEnd().at(-1);
    input.fail(
      `"${sign}${input.source(span)}" is ambiguous. Write ${sign}${head}*${tail} or ${sign}(${head}*${tail}).`,
      span,
      sign === '/' ? `${head}*${tail}` : `(${head}*${tail})`,
    );
  }

  private seesFactor(): boolean {
    const { kind, text } = this.input.peek();
    if (kind !== 'symbol') return kind !== 'end';
    if (text === '|') return !this.insideBars && !this.seesDoubleBar();
    return text in CLOSERS || text === 'frac' || text === 'root';
  }

  private signed(): Expr {
    const sign = this.input.accept('+', '-');
    if (!sign) return this.power();
    const operand = this.nested(() => this.signed());
    return sign === '-' ? apply('negate', operand) : operand;
  }

  private power(): Expr {
    const base = this.atom();
    if (!this.input.accept('^')) return base;
    const first = this.input.peek();
    const exponent = this.nested(() => this.signed());
    const isBareExponential = base === CONSTANTS.get('e') && this.input.peek(-1).kind !== 'symbol';
    if (isBareExponential) this.refuseTouchingFactor(first);
    return apply('^', base, exponent);
  }

  private nested<T>(read: () => T): T {
    const limit = FORMULA_LIMITS.formulaDepth;
    if (++this.depth > limit)
      this.input.fail(`This formula is nested more than ${limit} deep.`, this.input.peek(-1));
    const result = read();
    this.depth--;
    return result;
  }

  private atom(): Expr {
    const input = this.input;
    const token = input.peek();
    if (token.kind === 'number') return this.numeral();
    if (token.kind === 'name' || token.kind === 'builtin') return this.named();
    if (input.accept('frac')) return this.nested(() => apply('/', this.atom(), this.atom()));
    if (input.accept('root')) return this.nested(() => this.root());
    if (!(token.text in CLOSERS)) return input.failMissingValue();
    const inner = this.bracketed(() => this.disjunction());
    return token.text === '|' ? apply('abs', inner) : token.text === '⌊' ? apply('floor', inner) : inner;
  }

  private bracketed<T>(read: () => T): T {
    const input = this.input;
    const open = input.next();
    const wasInsideBars = this.insideBars;
    this.insideBars = open.text === '|';
    const result = this.nested(read);
    this.insideBars = wasInsideBars;
    const closer = CLOSERS[open.text];
    if (input.accept(closer)) return result;
    if (input.peek().kind !== 'end') input.failUnexpected();
    throw new FormulaError(
      `This "${open.text}" is never closed.`,
      open,
      input.text.slice(0, input.peek(-1).end) + closer,
    );
  }

  private numeral(): Expr {
    const input = this.input;
    const token = input.next();
    const value = Number(token.text);
    if (!Number.isFinite(value)) input.fail(`${token.text} is too large a number.`, token);
    if (input.peek().text === 'e' && input.touches() && !input.sees('^', 1) && !this.find('e')) {
      input.failAmbiguous(
        { start: token.start, end: input.peek().end },
        `${token.text}*e`,
        `a whole exponent such as ${token.text}e-3`,
      );
    }
    return number(value);
  }

  private root(): Expr {
    if (!this.input.sees('[')) return apply('sqrt', this.atom());
    const [index, radicand] = [this.atom(), this.atom()];
    const exponent = apply('/', number(1), index);
    if (index.kind !== 'number' || index.value % 2 !== 1) return apply('^', radicand, exponent);
    return apply('*', apply('sign', radicand), apply('^', apply('abs', radicand), exponent));
  }

  private declaredName(token: Token): string | undefined {
    return token.kind === 'name' ? this.find(token.text) : undefined;
  }

  private functionAt(token: Token): KnownFunction | undefined {
    return this.declaredName(token) ? undefined : FUNCTIONS.get(canonicalName(token.text));
  }

  private named(): Expr {
    const token = this.input.next();
    const name = this.declaredName(token);
    if (name) return this.options.families?.has(name) ? this.member(name, token) : this.declared(name, token);
    const indexed = this.options.families?.size ? this.indexed(token) : undefined;
    if (indexed) return indexed;
    if (token.text === 'delay') return this.nested(() => this.delay(token));
    const known = this.functionAt(token);
    if (known) return this.nested(() => this.call(known, token));
    const constant = CONSTANTS.get(canonicalName(token.text));
    if (constant) return constant;
    const { names, integrandNames = [] } = this.options;
    throw unknownNameError(this.input.text, token, new Set([...names, ...integrandNames]));
  }

  private delay(token: Token): Expr {
    const input = this.input;
    if (!this.options.delays)
      input.fail(
        'delay(…) can stand only in the equations and the running cost of an ODE in continuous time.',
        token,
      );
    const args = input.sees('(') ? this.bracketed(() => this.list()) : [];
    const isVariable =
      args[0]?.kind === 'variable' || (args[0]?.kind === 'apply' && args[0].operator === 'member');
    if (args.length !== 2 || !isVariable)
      input.fail(
        'Write delay(x, 1) for the state or control x, one unit of time ago.',
        input.spanFrom(token),
      );
    return apply('delay', ...args);
  }

  private member(family: string, token: Token): Expr {
    const { input, options } = this;
    if (!options.names.has(family)) input.fail(options.refused!.get(family)!, token);
    if (input.sees('[')) return apply('member', variable(family), this.atom());
    const index = this.indices.at(-1);
    return input.fail(
      `${family} is a family. Name one member, as in ${family}[${index ?? 1}], or add them up with sum(j, ${family}[j]).`,
      token,
      index && `${input.source(token)}[${index}]`,
    );
  }

  /** An index, a sum, or a member that is written with a subscript: y_j or y3. */
  private indexed(token: Token): Expr | undefined {
    const { input, options } = this;
    if (this.indices.includes(token.text)) return variable(token.text);
    if (token.text === 'sum') return this.nested(() => this.indexedSum(token));
    if (/^[ijk]$/.test(token.text) && input.sees('[', -2))
      input.fail(
        `The index ${token.text} has no value here. Put the term inside sum(${token.text}, …).`,
        token,
      );
    for (const family of options.families!) {
      const [stem, word] = [canonicalName(family), canonicalName(token.text)];
      const rest = word.startsWith(stem) ? word.slice(stem.length) : '';
      const index = this.indices.find((one) => rest === `_${one}`);
      if (index === undefined && !/^\d+$/.test(rest)) continue;
      if (!options.names.has(family)) input.fail(options.refused!.get(family)!, token);
      return apply('member', variable(family), index === undefined ? number(Number(rest)) : variable(index));
    }
    return undefined;
  }

  private indexedSum(token: Token): Expr {
    const input = this.input;
    const usage = 'Write sum(j, y[j]) for a whole family, or sum(j, 2, N, y[j]) for a part of it.';
    const index = input.peek(1);
    if (!input.sees('(') || index.kind !== 'name' || !input.sees(',', 2)) input.fail(usage, token);
    if (this.find(index.text) || this.indices.includes(index.text))
      input.fail(`${index.text} already has a meaning here. Choose another index for this sum.`, index);
    const args = this.bracketed(() => {
      input.next();
      input.next();
      this.indices.push(index.text);
      return this.list();
    });
    this.indices.pop();
    if (args.length !== 1 && args.length !== 3) input.fail(usage, input.spanFrom(token));
    return apply('sum', variable(index.text), ...args);
  }

  private declared(name: string, token: Token): Expr {
    const { input, options } = this;
    if (options.integrandNames?.has(name)) {
      if (!this.insideIntegral) input.failOutsideIntegral(name, token);
    } else if (!options.names.has(name)) input.fail(options.refused!.get(name)!, token);
    // x(t) and y(0) are far more often values of a function than products.
    const inner = input.peek(1);
    if (
      input.sees('(') &&
      input.touches() &&
      input.sees(')', 2) &&
      (inner.text === 't' || /^\d$/.test(inner.text))
    ) {
      input.failAmbiguous(
        { start: token.start, end: input.peek(2).end },
        token.text,
        `${token.text}*${inner.text}`,
      );
    }
    return variable(name);
  }

  private call(known: KnownFunction, token: Token): Expr {
    const input = this.input;
    const isIntegral = known === FUNCTIONS.get('integral');
    if (isIntegral && !this.options.allowIntegral)
      input.fail('integral(…) cannot be used in this formula.', token);
    if (isIntegral && this.insideIntegral) input.fail('One integral cannot stand inside another.', token);
    const exponent = input.accept('^') ? this.functionExponent(token) : undefined;
    if (isIntegral) this.insideIntegral = true;
    const hasBrackets = input.sees('(') || input.sees('[') || input.sees('{');
    const args = hasBrackets ? this.bracketed(() => this.list()) : [this.bareArgument(token)];
    if (isIntegral) this.insideIntegral = false;
    if (args.length < known.least || args.length > known.most)
      input.failArgumentCount(token, known.most, args.length);
    return exponent ? apply('^', known.build(...args), exponent) : known.build(...args);
  }

  /** The 2 of sin^2 x. */
  private functionExponent(token: Token): Expr {
    const exponent = this.input.sees('-') ? undefined : this.atom();
    if (exponent?.kind === 'number') return exponent;
    return this.input.fail(
      `Write a power as ${token.text}(x)^n, and an inverse function by its name, such as asin.`,
      this.input.spanFrom(token),
    );
  }

  private list(): Expr[] {
    const items = [this.disjunction()];
    while (this.input.accept(',')) items.push(this.disjunction());
    return items;
  }

  /** One factor after any numbers, as in sin 2πx. The next function starts a new factor. */
  private bareArgument(token: Token): Expr {
    const input = this.input;
    const continues = (): boolean =>
      this.seesFactor() && !this.functionAt(input.peek()) && input.peek().kind !== 'number';
    const first = input.peek();
    let factor = this.signed();
    let argument = factor;
    while (factor.kind === 'number' && continues()) {
      factor = this.power();
      argument = apply('*', argument, factor);
    }
    if (!continues()) return argument;
    const head = input.source(input.spanFrom(first));
    const second = input.peek();
    this.power();
    const tail = input.source(input.spanFrom(second));
    const name = input.text.slice(token.start, first.start).trim();
    return input.failAmbiguous(input.spanFrom(token), `${name}(${head})*${tail}`, `${name}(${head}*${tail})`);
  }
}
