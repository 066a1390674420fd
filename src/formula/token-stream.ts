import { FormulaError, replaceSpan, type Span } from './formula-error';
import type { Token } from './tokens';

/** A cursor over the tokens of one formula, which also words the errors about a misplaced token. */
export class TokenStream {
  readonly text: string;
  private readonly tokens: Token[];
  private position = 0;

  constructor(text: string, tokens: Token[]) {
    this.text = text;
    this.tokens = tokens;
  }

  peek(offset = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.position + offset, this.tokens.length - 1))];
  }

  next(): Token {
    return this.tokens[Math.min(this.position++, this.tokens.length - 1)];
  }

  sees(symbol: string, offset = 0): boolean {
    const token = this.peek(offset);
    return token.kind === 'symbol' && token.text === symbol;
  }

  accept<T extends string>(...symbols: T[]): T | undefined {
    const symbol = symbols.find((one) => this.sees(one));
    if (symbol) this.next();
    return symbol;
  }

  /** Whether no blank stands before the token. */
  touches(offset = 0): boolean {
    return this.peek(offset - 1).end === this.peek(offset).start;
  }

  /** From `first` to the last token read. */
  spanFrom(first: Span): Span {
    return { start: first.start, end: this.peek(-1).end };
  }

  source(span: Span): string {
    return this.text.slice(span.start, span.end);
  }

  fail(message: string, span: Span, replacement?: string): never {
    const suggestion = replacement === undefined ? undefined : replaceSpan(this.text, span, replacement);
    throw new FormulaError(message, span, suggestion);
  }

  /** The first reading is offered as the repair. */
  failAmbiguous(span: Span, likely: string, other: string): never {
    this.fail(`"${this.source(span)}" is ambiguous. Write ${likely} or ${other}.`, span, likely);
  }

  failArgumentCount(name: Token, most: number, found: number): never {
    const span = this.spanFrom(name);
    const wanted = most === 1 ? 'one argument' : most === 2 ? 'two arguments' : 'two or more arguments';
    const hint = /\d,\d/.test(this.source(span)) ? ' Write decimals with a point.' : '';
    this.fail(`${name.text} takes ${wanted}, not ${found}.${hint}`, span);
  }

  /** No repair is offered for "1 000" or "1.2.3", which are hardly products. */
  failMissingOperator(): never {
    const token = this.peek();
    const repair = this.peek(-1).kind === 'number' ? undefined : `*${this.source(token)}`;
    this.fail(`An operator is missing before ${token.text}.`, token, repair);
  }

  /** The repair puts the whole term around the name under an integral. */
  failOutsideIntegral(name: string, token: Token): never {
    const term = { start: this.tokens[0].start, end: this.tokens[this.tokens.length - 2].end };
    let depth = 0;
    for (const [k, { kind, text, start }] of this.tokens.entries()) {
      if (kind !== 'symbol') continue;
      depth += Number('([{'.includes(text)) - Number(')]}'.includes(text));
      const before = this.tokens[k - 1];
      const followsValue = before && (before.kind !== 'symbol' || ')]}|'.includes(before.text));
      if (depth !== 0 || !followsValue || !/^(?:[-+]|[<>=!]=?|and|or)$/.test(text)) continue;
      if (start < token.start) term.start = this.tokens[k + 1].start;
      else term.end = Math.min(term.end, before.end);
    }
    const source = this.source(term);
    throw new FormulaError(
      `${name} varies over space, so it must stand inside integral(…).`,
      token,
      /integral|\|/.test(source) ? undefined : replaceSpan(this.text, term, `integral(${source})`),
    );
  }

  failMissingValue(): never {
    const token = this.peek();
    if (token.kind !== 'end') this.fail(`A value is missing before "${this.source(token)}".`, token);
    if (this.position === 0) this.fail('The formula is empty.', { start: 0, end: this.text.length });
    this.fail(`A value is missing after "${this.source(this.peek(-1))}".`, this.peek(-1));
  }

  failUnexpected(): never {
    const token = this.peek();
    if (this.sees(',') && this.peek(-1).kind === 'number' && this.peek(1).kind === 'number') {
      const isPlain = /^\d+$/.test(this.peek(-1).text) && !this.peek(1).text.includes('.');
      const message = 'In a formula, write decimals with a point, and thousands with no separator.';
      this.fail(message, token, isPlain ? '.' : undefined);
    }
    if (/^[)\]}]$/.test(token.text)) this.fail(`"${token.text}" closes no matching bracket.`, token, '');
    this.fail(`"${this.source(token)}" is not expected here.`, token);
  }
}
