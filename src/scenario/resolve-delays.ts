/** Takes `delay(x, 1)` out of an ODE's formulas. */
import { apply, type Expr, variable } from '../formula/tree';
import type { Formula, OdeProblem } from './document';
import type { FieldReader } from './field-reader';
import { quote } from './issues';
import type { ResolvedOde } from './resolved';

const MOST_TERMS = 100;
const LOOKS_DELAYED = /(?<![\p{L}\d_])([\p{L}][\p{L}\d_]*)\(\s*t\s*[-−]\s*([^()]+)\)/gu;

/** A remark on `x(t - 1)`, which is read as a product. `names` are those that could be delayed. */
export function delayMeant(text: Formula, names: string[]): string | undefined {
  const [whole, name, lag] =
    [...String(text).matchAll(LOOKS_DELAYED)].find((match) => names.includes(match[1])) ?? [];
  return (
    whole && `${whole} is read as a product. For the earlier value, write delay(${name}, ${lag.trim()}).`
  );
}

export function withDelays(problem: OdeProblem, resolved: ResolvedOde, reader: FieldReader): ResolvedOde {
  const names = [...resolved.states, ...resolved.controls].map(({ name }) => name);
  const terms: NonNullable<ResolvedOde['delays']>['terms'] = [];
  const rewritten = (expr: Expr, field: string, keepsLags: boolean): Expr => {
    if (expr.kind !== 'apply') return expr;
    if (expr.operator !== 'delay') {
      const args = expr.args.map((arg) => rewritten(arg, field, keepsLags));
      return args.every((arg, k) => arg === expr.args[k]) ? expr : apply(expr.operator, ...args);
    }
    const [source, lag] = expr.args;
    if (!keepsLags) return source;
    if (source.kind !== 'variable' || !names.includes(source.name))
      reader.report(['problem', field], 'Only a state or a control can be delayed.');
    else if (lag.kind !== 'number' || lag.value < 0)
      reader.report(['problem', field], `The lag of ${source.name} must be a constant, and not negative.`);
    else if (lag.value > 0) {
      const name = `${source.name}@${lag.value}`;
      if (!terms.some((term) => term.name === name))
        terms.push({ name, source: source.name, lag: lag.value });
      return variable(name);
    }
    return source;
  };
  const formulas = (keepsLags: boolean): Pick<ResolvedOde, 'dynamics' | 'runningCost'> => ({
    dynamics: resolved.dynamics.map((expr) => rewritten(expr, 'dynamics', keepsLags)),
    runningCost: rewritten(resolved.runningCost, 'runningCost', keepsLags),
  });
  const delays = { terms, ...formulas(true) };
  for (const [name, text] of Object.entries(problem.history ?? {})) {
    const path = ['problem', 'history', name];
    if (!names.includes(name)) reader.report(path, `${quote(name)} is neither a state nor a control.`);
    const history = reader.formula(path, text);
    for (const term of terms) if (term.source === name) term.history = history;
  }
  if (terms.length > MOST_TERMS)
    reader.report(['problem', 'dynamics'], `There may be at most ${MOST_TERMS} delayed terms.`);
  if (terms.length > 0 && (problem.noise || problem.disturbances?.length || problem.outputs))
    reader.report(
      ['problem', 'dynamics'],
      'A problem with delays takes no noise, disturbances or measured outputs.',
    );
  const remarks = [...problem.dynamics, problem.runningCost].flatMap((text) => delayMeant(text, names) ?? []);
  return {
    ...resolved,
    ...formulas(false),
    ...(terms.length > 0 && { delays }),
    ...(remarks.length > 0 && { remarks }),
  };
}
