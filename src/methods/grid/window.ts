/**
 * What lies beyond the box. A box that is only a window gets a margin of further nodes; beyond those V is
 * made to keep growing, because a flat continuation would reward the controller for leaving.
 */
import { restControl } from '../../model/controls';
import type { Model, Vector } from '../../model/model';
import { type Axis, clamp, confine, linspace } from '../../numerics/axis';
import { Grid } from '../../numerics/grid';
import type { Quadratic } from './anchors';
import type { Exterior } from './bracket';
import type { Encoding } from './encoding';
import { perAxis } from './options';
import { controlSamples, probePoints, scalesOf, velocity } from './scales';

/** Going one box width through a wall costs this many crossings of the box. */
const WALL_PRICE = 1000;

function isDefinedOn(model: Model, axes: Axis[], axis: number, from: number, to: number): boolean {
  const { controlBox } = scalesOf(model);
  const u = Float64Array.from(controlBox, ({ min, max }) => min + 0.6 * (max - min));
  const f = new Float64Array(model.stateCount);
  const sigma = new Float64Array(model.stateCount * (model.noise?.count ?? 0));
  const stops = linspace(from, to, 9);
  // A pole between two probes would go unseen, and its favourite place is 0.
  if (from * to < 0) stops[1] = 0;
  return probePoints(axes).every((x, probe) => {
    x[axis] = stops[probe % stops.length];
    model.dynamics(x, u, 0, f);
    model.noise?.matrix(x, u, 0, sigma);
    return [...f, ...sigma, model.runningCost(x, u, 0), model.terminalCost(x, 0)].every(Number.isFinite);
  });
}

/** The grid over the box, widened on every side where the formulas still make sense. */
export function gridWithMargin(model: Model, nodes: number[], margin: number): Grid {
  const axes = model.states.map((axis) => ({ ...axis }));
  const counts = [...nodes];
  axes.forEach((axis, k) => {
    const cells =
      model.boundary.kind === 'window' && !axis.periodic ? Math.round(margin * (nodes[k] - 1)) : 0;
    const width = (cells * (axis.max - axis.min)) / (nodes[k] - 1);
    for (const end of cells > 0 ? (['min', 'max'] as const) : []) {
      const further = axis[end] + (end === 'min' ? -width : width);
      if (!isDefinedOn(model, axes, k, axis[end], further)) continue;
      axis[end] = further;
      counts[k] += cells;
    }
  });
  return new Grid(axes, counts);
}

interface Walls {
  /** Of going one box width through a wall. */
  price: number;
  /** Tried for turning away from a wall. */
  controls: Vector[];
  sides: { k: number; outward: number; width: number }[];
}

/**
 * Where the formulas stop making sense just beyond a side of the box, such as at zero capital, the problem
 * cannot go on there. Crossing that side is made dear, unless no control can avoid it.
 */
export function wallsOf(model: Model, grid: Grid): Walls {
  const { controlBox, highestCost, lowestCost, finalCost, crossingTime } = scalesOf(model);
  const price = WALL_PRICE * ((highestCost - lowestCost) * crossingTime + finalCost);
  const controls = controlSamples(model, controlBox, perAxis(5, model.controlCount));
  const sides = grid.axes.flatMap(({ min, max, periodic }, k) =>
    [-1, 1].flatMap((outward) => {
      const from = outward < 0 ? min : max;
      const isOpen =
        periodic || isDefinedOn(model, model.states, k, from, from + 0.1 * outward * (max - min));
      return isOpen ? [] : [{ k, outward, width: max - min }];
    }),
  );
  return { price, controls, sides };
}

function walls(model: Model, grid: Grid): (foot: Vector, edge: Vector) => number {
  const { price, controls, sides } = wallsOf(model, grid);
  const f = new Float64Array(grid.dimension);
  return (foot, edge) => {
    let cost = 0;
    for (const { k, outward, width } of sides) {
      const depth = outward * (foot[k] - edge[k]);
      const isAvoidable = depth > 0 && controls.some((u) => outward * velocity(model, edge, u, 0, f)[k] <= 0);
      if (isAvoidable) cost += (price * depth) / width;
    }
    return cost;
  };
}

/** With noise a wall is charged for the drift alone: no control could keep every branch from it. */
export function wallToll(model: Model, grid: Grid): ((x: Vector, drift: Vector) => number) | undefined {
  if (model.boundary.kind !== 'window' || wallsOf(model, grid).sides.length === 0) return undefined;
  const wallCost = walls(model, grid);
  const [foot, edge] = [new Float64Array(grid.dimension), new Float64Array(grid.dimension)];
  return (x, drift) => {
    for (let k = 0; k < x.length; k++) {
      foot[k] = x[k] + drift[k];
      edge[k] = confine(grid.axes[k], foot[k]);
    }
    return wallCost(foot, edge);
  };
}

/** For how long a higher running cost beyond the grid is felt. */
export const memoryOf = (model: Model): number =>
  Math.min(scalesOf(model).crossingTime, 1 / model.horizon.discount);

function beyondEdge(
  model: Model,
  grid: Grid,
  encoding: Encoding,
  quadratic?: Pick<Quadratic, 'value'>,
): Exterior {
  const { boundary, horizon } = model;
  const edge = new Float64Array(grid.dimension);
  const nearestTo = (foot: Vector): Vector => {
    for (let k = 0; k < edge.length; k++) {
      const { periodic, min, max } = grid.axes[k];
      edge[k] = periodic ? foot[k] : clamp(foot[k], min, max);
    }
    return edge;
  };
  if (boundary.kind === 'value') {
    const exitPoint = (foot: Vector): Vector => (model.discrete ? foot : nearestTo(foot));
    return { keep: 0, extra: (foot, t) => encoding.encode(boundary.cost(exitPoint(foot), t)) };
  }
  if (boundary.kind === 'constraint' || encoding.kruzhkovScale)
    return { keep: 0, extra: () => encoding.ceiling };

  const wallCost = model.noise ? (): number => 0 : walls(model, grid);
  if (horizon.kind === 'finite') {
    const mirrored = new Float64Array(grid.dimension);
    // Mirrored, an obstacle's penalty would become a prize.
    const leastRise = model.obstacle ? 0 : -Infinity;
    const linearContinuation: Exterior['extra'] = (foot, _t, values) => {
      nearestTo(foot);
      for (let k = 0; k < edge.length; k++) mirrored[k] = 2 * edge[k] - foot[k];
      const rise = grid.interpolate(values, edge) - grid.interpolate(values, mirrored);
      return Math.max(rise, leastRise) + wallCost(foot, edge);
    };
    return { keep: 1, extra: linearContinuation };
  }

  // An iteration that extrapolates its own values can run away, so the slope comes from elsewhere.
  const rest = restControl(model.controls);
  const memory = memoryOf(model);
  const growth = (foot: Vector): number => {
    nearestTo(foot);
    const ofCost = memory * (model.runningCost(foot, rest, 0) - model.runningCost(edge, rest, 0));
    const ofQuadratic = quadratic ? quadratic.value(foot) - quadratic.value(edge) : 0;
    return Math.max(0, ofCost || 0, ofQuadratic, wallCost(foot, edge));
  };
  return { keep: 1, extra: growth };
}

export function exteriorOf(
  model: Model,
  grid: Grid,
  encoding: Encoding,
  quadratic?: Pick<Quadratic, 'value'>,
): Exterior {
  const beyond = beyondEdge(model, grid, encoding, quadratic);
  const { targetMargin } = model;
  if (!targetMargin || beyond.keep === 1) return beyond;
  // A step that leaves the box through the target has arrived.
  const arrives = (foot: Vector): boolean =>
    targetMargin(foot.map((entry, k) => confine(grid.axes[k], entry))) <= 0;
  return {
    keep: 0,
    extra: (foot, t, values) =>
      arrives(foot) ? encoding.encode(model.terminalCost(foot, t)) : beyond.extra(foot, t, values),
  };
}
