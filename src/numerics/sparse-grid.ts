/**
 * Regular sparse grids without boundary nodes, with Pflüger's fold-out basis of hats or cubic B-splines. Level l
 * of an axis has the nodes j/2ˡ for odd j; the grid of level n takes the levels with l₁ + … + l_d ≤ n + d − 1.
 */
import type { Axis } from './axis';
import { zeros } from './dense';
import { type Interpolant, mapLines } from './interpolant';
import { factorLu, type Lu, solveLuInPlace } from './lu';

export type SparseBasis = 'hats' | 'splines';

const cube = (t: number): number => (t > 0 ? t * t * t : 0);

/** Function number i of a level, at x in units of the axis. The outer two go on as straight lines. */
function basisAt(basis: SparseBasis, level: number, i: number, x: number): number {
  if (level === 1) return 1;
  const cells = 1 << level;
  if (i === 0 || 2 * i + 2 === cells) {
    const t = cells * (i === 0 ? x : 1 - x);
    if (basis === 'hats') return Math.max(2 - t, 0);
    return t < 2 ? 2 - t + cube(t - 1) / 6 : cube(3 - t) / 6;
  }
  const distance = Math.abs(cells * x - 2 * i - 1);
  return basis === 'hats' ? Math.max(1 - distance, 0) : (cube(2 - distance) - 4 * cube(1 - distance)) / 6;
}

/** The nodes of an axis are ranked level by level. */
const levelOf = (rank: number): number => 32 - Math.clz32(rank + 1);
const placeOf = (rank: number): number => rank + 1 - 2 ** (levelOf(rank) - 1);
const positionOf = (rank: number): number => (2 * placeOf(rank) + 1) / 2 ** levelOf(rank);

const total = (levels: number[]): number => levels.reduce((a, b) => a + b, 0);
const binomial = (n: number, k: number): number => (k === 0 ? 1 : (n * binomial(n - 1, k - 1)) / k);

/** Every list of indices below `counts`, the first running fastest. */
const indicesBelow = (counts: number[]): number[][] =>
  counts.reduce<number[][]>(
    (lists, count) => Array.from({ length: count }, (_, i) => lists.map((list) => [...list, i])).flat(),
    [[]],
  );

export function sparseGridSize(dimension: number, level: number): number {
  return total(Array.from({ length: level }, (_, k) => 2 ** k * binomial(dimension - 1 + k, k)));
}

export class SparseGrid implements Interpolant {
  readonly size: number;
  private readonly axes: readonly Axis[];
  private readonly level: number;
  private readonly basis: SparseBasis;
  private readonly ranks: number[][] = [];
  /** The nodes of one list of levels lie together, from `first` on. */
  private readonly blocks: { levels: number[]; first: number }[] = [];
  private readonly subgrids: { counts: number[]; levels: number[]; weight: number; nodes: number[] }[];
  private readonly factors: Lu[];
  /** For each axis and level, the two functions that can be nonzero at the point in hand. */
  private readonly places: Int32Array;
  private readonly heights: Float64Array;

  constructor(axes: readonly Axis[], level: number, basis: SparseBasis) {
    [this.axes, this.level, this.basis] = [axes, level, basis];
    const d = axes.length;
    const lists = indicesBelow(axes.map(() => level))
      .filter((list) => total(list) < level)
      .map((list) => list.map((l) => l + 1));
    for (const levels of lists) {
      this.blocks.push({ levels, first: this.ranks.length });
      for (const places of indicesBelow(levels.map((l) => 2 ** (l - 1))))
        this.ranks.push(places.map((place, k) => place + 2 ** (levels[k] - 1) - 1));
    }
    this.size = this.ranks.length;

    const nodeAt = new Map(this.ranks.map((ranks, node) => [ranks.join(), node]));
    this.subgrids = lists.flatMap((levels) => {
      const below = level + d - 1 - total(levels);
      if (below >= d) return [];
      const counts = levels.map((l) => 2 ** l - 1);
      const nodes = indicesBelow(counts).map((ranks) => nodeAt.get(ranks.join())!);
      return [{ counts, levels, nodes, weight: (-1) ** below * binomial(d - 1, below) }];
    });
    this.factors = Array.from({ length: level }, (_, l) => {
      const count = 2 ** (l + 1) - 1;
      const collocation = zeros(count);
      for (let column = 0; column < count; column++) {
        const [own, place] = [levelOf(column), placeOf(column)];
        for (let row = 0; row < count; row++)
          collocation.data[row * count + column] = basisAt(basis, own, place, positionOf(row));
      }
      return factorLu(collocation);
    });
    this.places = new Int32Array(2 * d * level);
    this.heights = new Float64Array(2 * d * level);
  }

  point(node: number, out: Float64Array): Float64Array {
    this.axes.forEach(({ min, max }, k) => (out[k] = min + (max - min) * positionOf(this.ranks[node][k])));
    return out;
  }

  /** Nodes and spaces are both nested, so Smolyak's combination of full subgrids solves the collocation system. */
  fit(values: Float64Array): Float64Array {
    const coefficients = new Float64Array(this.size);
    for (const { counts, levels, weight, nodes } of this.subgrids) {
      let data: Float64Array = Float64Array.from(nodes, (node) => values[node]);
      counts.forEach((count, k) => {
        data = mapLines(data, counts, k, count, (line, out) => {
          out.set(line);
          solveLuInPlace(this.factors[levels[k] - 1], out);
        });
      });
      nodes.forEach((node, i) => (coefficients[node] += weight * data[i]));
    }
    return coefficients;
  }

  evaluate(coefficients: Float64Array, x: Float64Array): number {
    const { axes, level, places, heights } = this;
    for (let k = 0, slot = 0; k < axes.length; k++) {
      const unit = (x[k] - axes[k].min) / (axes[k].max - axes[k].min);
      for (let l = 1; l <= level; l++) {
        const count = 1 << (l - 1);
        const left = Math.max(0, Math.min(Math.floor(count * unit - 0.5), count - 2));
        for (let i = left; i < left + 2; i++, slot++) {
          places[slot] = i;
          heights[slot] = i < count ? basisAt(this.basis, l, i, unit) : 0;
        }
      }
    }
    let sum = 0;
    for (const { levels, first } of this.blocks) sum += this.blockSum(coefficients, levels, 0, first, 1);
    return sum;
  }

  private blockSum(
    coefficients: Float64Array,
    levels: number[],
    k: number,
    node: number,
    stride: number,
  ): number {
    const first = 2 * (k * this.level + levels[k] - 1);
    let sum = 0;
    for (let slot = first; slot < first + 2; slot++) {
      if (this.heights[slot] === 0) continue;
      const next = node + stride * this.places[slot];
      sum +=
        this.heights[slot] *
        (k + 1 === levels.length
          ? coefficients[next]
          : this.blockSum(coefficients, levels, k + 1, next, stride << (levels[k] - 1)));
    }
    return sum;
  }
}
