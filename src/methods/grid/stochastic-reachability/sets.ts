/** The target and the safe set, as functions that are positive inside, and as weights on the nodes. */
import { compileScalar } from '../../../model/compile';
import type { Model, Vector } from '../../../model/model';
import { marginOf } from '../../../model/target';
import { clamp } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import { goalOf, type ReachOptions } from './options';

export type Depth = (x: Vector) => number;

/** Testing a diffusion only every h is like moving a barrier away by this times σ√h (Broadie, Glasserman and Kou, 1997). */
const OVERSHOOT = 0.5826;
/** Per axis of a cell, by dimension. */
const SUBSAMPLES = [32, 8, 4];
const ON_RIM = 1e-9;

export function targetDepth(model: Model): Depth {
  const margin = compileScalar('x', marginOf(goalOf(model)!));
  return (x) => -margin(x);
}

function slopesOf(depth: Depth, x: Vector, grid: Grid, slopes: Vector): Vector {
  const here = depth(x);
  for (let k = 0; k < x.length; k++) {
    const [kept, nudge] = [x[k], 1e-4 * grid.spacing[k]];
    x[k] += nudge;
    slopes[k] = (depth(x) - here) / nudge;
    x[k] = kept;
  }
  return slopes;
}

/** Given a `step`, the set shrinks by what the noisiest control would miss between two tests. */
export function safeDepth(model: Model, grid: Grid, controls: Vector[], step?: number): Depth | undefined {
  const { obstacle, boundary, states, horizon } = model;
  if (!obstacle && boundary.kind === 'window') return undefined;
  const plain: Depth = (x) => {
    let least = obstacle?.margin(x) ?? Infinity;
    for (let k = 0; boundary.kind === 'value' && k < x.length; k++) {
      if (!states[k].periodic) least = Math.min(least, x[k] - states[k].min, states[k].max - x[k]);
    }
    return least;
  };
  if (!step) return plain;
  const { count, matrix } = model.noise!;
  const [slopes, sigma] = [new Float64Array(states.length), new Float64Array(states.length * count)];
  return (x) => {
    slopesOf(plain, x, grid, slopes);
    let most = 0;
    for (const u of controls) {
      matrix(x, u, horizon.time / 2, sigma);
      let variance = 0;
      for (let source = 0; source < count; source++) {
        let across = 0;
        for (let k = 0; k < x.length; k++) across += slopes[k] * sigma[k * count + source];
        variance += across * across;
      }
      most = Math.max(most, variance);
    }
    return plain(x) - OVERSHOOT * Math.sqrt(step * most);
  };
}

/** How far each node belongs to the open set, from 0 to 1. A ramp takes depth over slope as the distance to the rim. */
export function membership(depth: Depth, grid: Grid, { ramp, indicators }: ReachOptions): Float32Array {
  const [slopes, point] = [new Float64Array(grid.dimension), new Float64Array(grid.dimension)];
  const perAxis = SUBSAMPLES[grid.dimension - 1];
  const total = perAxis ** grid.dimension;
  const shareOfCell = (x: Vector): number => {
    let inside = 0;
    for (let sample = 0; sample < total; sample++) {
      for (let k = 0, rest = sample; k < x.length; k++, rest = (rest / perAxis) | 0) {
        point[k] = x[k] + grid.spacing[k] * (((rest % perAxis) + 0.5) / perAxis - 0.5);
      }
      if (depth(point) > 0) inside++;
    }
    return inside / total;
  };
  const weights = grid.tabulate((x) => {
    const here = depth(x);
    slopesOf(depth, x, grid, slopes);
    const perCell = slopes.reduce((sum, slope, k) => sum + Math.abs(slope) * grid.spacing[k], 0);
    const isInside = here > ON_RIM * perCell;
    if (ramp > 0) return isInside ? clamp(here / Math.hypot(...slopes) / ramp, 0, 1) : 0;
    return indicators === 'nodal' || Math.abs(here) > 2 * perCell ? Number(isInside) : shareOfCell(x);
  });
  return Float32Array.from(weights);
}
