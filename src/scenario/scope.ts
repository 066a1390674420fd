/** Which names each field of a scenario may use. */
import { FormulaError, parseFormula, type ParseOptions } from '../formula/parse';
import { number, substitute, variable, type Expr } from '../formula/tree';
import {
  declarationsOf,
  derivativeSpellings,
  distributedNames,
  ROLE_WORDS,
  stateNames,
  type Role,
} from './declarations';
import type { Problem } from './document';
import { InputError, type FieldPath } from './input-error';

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
  const [, field, part] = path;
  switch (field) {
    case 'dynamics':
      return {
        what: 'the dynamics',
        roles: ['state', ...PROFILE, ...INPUTS],
        integrand: isPde ? [] : undefined,
      };
    case 'noise':
      return ofState('the noise', INPUTS);
    case 'runningCost':
      return ofState('the running cost', INPUTS);
    case 'exactValue':
      return ofState('the exact value', ['time']);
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

function optionsAt(problem: Problem, path: FieldPath): ParseOptions {
  const scope = scopeAt(problem, path);
  const [names, integrandNames, refused] = [new Set<string>(), new Set<string>(), new Map<string, string>()];
  const distributed = distributedNames(problem);
  for (const { name, role } of declarationsOf(problem)) {
    if (role === 'reference' && problem.kind === 'pde' && problem.reference === undefined) {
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
  const subject = problem.kind === 'pde' ? problem.field : stateNames(problem)[Number(path[2])];
  const rateOf = path[1] === 'dynamics' ? subject : undefined;
  return { names, integrandNames, refused, rateOf, allowIntegral: scope.integrand !== undefined };
}

/** Parses the field at `path`, from the scenario's root. Parameters stay symbolic. */
export function readField(problem: Problem, path: FieldPath, text: string | number): Expr {
  if (typeof text === 'number') return number(text);
  const plain = readPlainNumber(path, text);
  if (plain !== undefined) return number(plain);
  try {
    const expr = parseFormula(text, optionsAt(problem, path));
    if (problem.kind !== 'pde') return expr;
    return substitute(
      expr,
      new Map([...derivativeSpellings(problem)].map(([any, ordered]) => [any, variable(ordered)])),
    );
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { message, span, suggestion, unknownName } = error;
    throw new InputError([{ path, message, span, suggestion, unknownName }]);
  }
}

/** A field that holds one number and nothing else may use a decimal comma. */
function readPlainNumber(path: FieldPath, text: string): number | undefined {
  const spelling = text.trim().replaceAll('−', '-');
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(spelling)) {
    const [whole, decimal] = [spelling.replace(',', ''), spelling.replace(',', '.')];
    const message = `"${spelling}" is ambiguous. Write ${whole} or ${decimal}.`;
    throw new InputError([{ path, message, span: { start: 0, end: text.length } }]);
  }
  const value = /^[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?$/i.test(spelling)
    ? Number(spelling.replace(',', '.'))
    : NaN;
  return Number.isFinite(value) ? value : undefined;
}
