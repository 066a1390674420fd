/**
 * The Bellman update as v(x) = min over u of gain + factor · S[v](foot). With a discount v is V. With a target it
 * is −exp(−V/scale): Kruzhkov's transform less 1, so that 0 stands for "cannot be reached".
 */
import type { Model, Vector } from '../../../model/model';
import { confine } from '../../../numerics/axis';
import { allFinite } from '../../../numerics/dense';
import { bisect } from '../../../numerics/scalar-search';
import { scalesOf } from '../../grid/scales';
import { type Cloud, shepardAverage } from './cloud';
import { isOutside, Stepper } from './stepper';
import { inTarget } from './target';

export interface Move {
  gain: number;
  factor: number;
  /** Embedded; absent if the run ends within the step. */
  foot?: Vector;
}

export class Scheme {
  readonly model: Model;
  readonly cloud: Cloud;
  readonly stepper: Stepper;
  readonly hasTarget: boolean;
  private readonly isEuler: boolean;
  private readonly scale: number;

  constructor(model: Model, cloud: Cloud, step: number, isEuler: boolean) {
    this.model = model;
    this.cloud = cloud;
    this.isEuler = isEuler;
    this.stepper = new Stepper(model, cloud, step, isEuler);
    this.hasTarget = model.horizon.kind === 'target';
    this.scale = this.hasTarget ? scalesOf(model).typicalCost * scalesOf(model).crossingTime : 1;
  }

  encode(value: number): number {
    return this.hasTarget ? -Math.exp(-value / this.scale) : value;
  }

  decode(v: number): number {
    return this.hasTarget ? -this.scale * Math.log(Math.abs(v)) : v;
  }

  moves(x: Vector, controls: Vector[]): Move[] {
    const moves: Move[] = [];
    this.stepper.forEach(x, controls, (_, foot, cost, embedded) =>
      moves.push(this.move(x, foot, cost, embedded)),
    );
    return moves;
  }

  /** S[v]. With no node in reach a target counts as lost; otherwise the nearest node stands in. */
  average(radius: number, values: Vector, z: Vector): number {
    const { tree } = this.cloud;
    const average = shepardAverage(tree, radius, values, z);
    if (!Number.isNaN(average)) return average;
    return this.hasTarget ? 0 : values[tree.nearest(z).index];
  }

  move(x: Vector, foot: Vector, cost: number, embedded?: Vector): Move {
    const { model, hasTarget } = this;
    const { boundary, states, horizon } = model;
    if (!Number.isFinite(cost) || !allFinite(embedded ?? foot)) return this.ending(0, 0, Infinity);
    const along = (share: number): Vector => x.map((entry, k) => entry + share * (foot[k] - entry));
    if (
      !this.isEuler &&
      inTarget(model, foot) &&
      !inTarget(model, x) &&
      !states.some(({ periodic }) => periodic)
    ) {
      const share = bisect((trial) => model.targetMargin!(along(trial)) - 1e-12, 0, 1);
      return this.ending(cost, share, model.terminalCost(along(share), 0));
    }
    let gain = hasTarget ? 0 : cost;
    if (isOutside(model, foot)) {
      if (boundary.kind === 'constraint') return this.ending(0, 0, Infinity);
      const edge = foot.map((entry, k) => confine(states[k], entry));
      if (boundary.kind === 'value') {
        const shares = Array.from(edge, (entry, k) =>
          entry === foot[k] ? 1 : (entry - x[k]) / (foot[k] - x[k]),
        );
        const share = Math.max(0, Math.min(...shares));
        return this.ending(
          cost,
          share,
          boundary.cost(
            along(share).map((entry, k) => confine(states[k], entry)),
            0,
          ),
        );
      }
      if (hasTarget) return this.ending(0, 0, Infinity);
      // V that stayed flat beyond a window would reward leaving it.
      const u = new Float64Array(model.controlCount);
      gain +=
        Math.max(0, model.runningCost(foot, u, 0) - model.runningCost(edge, u, 0) || 0) / horizon.discount;
      embedded = this.cloud.embed(edge);
    }
    const shrunk = this.isEuler ? Math.max(0, 1 - cost / this.scale) : Math.exp(-cost / this.scale);
    return {
      gain,
      factor: hasTarget ? shrunk : this.stepper.decay,
      foot: embedded ?? this.cloud.embed(foot),
    };
  }

  /** The run ends after a share of the step. */
  private ending(cost: number, share: number, finalCost: number): Move {
    return { gain: this.encode(share * cost + this.stepper.decay ** share * finalCost), factor: 0 };
  }
}
