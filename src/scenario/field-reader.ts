import { evaluate } from '../formula/evaluate';
import { isNumber, simplify } from '../formula/simplify';
import { number, substitute, variablesOf, type Expr } from '../formula/tree';
import type { Constant, Formula, Problem } from './document';
import { InputError, type FieldPath, type InputIssue } from './input-error';
import { quote } from './issues';
import { readField } from './scope';

const MOST_ISSUES = 50;

export const count = (amount: number, noun: string, plural = `${noun}s`): string =>
  `${amount} ${amount === 1 ? noun : plural}`;

/**
 * Evaluates the fields of one problem and collects what is wrong with them. A field at fault reads as NaN, which
 * passes every later range check, so one slip gives one message.
 */
export class FieldReader {
  private readonly problem: Problem;
  private readonly issues: InputIssue[] = [];
  /** Undefined while the value is being worked out. */
  private readonly parameters = new Map<string, number | undefined>();

  constructor(problem: Problem) {
    this.problem = problem;
  }

  report(path: FieldPath, message: string): void {
    this.collect([{ path, message }]);
  }

  collect(issues: readonly InputIssue[]): void {
    this.issues.push(...issues);
    if (this.issues.length >= MOST_ISSUES) this.throwIssues();
  }

  throwIssues(): void {
    if (this.issues.length > 0) throw new InputError(this.issues.slice(0, MOST_ISSUES));
  }

  parameter(name: string): number {
    const spec = this.problem.parameters![name];
    const path = ['problem', 'parameters', name, ...(typeof spec === 'object' ? ['value'] : [])];
    if (!this.parameters.has(name)) {
      this.parameters.set(name, undefined);
      this.parameters.set(name, this.constant(path, typeof spec === 'object' ? spec.value : spec));
    }
    const value = this.parameters.get(name);
    if (value === undefined) this.report(path, `The value of ${name} depends on ${name} itself.`);
    return value ?? NaN;
  }

  /** The formula as it was written, with values in place of its parameters; undefined if it is at fault. */
  written(path: FieldPath, text: Formula): Expr | undefined {
    let expr: Expr;
    try {
      expr = readField(this.problem, path, text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.collect(error.issues);
      return undefined;
    }
    const used = [...variablesOf(expr)].filter((name) => Object.hasOwn(this.problem.parameters ?? {}, name));
    const values = new Map(used.map((name) => [name, number(this.parameter(name))]));
    if (used.some((name) => Number.isNaN(this.parameters.get(name) ?? NaN))) return undefined;
    const filled = substitute(expr, values);
    if (!hasUndefinedPart(simplify(filled))) return filled;
    const setting = [...values].map(([name, value]) => `${name} = ${evaluate(value)}`).join(', ');
    this.report(
      path,
      `${quote(text)} has no finite value${setting && ` with ${setting}`}. Look for a division by 0, or a root or logarithm of a negative number.`,
    );
    return undefined;
  }

  formula(path: FieldPath, text: Formula): Expr {
    return simplify(this.written(path, text) ?? number(NaN));
  }

  optionalFormula(path: FieldPath, text: Formula | undefined): Expr | undefined {
    return text === undefined ? undefined : this.formula(path, text);
  }

  constant(path: FieldPath, text: Constant): number {
    return typeof text === 'number' && Number.isFinite(text) ? text : evaluate(this.formula(path, text));
  }

  positive(path: FieldPath, text: Constant, most = Infinity): number {
    const value = this.constant(path, text);
    if (value <= 0) this.report(path, `This must be more than 0, not ${value}.`);
    if (value > most) this.report(path, `This must be at most ${most}, not ${value}.`);
    return value;
  }

  /** Checks that `list` has one `entry` for each `owner`, such as an equation for each state. */
  expectCount(path: FieldPath, list: readonly unknown[], entry: string, wanted: number, owner: string): void {
    if (list.length === wanted) return;
    this.report(
      path,
      `Found ${count(list.length, entry)} for ${count(wanted, owner)}. Give one for each ${owner}.`,
    );
  }

  vector(path: FieldPath, list: readonly Constant[], wanted: number, owner: string): number[] {
    this.expectCount(path, list, 'number', wanted, owner);
    return list.map((entry, i) => this.constant([...path, i], entry));
  }
}

function hasUndefinedPart(expr: Expr): boolean {
  if (expr.kind !== 'apply') return expr.kind === 'number' && !Number.isFinite(expr.value);
  return (expr.operator === '/' && isNumber(expr.args[1], 0)) || expr.args.some(hasUndefinedPart);
}
