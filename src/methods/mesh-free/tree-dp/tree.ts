/** The forward pass: Algorithm 1 of Alla, Falcone and Saluzzi (2019), with its search done by hashing. */
import type { Vector } from '../../../model/model';
import type { Euler } from './euler';
import { NodeSet, withRoom } from './node-set';
import type { Survey } from './survey';

/** The child of a branch that ends the run, or is forbidden. */
export const NO_CHILD = -1;

export interface Design extends Survey {
  euler: Euler;
  start: Vector;
  controls: Vector[];
  steps: number;
  /** ε, in the model's weighted norm. */
  radius: number;
  /** Nodes merge with those of earlier levels too, and so are in play at all later times. */
  shared: boolean;
  budget: number;
  /** Nodes to expand between yields. */
  batch: number;
  /** V by a grid method, to be read at every node. */
  grid?(x: Vector, t: number): number;
}

/** Nodes are numbered as they are born. Branch j of node i is entry i · (number of controls) + j. */
export class Tree {
  readonly design: Design;
  count = 0;
  /** The first node of each level, and after the last finished level its end. */
  readonly levels: number[] = [0];
  children: Int32Array = new Int32Array(0);
  costs: Vector = new Float64Array(0);
  /** Two coordinates per node, for drawing. */
  places: Float32Array = new Float32Array(0);
  /** Per node, at the time of its birth, where the model has one. */
  exact: Vector = new Float64Array(0);
  /** The same for `Design.grid`. */
  onGrid: Vector = new Float64Array(0);
  /** Per node in play at the final time. */
  terminal: Vector = new Float64Array(0);
  /** Branches dropped because a formula was not a number or an implicit step failed. */
  broken = 0;
  comparisons = 0;

  constructor(design: Design) {
    this.design = design;
  }

  /** The first node in play at step n. */
  firstAt(n: number): number {
    return this.design.shared ? 0 : this.levels[n];
  }

  /** False if the budget runs out. */
  *grow(): Generator<void, boolean, void> {
    const { euler, start, steps, radius, shared, budget, batch, keys: layout } = this.design;
    const newSet = (): NodeSet => new NodeSet(euler.model.weights, layout, radius);
    let parents = newSet();
    let born = shared ? parents : newSet();
    const [x, next, keys] = [start.slice(), start.slice(), new Float64Array(layout.count)];
    layout.write(start, keys);
    parents.add(start, keys);
    this.record(start, keys, 0);
    this.levels.push(1);
    for (let n = 0; n < steps; n++) {
      if (!shared) born.clear();
      for (let node = this.levels[n]; node < this.levels[n + 1]; node++) {
        parents.read(node - this.firstAt(n), x);
        this.expand(node, n, x, born, next, keys);
        if (this.count > budget) return false;
        if (node % batch === 0) yield;
      }
      this.levels.push(this.count);
      [parents, born] = [born, parents];
      yield;
    }
    this.comparisons = parents.comparisons + (shared ? 0 : born.comparisons);
    this.terminal = new Float64Array(parents.count);
    for (let node = 0; node < parents.count; node++) {
      parents.read(node, x);
      this.terminal[node] = this.usable(euler.model.terminalCost(x, euler.model.horizon.time));
      if (node % (4 * batch) === 0) yield;
    }
    return true;
  }

  private expand(node: number, n: number, x: Vector, born: NodeSet, next: Vector, keys: Vector): void {
    const { euler, controls, keys: layout } = this.design;
    const t = n * euler.step;
    const first = this.firstAt(n + 1);
    this.children = withRoom(this.children, (node + 1) * controls.length);
    this.costs = withRoom(this.costs, (node + 1) * controls.length);
    for (let j = 0; j < controls.length; j++) {
      const landing = euler.advance(x, controls[j], t, next);
      const cost = this.usable(euler.cost(x, controls[j], t, next, landing));
      let child = NO_CHILD;
      if (landing === 'inside' && cost < Infinity) {
        layout.write(next, keys);
        child = born.nearest(next, keys);
        if (child < 0) {
          child = born.add(next, keys);
          this.record(next, keys, (n + 1) * euler.step);
        }
        child += first;
      }
      this.children[node * controls.length + j] = child;
      this.costs[node * controls.length + j] = cost;
    }
  }

  private usable(cost: number): number {
    if (cost > -Infinity) return cost;
    this.broken++;
    return Infinity;
  }

  private record(x: Vector, keys: Vector, t: number): void {
    const { plane, euler, grid } = this.design;
    const node = this.count++;
    this.places = withRoom(this.places, 2 * this.count);
    this.places[2 * node] = plane.place(x, keys, t, 0);
    this.places[2 * node + 1] = plane.place(x, keys, t, 1);
    if (grid) {
      this.onGrid = withRoom(this.onGrid, this.count);
      this.onGrid[node] = grid(x, t);
    }
    if (!euler.model.exactValue) return;
    this.exact = withRoom(this.exact, this.count);
    this.exact[node] = euler.model.exactValue(x, t);
  }
}
