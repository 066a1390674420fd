/** Where the path x + s·kick + s²·drift of one step, 0 < s ≤ 1, first meets a target, an obstacle or an exit. */
import type { Model, Vector } from '../../model/model';
import { confine } from '../../numerics/axis';
import type { Grid } from '../../numerics/grid';
import { PROBES_PER_CELL } from './obstacle';

const MOST_PROBES = 32;
const BISECTIONS = 5;
const SHORTEST = 1e-6;

/** The number of cells, counted along the axes, from each node to the nearest one whose value is given. */
function clearances(grid: Grid, given: Vector): Vector {
  const cells = given.map((value) => (Number.isNaN(value) ? Infinity : 0));
  grid.strides.forEach((stride, k) => {
    const count = grid.counts[k];
    const length = grid.axes[k].periodic ? 2 * count : count;
    for (let first = 0; first < grid.size; first++) {
      if (grid.indexOn(k, first) > 0) continue;
      const pass = (from: number, to: number): void => {
        const node = first + (to % count) * stride;
        cells[node] = Math.min(cells[node], cells[first + (from % count) * stride] + 1);
      };
      for (let i = 1; i < length; i++) pass(i - 1, i);
      for (let i = length - 1; i > 0; i--) pass(i, i - 1);
    }
  });
  return cells;
}

export class Stops {
  private readonly model: Model;
  private readonly grid: Grid;
  private readonly clearances?: Vector;
  private readonly exits: boolean;
  private readonly origin: Vector;
  private readonly point: Vector;
  /** A path of fewer cells than this meets nothing. */
  private free = Infinity;
  private startMargin = 0;

  constructor(model: Model, grid: Grid, given: Vector) {
    this.model = model;
    this.grid = grid;
    this.exits = model.boundary.kind === 'value' && !model.discrete;
    if (this.exits || model.targetMargin || model.obstacle) this.clearances = clearances(grid, given);
    this.origin = new Float64Array(grid.dimension);
    this.point = new Float64Array(grid.dimension);
  }

  moveTo(x: Vector): void {
    const { grid, clearances: cells } = this;
    if (!cells) return;
    this.origin.set(x);
    this.point.set(x);
    this.startMargin = this.margin();
    const isInside = grid.contains(x) && !this.model.discrete;
    const free = isInside ? cells[grid.nearestNode(x)] - 2 * grid.dimension : 0;
    this.free = this.startMargin > 0 ? free : Infinity;
  }

  /** The s of the first contact, or Infinity. A map jumps, so that only its end counts. */
  find(drift: Vector, kick: Vector): number {
    if (this.free === Infinity) return Infinity;
    const { grid, model } = this;
    let cells = 0;
    for (let k = 0; k < drift.length; k++)
      cells += (Math.abs(drift[k]) + Math.abs(kick[k])) / grid.spacing[k];
    if (!(cells >= this.free)) return Infinity;
    if (model.discrete) return this.marginAt(1, drift, kick) <= 0 ? 1 : Infinity;

    // The box is convex, so its sides cannot be jumped.
    const perCell =
      model.obstacle && !model.noise ? PROBES_PER_CELL : model.obstacle || model.targetMargin ? 1 : 0;
    const probes = Math.min(Math.ceil(perCell * cells) || 1, MOST_PROBES);
    let [near, nearMargin] = [0, this.startMargin];
    for (let probe = 1; probe <= probes; probe++) {
      let far = model.noise ? probe / probes : Math.sqrt(probe / probes);
      let farMargin = this.marginAt(far, drift, kick);
      if (!(farMargin <= 0)) {
        near = far;
        nearMargin = farMargin;
        continue;
      }
      for (let step = 0; step < BISECTIONS; step++) {
        const middle = (near + far) / 2;
        const margin = this.marginAt(middle, drift, kick);
        if (margin <= 0) [far, farMargin] = [middle, margin];
        else [near, nearMargin] = [middle, margin];
      }
      const contact = Math.max(
        SHORTEST,
        near + ((far - near) * nearMargin) / (nearMargin - farMargin) || far,
      );
      this.marginAt(contact, drift, kick);
      return contact;
    }
    return Infinity;
  }

  /** What is paid at the contact last found. */
  cost(t: number): number {
    const { model, point } = this;
    const { obstacle, targetMargin, boundary } = model;
    const [toTarget, toExit] = [targetMargin?.(point) ?? Infinity, this.depth()];
    if (obstacle && obstacle.margin(point) <= Math.min(Math.max(toTarget, 0), toExit)) {
      return obstacle.cost?.(point) ?? Infinity;
    }
    return boundary.kind === 'value' && toExit < toTarget
      ? boundary.cost(point, t)
      : model.terminalCost(point, t);
  }

  private marginAt(s: number, drift: Vector, kick: Vector): number {
    const { point, origin, grid } = this;
    for (let k = 0; k < point.length; k++) {
      point[k] = origin[k] + s * (kick[k] + s * drift[k]);
      if (grid.axes[k].periodic) point[k] = confine(grid.axes[k], point[k]);
    }
    return this.margin();
  }

  private margin(): number {
    const { model, point } = this;
    return Math.min(
      model.targetMargin?.(point) ?? Infinity,
      model.obstacle?.margin(point) ?? Infinity,
      this.depth(),
    );
  }

  private depth(): number {
    const { grid, point } = this;
    let least = Infinity;
    for (let k = 0; this.exits && k < point.length; k++) {
      const { min, max, periodic } = grid.axes[k];
      if (!periodic) least = Math.min(least, point[k] - min, max - point[k]);
    }
    return least;
  }
}
