/** States with a search for the nearest one within ε, in constant time on average. */
import type { Vector } from '../../../model/model';

/** Orthonormal coordinates of a state. Two states are never further apart in these than they really are. */
export interface Keys {
  count: number;
  /** The keys are the whole state. */
  complete: boolean;
  write(x: Vector, keys: Vector): void;
}

const MOST_HASHED = 4;
const MIXERS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];
const FIRST_BUCKETS = 256;

export function withRoom<List extends Float64Array | Float32Array | Int32Array>(
  list: List,
  length: number,
): List {
  if (length <= list.length) return list;
  const longer = new (list.constructor as new (length: number) => List)(Math.ceil(1.5 * length));
  longer.set(list);
  return longer;
}

export class NodeSet {
  count = 0;
  /** The stored nodes that searches have looked at. */
  comparisons = 0;
  private states: Vector = new Float64Array(0);
  private keys: Vector = new Float64Array(0);
  private chain: Int32Array = new Int32Array(0);
  private heads = new Int32Array(FIRST_BUCKETS).fill(-1);
  private readonly weights: Vector;
  private readonly layout: Keys;
  private readonly radius: number;
  /** A cell is a little over 2ε wide, so a ball of radius ε meets at most two along each axis. */
  private readonly cellsPerUnit: number;
  private readonly hashed: number;
  private readonly probes = new Int32Array(2 ** MOST_HASHED);

  constructor(weights: Vector, layout: Keys, radius: number) {
    this.weights = weights;
    this.layout = layout;
    this.radius = radius;
    this.cellsPerUnit = 0.499 / radius;
    this.hashed = Math.min(layout.count, MOST_HASHED);
  }

  clear(): void {
    this.count = 0;
    this.heads.fill(-1);
  }

  read(node: number, x: Vector): void {
    const { states } = this;
    for (let i = 0, at = node * x.length; i < x.length; i++) x[i] = states[at++];
  }

  add(x: Vector, keys: Vector): number {
    const node = this.count++;
    const states = (this.states = withRoom(this.states, this.count * x.length));
    for (let i = 0, at = node * x.length; i < x.length; i++) states[at++] = x[i];
    if (this.radius === 0) return node;
    this.keys = withRoom(this.keys, this.count * keys.length);
    for (let k = 0; k < keys.length; k++) this.keys[node * keys.length + k] = keys[k];
    this.chain = withRoom(this.chain, this.count);
    if (2 * this.count > this.heads.length) {
      this.heads = new Int32Array(2 * this.heads.length).fill(-1);
      for (let older = 0; older < node; older++) this.file(older);
    }
    this.file(node);
    return node;
  }

  /** The nearest node within ε, the oldest among equals, or -1. */
  nearest(x: Vector, keys: Vector): number {
    const { probes, heads, chain, keys: stored, radius } = this;
    if (radius === 0) return -1;
    let probeCount = 1;
    probes[0] = 0;
    for (let k = 0; k < this.hashed; k++) {
      const low = Math.floor(keys[k] * this.cellsPerUnit - 0.5);
      for (let p = 0; p < probeCount; p++) {
        probes[probeCount + p] = probes[p] + Math.imul(low + 1, MIXERS[k]);
        probes[p] += Math.imul(low, MIXERS[k]);
      }
      probeCount *= 2;
    }
    let found = -1;
    let least = radius * radius;
    for (let p = 0; p < probeCount; p++) {
      for (let node = heads[this.bucket(probes[p])]; node >= 0; node = chain[node]) {
        this.comparisons++;
        let squared = 0;
        for (let k = 0, at = node * keys.length; k < keys.length; k++)
          squared += (stored[at++] - keys[k]) ** 2;
        if (squared > least) continue;
        if (!this.layout.complete) squared = this.squaredDistance(node, x);
        if (squared > least || (squared === least && found >= 0 && found < node)) continue;
        found = node;
        least = squared;
      }
    }
    return found;
  }

  private squaredDistance(node: number, x: Vector): number {
    const { states, weights } = this;
    let sum = 0;
    for (let i = 0, at = node * x.length; i < x.length; i++) sum += weights[i] * (states[at++] - x[i]) ** 2;
    return sum;
  }

  private bucket(hash: number): number {
    const mixed = Math.imul(hash ^ (hash >>> 15), MIXERS[1]);
    return (mixed ^ (mixed >>> 13)) & (this.heads.length - 1);
  }

  private file(node: number): void {
    let hash = 0;
    for (let k = 0; k < this.hashed; k++) {
      hash += Math.imul(Math.floor(this.keys[node * this.layout.count + k] * this.cellsPerUnit), MIXERS[k]);
    }
    const bucket = this.bucket(hash | 0);
    this.chain[node] = this.heads[bucket];
    this.heads[bucket] = node;
  }
}
