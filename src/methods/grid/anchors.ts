/**
 * Nodes whose value is given rather than computed: the edge of the box, the target, the obstacle, and, without a
 * discount, the places where the system can rest for free.
 */
import { admit, restControl } from '../../model/controls';
import { findEquilibrium } from '../../model/equilibrium';
import type { Model, Vector } from '../../model/model';
import { displacement } from '../../numerics/axis';
import type { Grid } from '../../numerics/grid';
import type { quadraticApproximation } from '../riccati/quadratic';
import { SolverFailure } from '../solution';
import type { GameQuadratic } from './game-quadratic';
import { blockedNodes } from './obstacle';
import { scalesOf, velocity } from './scales';
import { chargesDisturbances } from './uncertainty';

export type Quadratic = NonNullable<ReturnType<typeof quadraticApproximation>>;

export interface Anchors {
  /** V at the node, or NaN where it is to be computed. */
  values: Float64Array;
  /** The target has no inside that the grid can see. */
  thinTarget: boolean;
  /** The target holds no node, and its nearest ones stand in for it. */
  widenedTarget: boolean;
  /** Where the quadratic approximation is below this, it is used in place of the grid. */
  quadraticLevel: number;
  /** 1 at the nodes that stand for the obstacle. */
  blocked?: Uint8Array;
}

/** The most cells that the quadratic patch reaches from the equilibrium, by dimension. */
const PATCH_CELLS = [10, 10, 4, 3];
/** The share by which the quadratic may miss the Bellman equation inside the patch. */
const PATCH_RESIDUAL = 0.02;

function neighbours(grid: Grid, node: number): number[] {
  return grid.strides.flatMap((stride, k) => {
    const index = grid.indexOn(k, node);
    return [...(index > 0 ? [node - stride] : []), ...(index < grid.counts[k] - 1 ? [node + stride] : [])];
  });
}

function anchorTarget(model: Model, grid: Grid, anchors: Anchors, margin: (x: Vector) => number): void {
  const margins = grid.tabulate(margin);
  const closest = margins.reduce((best, value, node) => (value < margins[best] ? node : best), 0);
  const rise = Math.max(...neighbours(grid, closest).map((node) => margins[node] - margins[closest]));
  const slack = 1e-9 * rise;
  anchors.thinTarget = margins[closest] >= -slack;
  anchors.widenedTarget = margins[closest] > slack;
  if (anchors.widenedTarget && margins[closest] > grid.dimension * rise) {
    throw new SolverFailure('The target has no point in the box. Widen the box, or move the target into it.');
  }
  const level = Math.max(margins[closest], 0) + slack;
  const x = new Float64Array(grid.dimension);
  margins.forEach((value, node) => {
    if (value <= level) anchors.values[node] = model.terminalCost(grid.point(node, x), 0);
  });
}

/** Whether a function that is never negative has a zero within a cell of `start`, by compass search. */
function hasZeroNear(f: (x: Vector) => number, start: Vector, spacing: number[], zero: number): boolean {
  const isNear = (x: Vector): boolean => spacing.every((h, k) => Math.abs(x[k] - start[k]) < 0.9 * h);
  let x = start;
  let least = f(x);
  for (let share = 0.5, moves = 0; least > zero && share > 1e-7 && moves < 400; moves++) {
    const tries = spacing.flatMap((h, k) => [x.with(k, x[k] - share * h), x.with(k, x[k] + share * h)]);
    const better = tries.find((trial) => isNear(trial) && f(trial) < least);
    if (better) least = f((x = better));
    else share /= 2;
  }
  return least <= zero;
}

/** The share of the box, squared, by which noise spreads the state in one crossing time. */
function spreadAt(model: Model, x: Vector, u: Vector): number {
  const { noise, states } = model;
  if (!noise) return 0;
  const sigma = new Float64Array(x.length * noise.count);
  noise.matrix(x, u, 0, sigma);
  const width = (i: number): number => states[(i / noise.count) | 0].max - states[(i / noise.count) | 0].min;
  return scalesOf(model).crossingTime * sigma.reduce((sum, entry, i) => sum + (entry / width(i)) ** 2, 0);
}

/** There may be several, or a whole line of them: the default equilibrium alone would give too high a V. */
function freeRestNodes(model: Model, grid: Grid, control: Vector): number[] {
  const { typicalCost, crossingTime } = scalesOf(model);
  const f = new Float64Array(grid.dimension);
  const unrest = (x: Vector): number => {
    velocity(model, x, control, 0, f);
    let sum = Math.abs(model.runningCost(x, control, 0)) / (typicalCost || 1) + spreadAt(model, x, control);
    for (let k = 0; k < f.length; k++) {
      sum += ((f[k] * crossingTime) / (model.states[k].max - model.states[k].min)) ** 2;
    }
    return sum;
  };
  const table = grid.tabulate(unrest);
  const found: number[] = [];
  table.forEach((value, node) => {
    if (!(value < 0.1) || table[node - 1] < value || table[node + 1] < value) return;
    const around = neighbours(grid, node).map((other) => table[other]);
    if (value > Math.min(...around) || value > 0.5 * Math.max(...around)) return;
    if (hasZeroNear(unrest, grid.point(node, f.slice()), grid.spacing, 1e-6 * value + 1e-20))
      found.push(node);
  });
  return found;
}

/**
 * Near the equilibrium V is as small as the scheme's error, but the Riccati quadratic is accurate there.
 * This is its largest sublevel set within a few cells where it obeys the bounds and the Bellman equation.
 */
function quadraticLevel(
  model: Model,
  grid: Grid,
  quadratic: Pick<Quadratic, 'equilibrium' | 'value' | 'control'>,
): number {
  const centre = quadratic.equilibrium.state;
  const cells = Math.min(PATCH_CELLS[grid.dimension - 1], Math.min(...grid.counts) / 8);
  const u = new Float64Array(model.controlCount);
  const f = new Float64Array(grid.dimension);
  const nearby: { value: number; cost: number; residual: number }[] = [];
  const excluded = grid.tabulate((x) => {
    let distance = 0;
    for (let k = 0; k < x.length; k++) {
      distance = Math.max(distance, Math.abs(displacement(grid.axes[k], centre[k], x[k])) / grid.spacing[k]);
    }
    if (distance > cells + 1.5) return Infinity;
    const value = quadratic.value(x);
    quadratic.control(x, u);
    const wanted = u.slice();
    admit(model.controls, u);
    const inBox = model.states.every((axis, k) => axis.periodic || (x[k] > axis.min && x[k] < axis.max));
    if (distance > cells || !inBox || u.some((entry, j) => entry !== wanted[j])) return value;
    velocity(model, x, u, 0, f);
    const along = (time: number): number => quadratic.value(x.map((entry, k) => entry + time * f[k]));
    const change = model.discrete ? along(1) - value : (along(1e-4) - along(-1e-4)) / 2e-4;
    const cost = model.runningCost(x, u, 0);
    nearby.push({ value, cost, residual: Math.abs(cost + change) });
    return Infinity;
  });
  const rate = nearby.reduce((sum, p) => sum + p.cost, 0) / nearby.reduce((sum, p) => sum + p.value, 0);
  const missed = nearby.filter(
    (p) => !(p.residual <= PATCH_RESIDUAL * Math.max(p.cost, rate * p.value) + 1e-14),
  );
  const level = missed.reduce(
    (least, p) => Math.min(least, p.value),
    excluded.reduce((a, b) => Math.min(a, b)),
  );
  return Number.isFinite(level) ? level : 0;
}

function anchorRestPoints(
  model: Model,
  grid: Grid,
  anchors: Anchors,
  quadratic?: Quadratic,
  saddle?: GameQuadratic,
): void {
  const { typicalCost, lowestCost } = scalesOf(model);
  const canLeave = model.boundary.kind === 'value' || model.obstacle?.cost !== undefined;
  if (!chargesDisturbances(model)) return;
  // Where the cost can be negative, resting for free need not be best.
  if (canLeave && ((lowestCost < 0 && !model.disturbances) || anchors.values.some((value) => value < 0)))
    return;
  const rest = findEquilibrium(model);
  const restsFree =
    rest !== undefined &&
    grid.contains(rest.state) &&
    spreadAt(model, rest.state, rest.control) <= 1e-12 &&
    Math.abs(model.runningCost(rest.state, rest.control, 0)) <= 1e-9 * (typicalCost || 1);
  const nodes = freeRestNodes(model, grid, restsFree ? rest.control : restControl(model.controls));
  if (restsFree) nodes.push(grid.nearestNode(rest.state));
  const free = nodes.filter((node) => !anchors.blocked?.[node]);
  if (free.length === 0 && !canLeave) {
    throw new SolverFailure(
      'Without a discount the cost stays finite only if the system can rest somewhere at no cost, and the ' +
        'box holds no such point. Add a discount, or use a finite horizon.',
    );
  }
  for (const node of free) anchors.values[node] = 0;
  const patch = saddle ?? quadratic;
  if (!restsFree || !patch) return;

  anchors.quadraticLevel = quadraticLevel(saddle?.opposed ?? model, grid, patch);
  grid.tabulate(patch.value).forEach((value, node) => {
    if (value < anchors.quadraticLevel) anchors.values[node] = value;
  });
}

export function anchorsOf(model: Model, grid: Grid, quadratic?: Quadratic, saddle?: GameQuadratic): Anchors {
  const { boundary, horizon, targetMargin, obstacle } = model;
  // A map that lands on the edge has not left the box.
  const pinsEdge = boundary.kind === 'value' && !model.discrete;
  const values = pinsEdge
    ? grid.tabulate((x, node) => (grid.isOnEdge(node) ? boundary.cost(x, 0) : NaN))
    : new Float64Array(grid.size).fill(NaN);
  const anchors: Anchors = { values, thinTarget: false, widenedTarget: false, quadraticLevel: -Infinity };
  if (targetMargin) anchorTarget(model, grid, anchors, targetMargin);
  if (obstacle) {
    const x = new Float64Array(grid.dimension);
    anchors.blocked = blockedNodes(obstacle, grid);
    anchors.blocked.forEach((isBlocked, node) => {
      if (isBlocked) values[node] = obstacle.cost?.(grid.point(node, x)) ?? Infinity;
    });
  }
  if (horizon.kind === 'infinite' && horizon.discount === 0)
    anchorRestPoints(model, grid, anchors, quadratic, saddle);
  return anchors;
}
