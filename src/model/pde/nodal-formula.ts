/**
 * One formula evaluated at many nodes by one compiled loop. Its variables are slots: `p0`, `p1` for position,
 * `q<k>` for an array with a value per node, `v<k>` for an entry of a vector that all nodes share, and `t`.
 */
import { toCode } from '../../formula/code';
import { derivative } from '../../formula/derivative';
import { apply, type Expr, variable, variablesOf } from '../../formula/tree';
import { NO_VALUES } from '../compile';
import type { Vector } from '../model';

export const positionSlot = (axis: number): string => `p${axis}`;
export const nodalSlot = (index: number): string => `q${index}`;
export const sharedSlot = (index: number): string => `v${index}`;
export const slotIndex = (slot: string): number => Number(slot.slice(1));

type Loop = (
  nodes: Int32Array,
  p: Vector[],
  s: Vector[],
  q: Vector[],
  v: Vector,
  t: number,
  out: Vector,
) => void;

function readSlot(name: string): string {
  if (name === 't' || /^c\d+$/.test(name)) return name;
  if (/^[pq]\d+$/.test(name)) return `${name}[node]`;
  if (/^s\d+$/.test(name)) return `${name}[i]`;
  if (/^v\d+$/.test(name)) return `v[${slotIndex(name)}]`;
  throw new Error(`A formula uses "${name}", which is no slot.`);
}

/** `uniform` are the parts `c<k>`, which are worked out before the loop. */
function compileLoop(body: Expr, uniform: Expr[]): Loop {
  const arrays = [...variablesOf(body)].filter((name) => /^[psq]\d+$/.test(name));
  const code = [
    ...arrays.map((name) => `const ${name} = ${name[0]}[${slotIndex(name)}];`),
    ...uniform.map((part, k) => `const c${k} = ${toCode(part, readSlot)};`),
    `for (let i = 0; i < nodes.length; i++) { const node = nodes[i]; out[i] = ${toCode(body, readSlot)}; }`,
  ];
  return new Function('nodes, p, s, q, v, t, out', code.join('\n')) as Loop;
}

export class NodalFormula {
  readonly expr: Expr;
  readonly nodes: Int32Array;
  /** The result of the last `evaluate`, one value per entry of `nodes`. */
  readonly values: Vector;
  private readonly sites: { positions: Vector[] };
  private readonly loop: Loop;
  /** The parts that depend on position alone, evaluated once. */
  private readonly tables: Vector[] = [];
  private readonly partials = new Map<string, NodalFormula>();

  constructor(sites: { positions: Vector[] }, expr: Expr, nodes: Int32Array) {
    this.sites = sites;
    this.expr = expr;
    this.nodes = nodes;
    this.values = new Float64Array(nodes.length);
    const uniform: Expr[] = [];
    const hoist = (part: Expr): Expr => {
      if (part.kind !== 'apply') return part;
      const kinds = [...variablesOf(part)].map((name) => name[0]);
      if (kinds.every((kind) => kind === 'v' || kind === 't')) return variable(`c${uniform.push(part) - 1}`);
      if (kinds.some((kind) => kind !== 'p')) return apply(part.operator, ...part.args.map(hoist));
      const table = new Float64Array(nodes.length);
      compileLoop(part, [])(nodes, sites.positions, [], [], NO_VALUES, 0, table);
      return variable(`s${this.tables.push(table) - 1}`);
    };
    this.loop = compileLoop(hoist(expr), uniform);
  }

  evaluate(nodal: Vector[], shared: Vector, t: number): Vector {
    this.loop(this.nodes, this.sites.positions, this.tables, nodal, shared, t, this.values);
    return this.values;
  }

  partial(slot: string): NodalFormula {
    let partial = this.partials.get(slot);
    if (!partial) {
      partial = new NodalFormula(this.sites, derivative(this.expr, slot), this.nodes);
      this.partials.set(slot, partial);
    }
    return partial;
  }
}
