export interface Span {
  start: number;
  end: number;
}

export class FormulaError extends Error {
  readonly span: Span;
  /** The whole formula as it was probably meant. */
  readonly suggestion?: string;
  /** A name that is not declared and could become a parameter. */
  readonly unknownName?: string;

  constructor(message: string, span: Span, suggestion?: string, unknownName?: string) {
    super(message);
    this.name = 'FormulaError';
    this.span = { start: span.start, end: span.end };
    this.suggestion = suggestion;
    this.unknownName = unknownName;
  }
}

export function replaceSpan(text: string, span: Span, replacement: string): string {
  return text.slice(0, span.start) + replacement + text.slice(span.end);
}
