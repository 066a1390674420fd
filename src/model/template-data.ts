import { toCode } from '../formula/code';
import type { Expr } from '../formula/tree';
import { InputError } from '../scenario/input-error';
import type { ResolvedOde } from '../scenario/resolved';
import type { InputValue, Template } from '../scenario/template';
import { TEMPLATES } from '../scenario/templates';

/** The typed data of a template problem, by the names of its inputs. */
export class TemplateData {
  readonly id: string;
  readonly template: Template;
  private readonly values: Record<string, InputValue | undefined>;

  constructor({ id, values }: NonNullable<ResolvedOde['template']>) {
    this.id = id;
    this.template = TEMPLATES.get(id)!;
    this.values = values;
  }

  has = (name: string): boolean => this.values[name] !== undefined;
  number = (name: string, absent: number = NaN): number =>
    (this.values[name] as number | undefined) ?? absent;
  table = (name: string): number[][] => (this.values[name] as number[][] | undefined) ?? [];
  expr = (name: string): Expr | undefined => this.values[name] as Expr | undefined;

  /** A function of the input's variables, in their order. Where its value is not finite it throws `InputError`. */
  formula(
    name: string,
    absent: number = 0,
    expr: Expr | undefined = this.expr(name),
  ): (...at: number[]) => number {
    const input = this.template.inputs[name];
    if (!expr || input.kind !== 'formula') return () => absent;
    const slot = (variable: string): string => `v${input.variables.indexOf(variable)}`;
    const compiled = new Function(input.variables.map(slot).join(), `return ${toCode(expr, slot)};`);
    return (...at) => {
      const value: number = compiled(...at);
      if (Number.isFinite(value)) return value;
      const place = input.variables
        .map((variable, k) => `${variable} = ${Number(at[k].toPrecision(4))}`)
        .join(', ');
      throw InputError.at(
        ['problem', 'inputs', name],
        `The ${input.label} is not a finite number at ${place}.`,
      );
    };
  }
}
