/** Which names each field of a scenario may use. */
import { canonicalName } from '../formula/names';
import { FormulaError, parseFormula, type ParseOptions } from '../formula/parse';
import { number, substitute, variable, type Expr } from '../formula/tree';
import {
  counterpartOf,
  declarationsOf,
  derivativeSpellings,
  distributedNames,
  inputVariables,
  fieldNames,
  ROLE_WORDS,
  subjectAt,
  type Role,
} from './declarations';
import type { PdeProblem, Problem } from './document';
import { familiesOf, hasIndexAt, INDEX } from './families';
import { InputError, type FieldPath } from './input-error';
import { LIMITS } from './limits';
import { plainText } from './notation';
import { commaDoubt, plainNumber } from './plain-number';

interface Scope {
  /** How a message calls the field. */
  what: string;
  /** Parameters may stand anywhere. */
  roles: Role[];
  /** Allowed inside `integral(…)` only. Absent where no integral may stand. */
  integrand?: Role[];
}

const INPUTS: Role[] = ['control', 'disturbance', 'time'];
const PROFILE: Role[] = ['field', 'derivative', 'space'];
const CONSTANT: Scope = { what: 'a number field', roles: [] };

function scopeAt(problem: Problem, path: FieldPath): Scope {
  const isPde = problem.kind === 'pde';
  const ofState = (what: string, roles: Role[]): Scope =>
    isPde ? { what, roles, integrand: [...PROFILE, 'reference'] } : { what, roles: ['state', ...roles] };
  const profile = (what: string): Scope => (isPde ? { what, roles: ['space'] } : CONSTANT);
  if (path[0] === 'starts') return profile('a start');
  if (path[0] === 'stage') return { what: 'the stage', roles: ['state', 'control', 'time'] };
  const [, field, part] = path;
  switch (field) {
    case 'dynamics':
      return {
        what: 'the dynamics',
        roles: ['state', ...PROFILE, ...INPUTS],
        integrand: isPde ? [] : undefined,
      };
    case 'inputs':
      return { what: 'this input', roles: [] };
    case 'history':
      return { what: 'a history', roles: ['time'] };
    case 'potential':
      return { what: 'the potential', roles: ['space', 'control'] };
    case 'noise':
    case 'nodeNoise':
      return isPde
        ? { what: 'the noise', roles: [...PROFILE, ...INPUTS] }
        : ofState('the noise', ['control', 'time']);
    case 'outputs':
      if (path[3] !== 'value') return CONSTANT;
      if (!isPde) return ofState('an output', ['time']);
      return problem.outputs?.[Number(part)]?.distributed
        ? { what: 'an output', roles: [...PROFILE, 'time'] }
        : { what: 'an output', roles: ['time'], integrand: PROFILE };
    case 'runningCost':
      return ofState('the running cost', INPUTS);
    case 'exactValue':
      return ofState('the exact value', ['time']);
    case 'obstacle':
      return ofState('the obstacle', []);
    case 'obstacleCost':
      return ofState('the cost of the obstacle', []);
    case 'boundary':
      return ofState('the exit cost', ['time']);
    case 'terminalConstraint':
      return ofState('the terminal constraint', []);
    case 'horizon':
      if (part === 'terminalConstraint') return ofState('the terminal constraint', []);
      if (part === 'target') return ofState('the target', []);
      return part === 'terminalCost' ? ofState('the terminal cost', ['time']) : CONSTANT;
    case 'edges':
      return path[4] === 'value' ? { what: 'an edge value', roles: ['space', ...INPUTS] } : CONSTANT;
    case 'equilibrium':
      return part === 'state' ? profile('the equilibrium') : CONSTANT;
    case 'reference':
      if (part === 'control') return { what: 'a reference control', roles: ['time'] };
      return part === 'start' ? profile('a start') : { what: 'the reference', roles: ['space', 'time'] };
    default:
      return CONSTANT;
  }
}

function optionsAt(problem: Problem, given: FieldPath): ParseOptions {
  const path = counterpartOf(given);
  const scope = scopeAt(problem, path);
  const own = path[1] === 'inputs' ? inputVariables(problem, path[2]) : [];
  const [names, integrandNames, refused] = [new Set<string>(), new Set<string>(), new Map<string, string>()];
  const distributed = distributedNames(problem);
  for (const { name, role } of declarationsOf(problem)) {
    if (own.includes(name)) names.add(name);
    else if (
      role === 'reference' &&
      problem.kind === 'pde' &&
      (problem.reference ?? problem.potential) === undefined
    ) {
      refused.set(name, `${name} needs a "reference" in the problem, which says what to track.`);
    } else if (role === 'space' && path[1] === 'edges' && path[2] === name) {
      refused.set(name, `${name} is fixed on this edge. Write its value instead.`);
    } else if (distributed.includes(name) && path[1] === 'runningCost') integrandNames.add(name);
    else if (distributed.includes(name) && path[1] !== 'dynamics') {
      refused.set(name, `${name} is a distributed control, and cannot be used in ${scope.what}.`);
    } else if (role === 'parameter' || scope.roles.includes(role)) names.add(name);
    else if (scope.integrand?.includes(role)) integrandNames.add(name);
    else refused.set(name, `${name} is ${ROLE_WORDS[role]}, and cannot be used in ${scope.what}.`);
  }
  const rateOf = subjectAt(problem, given);
  const discrete = problem.kind !== 'pde' && problem.time === 'discrete';
  const families = new Set(familiesOf(problem).map(({ name }) => name));
  const index = hasIndexAt(problem, given) ? INDEX : undefined;
  const allowIntegral = scope.integrand !== undefined;
  const delays = problem.kind === 'ode' && !discrete && (path[1] === 'dynamics' || path[1] === 'runningCost');
  return { names, integrandNames, refused, rateOf, discrete, families, index, allowIntegral, delays };
}

/** Parses the field at `path`, from the scenario's root. Parameters stay symbolic. */
export function readField(problem: Problem, path: FieldPath, text: string | number): Expr {
  if (typeof text === 'number') return number(text);
  const doubt = commaDoubt(text);
  if (doubt) throw new InputError([{ path, message: doubt, span: { start: 0, end: text.length } }]);
  const plain = plainNumber(text);
  if (plain !== undefined) return number(plain);
  // The parser refuses a text that is too long at once.
  const { text: source, locate } = plainText(
    problem,
    text.length > LIMITS.formulaLength ? [] : counterpartOf(path),
    text,
  );
  try {
    const expr = parseFormula(source, optionsAt(problem, path));
    if (problem.kind !== 'pde') return expr;
    return substitute(
      expr,
      new Map([...derivativeSpellings(problem)].map(([any, ordered]) => [any, variable(ordered)])),
    );
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { message, suggestion, unknownName } = error;
    const span = locate(error.span);
    const derivative = problem.kind === 'pde' && unknownName && unknownDerivative(problem, unknownName);
    throw new InputError([
      derivative ? { path, message: derivative, span } : { path, message, span, suggestion, unknownName },
    ]);
  }
}

/** y_xxxx, or the _x of (y^2)_x, is no misspelling and would make a misleading parameter. */
function unknownDerivative(problem: PdeProblem, name: string): string | undefined {
  if (canonicalName(name) === 'Delta')
    return `Δ is read only before the field alone: Δ${problem.field}, or (Δ${problem.field})^2. Write any other out by the chain rule.`;
  const field = fieldNames(problem).find((one) => name.startsWith(`${one}_`)) ?? '';
  const subscript = name.slice(field.length);
  if (!/^_(?:[xyzt]\d?)+$/.test(subscript)) return undefined;
  const known = [...new Set(derivativeSpellings(problem).values())].join(', ');
  return `"${name}" is not among the derivatives that can be used: ${known}. Write that of a product or a power out by the chain rule.`;
}
