import { evaluate } from '../formula/evaluate';
import { Expander, ExpansionError } from '../formula/expand';
import { isNumber, simplify } from '../formula/simplify';
import { number, substitute, variablesOf, type Expr } from '../formula/tree';
import type { Constant, Formula, Problem } from './document';
import { familiesOf, INDEX, isFamily, specsOf, VARIABLE_LISTS, type VariableList } from './families';
import { InputError, type FieldPath, type InputIssue } from './input-error';
import { quote } from './issues';
import { LIMITS } from './limits';
import { readField } from './scope';

const MOST_ISSUES = 50;

export const count = (amount: number, noun: string, plural = `${noun}s`): string =>
  `${amount} ${amount === 1 ? noun : plural}`;

/** One variable: the place of its declaration, and in a family its number, from 1. */
export interface Member {
  place: number;
  member?: number;
}

/**
 * Evaluates the fields of one problem and collects what is wrong with them. A field at fault reads as NaN, which
 * passes every later range check, so one slip gives one message.
 */
export class FieldReader {
  private readonly problem: Problem;
  private readonly issues: InputIssue[] = [];
  /** Undefined while the value is being worked out. */
  private readonly parameters = new Map<string, number | undefined>();

  private readonly sizes = new Map<string, number>();
  private readonly expander?: Expander;

  constructor(problem: Problem) {
    this.problem = problem;
    if (familiesOf(problem).length > 0) this.expander = new Expander(this.sizes, LIMITS.writtenOut);
  }

  /** Formulas can be read only once the families have their sizes. Throws if a count is at fault. */
  countFamilies(): void {
    for (const list of VARIABLE_LISTS) {
      const specs = specsOf(this.problem, list);
      let total = specs.filter((spec) => !isFamily(spec)).length;
      specs.forEach(({ name, count: text }, place) => {
        if (text === undefined) return;
        const path = ['problem', list, place, 'count'];
        const size = this.constant(path, text);
        if (size < 1 || size % 1 > 0)
          this.report(path, `The count of ${name} must be a whole number, 1 or more, not ${size}.`);
        else if ((total += size) > LIMITS.states)
          this.report(path, `This makes ${total} ${list}; the limit is ${LIMITS.states}.`);
        this.sizes.set(name, size);
      });
    }
    if (this.expander) this.throwIssues();
  }

  sizeOf(family: string): number {
    if (this.sizes.size === 0) this.countFamilies();
    return this.sizes.get(family)!;
  }

  /** The variables of an ODE, family by family. */
  members(list: VariableList): Member[] {
    return specsOf(this.problem, list).flatMap((spec, place): Member[] =>
      isFamily(spec)
        ? Array.from({ length: this.sizeOf(spec.name) }, (_, k) => ({ place, member: k + 1 }))
        : [{ place }],
    );
  }

  /** Where each variable finds its entry in a list, which may have one entry per family or one per variable. */
  spread(path: FieldPath, list: readonly unknown[], entry: string, wanted: number, owner: string): Member[] {
    const key = VARIABLE_LISTS.find((one) => one === `${owner}s`);
    const specs = key ? specsOf(this.problem, key) : [];
    if (key && specs.some(isFamily)) {
      if (list.length === specs.length) return this.members(key);
      if (list.length !== wanted) {
        const names = specs.map(({ name }) => name).join(', ');
        this.report(
          path,
          `Found ${count(list.length, entry)}. Give one for each of ${names}, or one for each of the ${count(wanted, owner)}.`,
        );
      }
    } else this.expectCount(path, list, entry, wanted, owner);
    return list.map((_, place) => ({ place }));
  }

  report(path: FieldPath, message: string): void {
    this.collect([{ path, message }]);
  }

  collect(issues: readonly InputIssue[]): void {
    // The members of a family share their fields, and one message for each is enough.
    const isKnown = ({ path }: InputIssue): boolean =>
      this.issues.some((known) => known.path.join() === path.join());
    this.issues.push(...(this.expander ? issues.filter((issue) => !isKnown(issue)) : issues));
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

  /** The formula as it was written, with values in place of its parameters and indices; undefined if it is at fault. */
  written(path: FieldPath, text: Formula, member?: number): Expr | undefined {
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
    const filled = this.writtenOut(path, substitute(expr, values), member);
    if (!filled || !hasUndefinedPart(simplify(filled))) return filled;
    if (member !== undefined) values.set(INDEX, number(member));
    const setting = [...values].map(([name, value]) => `${name} = ${evaluate(value)}`).join(', ');
    this.report(
      path,
      `${quote(text)} has no finite value${setting && ` with ${setting}`}. Look for a division by 0, or a root or logarithm of a negative number.`,
    );
    return undefined;
  }

  private writtenOut(path: FieldPath, expr: Expr, member?: number): Expr | undefined {
    if (!this.expander) return expr;
    try {
      const plain = this.expander.expand(expr, new Map(member === undefined ? [] : [[INDEX, member]]));
      if (!variablesOf(plain).has(INDEX)) return plain;
      this.report(path, `This stands for no whole family, so ${INDEX} has no value here.`);
    } catch (error) {
      if (!(error instanceof ExpansionError)) throw error;
      this.report(path, error.message);
      if (this.expander.isSpent) this.throwIssues();
    }
    return undefined;
  }

  formula(path: FieldPath, text: Formula, member?: number): Expr {
    return simplify(this.written(path, text, member) ?? number(NaN));
  }

  optionalFormula(path: FieldPath, text: Formula | undefined): Expr | undefined {
    return text === undefined ? undefined : this.formula(path, text);
  }

  constant(path: FieldPath, text: Constant, member?: number): number {
    return typeof text === 'number' && Number.isFinite(text)
      ? text
      : evaluate(this.formula(path, text, member));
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
    return this.spread(path, list, 'number', wanted, owner).map(({ place, member }) =>
      this.constant([...path, place], list[place], member),
    );
  }
}

function hasUndefinedPart(expr: Expr): boolean {
  if (expr.kind !== 'apply') return expr.kind === 'number' && !Number.isFinite(expr.value);
  return (expr.operator === '/' && isNumber(expr.args[1], 0)) || expr.args.some(hasUndefinedPart);
}
