/**
 * The augmented Lagrangian of all constraints but the control's bounds. Each says that some values lie in a
 * convex set, and adds half the squared distance to that set of the values plus a shift, the scaled multiplier.
 */
import type { Condition, Model, Vector } from '../../model/model';
import {
  addScaled,
  dot,
  identity,
  maxNorm,
  multiply,
  norm,
  rowOf,
  transpose,
  zeros,
} from '../../numerics/dense';
import { differenceHessian, differenceJacobian } from '../../numerics/differences';
import type { Matrix } from '../../numerics/matrix-types';
import { wallsOf } from './ending';

/** A constraint on consecutive entries of (z, v) at one node of the mesh. */
interface Term extends Condition {
  first: number;
  scales: Vector;
  /** The values are those entries themselves, less a constant. */
  plain: boolean;
  /** A typical size of the values. */
  size: number;
  discount: number;
  shift: Vector;
}

export interface Scales {
  states: Vector;
  controls: Vector;
  cost: number;
}

const FIRST_STIFFNESS = 100;
const LAST_STIFFNESS = 1e11;

/** The shifted values minus their projection on the set. */
function overshoot({ values, first, scales, shift, radius }: Term, point: Vector): Vector {
  const shifted = values(point.slice(first, first + scales.length));
  addScaled(shifted, 1, shift);
  if (radius === undefined) return shifted.map((value) => Math.max(0, value));
  const length = norm(shifted);
  return shifted.map((value) => (length <= radius ? 0 : value * (1 - radius / length)));
}

export class Penalties {
  private readonly terms: Term[][];
  private readonly scales: Scales;
  private stiffness = FIRST_STIFFNESS;
  private leastStiffness = FIRST_STIFFNESS;
  private lastMiss = Infinity;

  constructor(nodeCount: number, scales: Scales) {
    this.terms = Array.from({ length: nodeCount }, () => []);
    this.scales = scales;
  }

  get exhausted(): boolean {
    return this.stiffness > LAST_STIFFNESS;
  }

  /** `near` is a state at which the condition's slope is typical. */
  addCondition(node: number, condition: Condition, near: Vector, discount: number): void {
    const scales = this.scales.states;
    const J = differenceJacobian(condition.values, near, scales);
    const reach = norm(J.data.map((slope, k) => slope * scales[k % J.cols]));
    const size = Math.max(reach, maxNorm(condition.values(near))) || 1;
    this.terms[node].push({
      ...condition,
      first: 0,
      scales,
      plain: false,
      size,
      discount,
      shift: new Float64Array(J.rows),
    });
  }

  /**
   * Keeps the state off the walls by a share of the box, unless the start itself is nearer. With `ahead` it keeps
   * that state there instead: a function of (z, v) with entries of these sizes.
   */
  addWalls(
    node: number,
    model: Model,
    margin: number,
    start: Vector,
    discount: number,
    ahead?: { stateAt(point: Vector): Vector; sizes: Vector },
  ): void {
    for (const i of wallsOf(model)) {
      const { min, max } = model.states[i];
      const gap = margin * (max - min);
      const [low, high] = [
        Math.min(min + gap, Math.max(min, start[i])),
        Math.max(max - gap, Math.min(max, start[i])),
      ];
      const [center, radius] = [(low + high) / 2, (high - low) / 2];
      if (!ahead) {
        this.addBall(node, i, [center], radius, discount);
        continue;
      }
      const values = (point: Vector): Vector => Float64Array.of(ahead.stateAt(point)[i] - center);
      const shift = new Float64Array(1);
      this.terms[node].push({
        values,
        radius,
        first: 0,
        scales: ahead.sizes,
        plain: false,
        size: radius,
        discount,
        shift,
      });
    }
  }

  addBall(node: number, first: number, center: number[], radius: number, discount: number): void {
    const shift = new Float64Array(center.length);
    const values = (entries: Vector): Vector => entries.map((value, j) => value - center[j]);
    this.terms[node].push({
      values,
      radius,
      first,
      scales: shift.slice(),
      plain: true,
      size: radius,
      discount,
      shift,
    });
  }

  cost(node: number, point: Vector): number {
    let sum = 0;
    for (const term of this.terms[node]) sum += (this.weightOf(term) * norm(overshoot(term, point)) ** 2) / 2;
    return sum;
  }

  /** Adds the first and second derivatives by the point. */
  expand(node: number, point: Vector, gradient: Vector, hessian: Matrix): void {
    for (const term of this.terms[node]) {
      const { first, scales, values, radius, plain } = term;
      const beyond = overshoot(term, point);
      const distance = norm(beyond);
      if (distance === 0 && radius !== 0) continue;
      const x = point.slice(first, first + scales.length);
      const J = plain ? identity(x.length) : differenceJacobian(values, x, scales);
      const local = multiply(transpose(J), multiply(curvatureOfDistance(beyond, radius), J));
      if (!plain) addScaled(local.data, 1, differenceHessian((y) => dot(beyond, values(y)), x, scales).data);
      const weight = this.weightOf(term);
      beyond.forEach((value, r) =>
        addScaled(gradient.subarray(first, first + x.length), weight * value, rowOf(J, r)),
      );
      x.forEach((_, i) =>
        addScaled(rowOf(hessian, first + i).subarray(first, first + x.length), weight, rowOf(local, i)),
      );
    }
  }

  /** Moves the multipliers, and returns the largest relative miss. Slow progress of a solved round stiffens the penalty. */
  update(points: Vector[], solved: boolean = true): number {
    let miss = 0;
    this.terms.forEach((terms, node) => {
      for (const term of terms) {
        const shift = overshoot(term, points[node]);
        // Far into a discounted future the cost hardly sees a wall.
        const care = term.plain || node < points.length - 1 ? Math.max(Math.sqrt(term.discount), 0.01) : 1;
        miss = Math.max(miss, (care * norm(shift.map((value, r) => value - term.shift[r]))) / term.size);
        term.shift = shift;
      }
    });
    if (solved && miss > Math.max(0.1 * this.lastMiss, 1e-7)) {
      this.stiffness *= 10;
      for (const term of this.terms.flat()) term.shift = term.shift.map((value) => value / 10);
    }
    this.lastMiss = miss;
    return miss;
  }

  /** Before the first round only. */
  stiffen(factor: number): void {
    this.leastStiffness = this.stiffness *= factor;
  }

  /** Takes over the multipliers at the end of a solved problem with the same ending. */
  inherit(earlier: Penalties): void {
    this.stiffness = Math.max(earlier.leastStiffness, Math.min(earlier.stiffness, 100 * FIRST_STIFFNESS));
    this.leastStiffness = earlier.leastStiffness;
    this.terms.at(-1)!.forEach((term, k) => {
      const old = earlier.terms.at(-1)![k];
      if (!term.plain)
        term.shift = old.shift.map((value) => (value * earlier.weightOf(old)) / this.weightOf(term));
    });
  }

  private weightOf({ size, discount }: Term): number {
    return (this.stiffness * this.scales.cost * discount) / size ** 2;
  }
}

/** The Hessian of half the squared distance to the set, at a point outside it. */
function curvatureOfDistance(beyond: Vector, radius: number | undefined): Matrix {
  if (!radius) return identity(beyond.length);
  const distance = norm(beyond);
  const across = distance / (distance + radius);
  const M = zeros(beyond.length);
  beyond.forEach((a, i) =>
    beyond.forEach(
      (b, j) => (M.data[i * M.cols + j] = (i === j ? across : 0) + ((1 - across) * a * b) / distance ** 2),
    ),
  );
  return M;
}
