/** Bellman's recursion along the branches, and the best sequence of controls from the root. */
import type { Vector } from '../../../model/model';
import { bitsFor } from './options';
import { NO_CHILD, type Tree } from './tree';

const BRANCHES_PER_YIELD = 1e6;

export interface Valuation {
  /** Per node, V at the time of its birth. */
  values: Vector;
  /** Shorter than the horizon if the best path leaves the box. */
  controls: Vector[];
}

/** The best branch of each node at one time. Packed, as a shared tree keeps one for every node and time. */
class Decisions {
  private readonly bits: number;
  private readonly words: Int32Array;

  constructor(count: number, branches: number) {
    this.bits = bitsFor(branches);
    this.words = new Int32Array(Math.ceil((count * this.bits) / 32));
  }

  set(node: number, branch: number): void {
    const at = node * this.bits;
    this.words[at >>> 5] |= branch << (at & 31);
  }

  get(node: number): number {
    const at = node * this.bits;
    return (this.words[at >>> 5] >>> (at & 31)) & (2 ** this.bits - 1);
  }
}

/** Yields the step that it has reached. */
export function* valuate(tree: Tree): Generator<number, Valuation, void> {
  const { levels, children, costs, count } = tree;
  const { steps, controls, euler, shared } = tree.design;
  const [branches, decay] = [controls.length, euler.decay];
  let later = new Float64Array(count);
  later.set(tree.terminal, tree.firstAt(steps));
  // Separate levels never overwrite one another, so one array serves.
  let now = shared ? new Float64Array(count) : later;
  const values = shared ? later.slice() : later;
  const decisions: Decisions[] = [];

  const update = (from: number, to: number, first: number, best: Decisions): void => {
    const [source, target] = [later, now];
    for (let node = from; node < to; node++) {
      let least = Infinity;
      let chosen = 0;
      for (let j = 0, at = node * branches; j < branches; j++, at++) {
        const total = children[at] === NO_CHILD ? costs[at] : costs[at] + decay * source[children[at]];
        if (!(total < least)) continue;
        least = total;
        chosen = j;
      }
      target[node] = least;
      best.set(node - first, chosen);
    }
  };
  const batch = Math.ceil(BRANCHES_PER_YIELD / branches);
  for (let n = steps - 1; n >= 0; n--) {
    const [first, end] = [tree.firstAt(n), levels[n + 1]];
    decisions[n] = new Decisions(end - first, branches);
    for (let from = first; from < end; from += batch) {
      update(from, Math.min(from + batch, end), first, decisions[n]);
      yield n;
    }
    if (shared) values.set(now.subarray(levels[n], end), levels[n]);
    [later, now] = [now, later];
  }

  const sequence: Vector[] = [];
  for (let n = 0, node = 0; n < steps && node !== NO_CHILD; n++) {
    const branch = decisions[n].get(node - tree.firstAt(n));
    sequence.push(controls[branch]);
    node = children[node * branches + branch];
  }
  return { values, controls: sequence };
}

/** The paper's E₂(tₙ), over the nodes born at each level, and its two norms in time. Only nodes that `counts` admits take part. */
export function errorsOf(
  { levels, exact, design }: Tree,
  values: Vector,
  reference: Vector = exact,
  counts: (node: number) => boolean = () => true,
): { perLevel: number[]; l2: number; max: number } {
  const perLevel = levels.slice(1).map((end, n) => {
    let [wrong, whole] = [0, 0];
    for (let node = levels[n]; node < end; node++) {
      if (!counts(node)) continue;
      wrong += (values[node] - reference[node]) ** 2;
      whole += reference[node] ** 2;
    }
    return Math.sqrt(wrong / whole);
  });
  const known = perLevel.filter(Number.isFinite);
  return {
    perLevel,
    l2: Math.sqrt(design.euler.step * known.reduce((sum, error) => sum + error ** 2, 0)),
    max: Math.max(0, ...known),
  };
}
