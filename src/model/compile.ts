/** Formulas in slots (`x0`, `u0`, `w0`, `t`) as JavaScript functions. */
import { toCode } from '../formula/code';
import { simplify } from '../formula/simplify';
import { type Expr, substitute, variable } from '../formula/tree';
import type { Axis } from '../numerics/axis';
import { controlSlot, stateSlot, type Vector } from './model';

export const disturbanceSlot = (index: number): string => `w${index}`;

export const NO_VALUES: Vector = new Float64Array(0);

export function slotNames(slot: (index: number) => string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => slot(index));
}

/** Rewrites a formula from the user's names to slots, and simplifies it. */
export function slotWriter(states: Axis[], controls: Axis[], disturbances: Axis[]): (expr: Expr) => Expr {
  const slots = new Map<string, Expr>();
  states.forEach(({ name }, i) => slots.set(name, variable(stateSlot(i))));
  controls.forEach(({ name }, i) => slots.set(name, variable(controlSlot(i))));
  disturbances.forEach(({ name }, i) => slots.set(name, variable(disturbanceSlot(i))));
  return (expr) => simplify(substitute(expr, slots));
}

function readSlot(name: string): string {
  if (name === 't') return 't';
  if (!/^[xuw]\d+$/.test(name)) throw new Error(`A formula uses "${name}", which is no slot.`);
  return `${name[0]}[${name.slice(1)}]`;
}

/** The arguments of a compiled function, in order. */
interface Signatures {
  t: [t: number];
  x: [x: Vector];
  'x, t': [x: Vector, t: number];
  'x, u, t': [x: Vector, u: Vector, t: number];
  'x, u, w, t': [x: Vector, u: Vector, w: Vector, t: number];
}

export function compileScalar<S extends keyof Signatures>(
  signature: S,
  expr: Expr,
): (...args: Signatures[S]) => number {
  return new Function(signature, `return ${toCode(expr, readSlot)};`) as (...args: Signatures[S]) => number;
}

/** The function takes one more argument, into which it writes. */
export function compileVector<S extends keyof Signatures>(
  signature: S,
  exprs: readonly Expr[],
): (...args: [...Signatures[S], out: Vector]) => void {
  const body = exprs.map((expr, i) => `out[${i}] = ${toCode(expr, readSlot)};`).join('\n');
  return new Function(`${signature}, out`, body) as (...args: [...Signatures[S], out: Vector]) => void;
}
