/**
 * Gauss-Seidel sweeps over a list of nodes. Their stencils are worked out once, and kept as far as memory allows.
 * The search over the controls is repeated only when its winner may have changed: a stencil is a weighted mean,
 * so no control gains more on another than the spread of the neighbours' changes.
 */
import type { Vector } from '../../../model/model';
import { MEMO_LENGTH, STENCIL_LENGTH, TABLE_BYTES } from './limits';
import type { LocalScheme } from './scheme';

const STENCILS_PER_BLOCK = 50_000;

/** The stencils of a run of nodes. Successive nodes with equal ones share them. */
interface Block {
  table: Vector;
  starts: Int32Array;
}

function repeatsLast(table: Vector, at: number, width: number): boolean {
  for (let i = at; i < at + width; i++) if (table[i] !== table[i - width]) return false;
  return true;
}

export class Course {
  private readonly scheme: LocalScheme;
  private readonly runs: Int32Array[] = [];
  private readonly blocks: Block[] = [];
  /** Per node, from its last search: the winning stencil, then the neighbours' values with its lead in the middle. */
  private readonly memos: Vector[];
  private readonly width: number;
  private scratch?: Vector;
  private bytesLeft: number;

  constructor(scheme: LocalScheme, order: Int32Array, bytes: number = TABLE_BYTES) {
    this.scheme = scheme;
    this.width = STENCIL_LENGTH * scheme.samples.length;
    this.bytesLeft = bytes;
    const stride = Math.ceil(STENCILS_PER_BLOCK / scheme.samples.length);
    for (let from = 0; from < order.length; from += stride)
      this.runs.push(order.subarray(from, from + stride));
    this.memos = this.runs.map(({ length }) => new Float64Array(MEMO_LENGTH * length).fill(NaN));
  }

  /** Updates the nodes in place, one after another, with a pause after each block. */
  *sweep(values: Vector): Generator<false, void> {
    for (const [k, nodes] of this.runs.entries()) {
      this.update(values, nodes, this.memos[k], this.blocks[k] ?? this.tabulate(k));
      yield false;
    }
  }

  private tabulate(run: number): Block {
    const { scheme, width } = this;
    const nodes = this.runs[run];
    const table = (this.scratch ??= new Float64Array(this.runs[0].length * width));
    const starts = new Int32Array(nodes.length);
    let used = 0;
    for (let k = 0; k < nodes.length; k++) {
      scheme.writeStencils(nodes[k], table, used);
      if (k === 0 || !repeatsLast(table, used, width)) used += width;
      starts[k] = used - width;
    }
    if (8 * used > this.bytesLeft) return { table, starts };
    this.bytesLeft -= 8 * used;
    return (this.blocks[run] = { table: table.slice(0, used), starts });
  }

  private update(values: Vector, nodes: Int32Array, memo: Vector, { table, starts }: Block): void {
    const { grid, options, factor } = this.scheme;
    const { width } = this;
    const row = grid.counts[0];
    const isModified = options.scheme === 'modified';
    // Weights that sum to less than 1 give the rest to a value that does not change.
    const sumsToOne = isModified && factor === 1;
    for (let k = 0; k < nodes.length; k++) {
      const node = nodes[k];
      // The original scheme's own weight is what the neighbours leave of the discount factor.
      const own = isModified ? 0 : values[node];
      const southWest = values[node - row - 1] - own;
      const south = values[node - row] - own;
      const southEast = values[node - row + 1] - own;
      const west = values[node - 1] - own;
      const east = values[node + 1] - own;
      const northWest = values[node + row - 1] - own;
      const north = values[node + row] - own;
      const northEast = values[node + row + 1] - own;
      const kept = MEMO_LENGTH * k;
      const seen = kept + STENCIL_LENGTH;
      const common = sumsToOne ? west - memo[seen + 3] : 0;
      // This sum is at least the spread, and takes no branch.
      const spread =
        Math.abs(southWest - memo[seen] - common) +
        Math.abs(south - memo[seen + 1] - common) +
        Math.abs(southEast - memo[seen + 2] - common) +
        Math.abs(west - memo[seen + 3] - common) +
        Math.abs(east - memo[seen + 5] - common) +
        Math.abs(northWest - memo[seen + 6] - common) +
        Math.abs(north - memo[seen + 7] - common) +
        Math.abs(northEast - memo[seen + 8] - common);
      const isSettled = spread <= memo[seen + 4];
      const stencils = isSettled ? memo : table;
      let at = isSettled ? kept : starts[k];
      let best = Infinity;
      let second = Infinity;
      let winner = at;
      for (const end = at + (isSettled ? 1 : width); at < end; at += STENCIL_LENGTH) {
        const below = stencils[at] * southWest + stencils[at + 1] * south + stencils[at + 2] * southEast;
        const level = stencils[at + 3] * west + stencils[at + 4] + stencils[at + 5] * east;
        const above = stencils[at + 6] * northWest + stencils[at + 7] * north + stencils[at + 8] * northEast;
        const value = below + level + above;
        if (!(value < second)) continue;
        if (value < best) {
          second = best;
          best = value;
          winner = at;
        } else second = value;
      }
      if (!isSettled) {
        for (let i = 0; i < STENCIL_LENGTH; i++) memo[kept + i] = table[winner + i];
        memo[seen] = southWest;
        memo[seen + 1] = south;
        memo[seen + 2] = southEast;
        memo[seen + 3] = west;
        memo[seen + 4] = second - best;
        memo[seen + 5] = east;
        memo[seen + 6] = northWest;
        memo[seen + 7] = north;
        memo[seen + 8] = northEast;
      }
      // Where no control moves the state, V keeps its guess.
      if (best < Infinity) values[node] = best + factor * own;
    }
  }
}
