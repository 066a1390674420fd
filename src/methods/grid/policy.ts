/** A control at every node, with the row of the linear system V = cost + factor · P V that it gives. */
import type { Vector } from '../../model/model';
import { confine } from '../../numerics/axis';
import { type KinkSearch, kinkSearchOf } from './kinks';
import type { Scheme } from './scheme';
import { eachAxis, interpolateCode } from './stencil-code';

/** Solving out an own weight of 1 would divide by 0; a node that stays put is then relaxed this strongly. */
const MAX_GAIN = 1e4;
/** Brackets this close, relatively, are a tie, and the old control stays. */
const TIE = 1e-13;

/** Relaxes `count` nodes from `first` in steps of `stride`, and returns the largest change. */
type Relax = (values: Vector, out: Vector, first: number, stride: number, count: number) => number;

function compileRelax({ grid, encoding, bracket }: Scheme, rows: Vector): Relax {
  const d = grid.dimension;
  const width = bracket.stencil.length;
  const block = `${eachAxis(grid, (k) => `const q${k} = rows[at + ${k}];`)}
    ${interpolateCode(grid)}`;
  const term = `rows[at + ${d}] + rows[at + ${d + 1}] * interpolated`;
  const total =
    width === d + 2
      ? `const at = row; ${block} const total = ${term};`
      : `let total = 0; for (let at = row; at < row + ${width}; at += ${d + 2}) { ${block} total += ${term}; }`;
  const measure = encoding.relative
    ? `Math.abs(next - old) / (${encoding.absolute} + ${encoding.relative} * Math.max(Math.abs(old), Math.abs(next)))`
    : 'Math.abs(next - old)';
  const source = `'use strict';
    return function relax(values, out, first, stride, count) {
      let change = 0;
      for (let node = first; count > 0; count--, node += stride) {
        const row = node * ${width + 1};
        ${total}
        const old = values[node];
        let next = old + (total - old) * rows[row + ${width}];
        if (next > ${encoding.ceiling}) next = ${encoding.ceiling};
        out[node] = next;
        const moved = ${measure};
        if (moved > change) change = moved;
      }
      return change;
    };`;
  return new Function('rows', source)(rows) as Relax;
}

export class Policy {
  readonly scheme: Scheme;
  readonly relax: Relax;
  /** Per node: the bracket's stencil, and the gain of the update, which is 0 at an anchor. */
  private readonly rows: Vector;
  private readonly width: number;
  private readonly controls: Vector;
  private readonly solvesOut: boolean;
  private readonly byKinks?: KinkSearch;
  private readonly x: Vector;
  private readonly u: Vector;
  private readonly kept: Vector;

  /** With `solvesOut`, an update solves the node's own equation exactly, its own weight included. */
  constructor(scheme: Scheme, solvesOut: boolean) {
    const { grid, model } = scheme;
    this.scheme = scheme;
    this.solvesOut = solvesOut;
    this.byKinks = solvesOut ? kinkSearchOf(scheme) : undefined;
    this.width = scheme.bracket.stencil.length;
    this.rows = new Float64Array(grid.size * (this.width + 1));
    this.controls = new Float64Array(grid.size * model.controlCount).fill(NaN);
    this.relax = compileRelax(scheme, this.rows);
    this.x = new Float64Array(grid.dimension);
    this.u = new Float64Array(model.controlCount);
    this.kept = new Float64Array(model.controlCount);
  }

  /** Gives the node the control that is best against `values`. */
  improve(values: Vector, node: number): void {
    const { scheme, u, kept } = this;
    if (scheme.isAnchored(node)) return;
    const x = scheme.grid.point(node, this.x);
    let best = this.byKinks ? this.byKinks(values, x, u) : NaN;
    if (Number.isNaN(best)) best = scheme.update(values, x, 0, u);
    for (let j = 0; j < u.length; j++) kept[j] = this.controls[node * u.length + j];
    const stays =
      (u.length === 1 && u[0] === kept[0]) ||
      (!Number.isNaN(kept[0]) && scheme.bracket.at(values, kept) <= best + TIE * Math.abs(best));
    if (!stays) this.assign(values, node, u);
    else if (scheme.bracket.worst) this.assign(values, node, kept);
  }

  /** Keeps the node's control, and takes the disturbance that is now worst for it. */
  respond(values: Vector, node: number): void {
    const { scheme, kept } = this;
    if (scheme.isAnchored(node)) return;
    for (let j = 0; j < kept.length; j++) kept[j] = this.controls[node * kept.length + j];
    scheme.bracket.moveTo(scheme.grid.point(node, this.x), 0);
    scheme.search.evaluations++;
    this.assign(values, node, kept);
  }

  /** The bracket must stand at the node. */
  assign(values: Vector, node: number, u: Vector): void {
    const { grid, bracket, encoding } = this.scheme;
    const d = grid.dimension;
    const { width } = this;
    const row = node * (width + 1);
    for (let j = 0; j < u.length; j++) this.controls[node * u.length + j] = u[j];
    if (!Number.isFinite(bracket.at(values, u))) {
      this.rows.fill(0, row, row + width);
      this.rows[row + d] = encoding.ceiling;
      this.rows[row + width] = 1;
      return;
    }
    for (let i = 0; i < width; i++) this.rows[row + i] = bracket.stencil[i];
    this.setGain(node);
  }

  /** Gives the node a path of its own, which ends at a point of the grid. */
  assignPath(node: number, end: Vector, cost: number, factor: number): void {
    const { grid, encoding } = this.scheme;
    const scale = encoding.kruzhkovScale;
    const row = node * (this.width + 1);
    for (let k = 0; k < end.length; k++) {
      this.rows[row + k] = (confine(grid.axes[k], end[k]) - grid.axes[k].min) / grid.spacing[k];
    }
    this.rows[row + end.length] = scale ? 0 : cost;
    this.rows[row + end.length + 1] = scale ? Math.exp(-cost / scale) : factor;
    this.setGain(node);
  }

  private setGain(node: number): void {
    const { grid } = this.scheme;
    const d = grid.dimension;
    const row = node * (this.width + 1);
    let total = 0;
    for (let at = row; this.solvesOut && at < row + this.width; at += d + 2) {
      let own = this.rows[at + d + 1];
      for (let k = 0; k < d && own > 0; k++) {
        const apart = Math.abs(this.rows[at + k] - grid.indexOn(k, node));
        own *= Math.max(0, 1 - (grid.axes[k].periodic ? Math.min(apart, grid.counts[k] - apart) : apart));
      }
      total += own;
    }
    this.rows[row + this.width] = 1 / Math.max(1 - total, 1 / MAX_GAIN);
  }
}
