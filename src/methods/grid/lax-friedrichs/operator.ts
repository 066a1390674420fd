/**
 * The local Lax-Friedrichs operator of Kunisch and Xie (2005): with s the time to go,
 * V_s = -λV + H(x, (p⁺ + p⁻)/2) + Σ α_i (p_i⁺ - p_i⁻)/2, where α_i is the largest |∂H/∂p_i| between p_i⁻ and p_i⁺.
 */
import { describePoint } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import type { Solver } from '../../method';
import { SolverFailure } from '../../solution';
import type { Tracker } from '../tracker';
import { type NodalHamiltonian, nodalHamiltonian } from './nodal-hamiltonian';
import type { LaxFriedrichsOptions } from './options';
import { oneSidedSlopes } from './slopes';

/** Where H is not concave, the widest gap between p⁻ and p⁺ is cut into this many parts, and others in proportion. */
const MOST_PARTS = 16;
/** Slopes that agree to this share have the speed of their mean. */
const STRAIGHT = 1e-4;
const WORK_PER_BATCH = 5000;

export class Operator {
  private readonly model: Model;
  private readonly grid: Grid;
  private readonly options: LaxFriedrichsOptions;
  private readonly hamiltonian: NodalHamiltonian;
  private readonly backward: Float64Array[];
  private readonly forward: Float64Array[];
  private readonly steepest: Vector;
  private readonly speeds: Vector;
  private readonly p: Vector;
  private readonly velocity: Vector;

  constructor(model: Model, grid: Grid, options: LaxFriedrichsOptions) {
    [this.model, this.grid, this.options] = [model, grid, options];
    this.hamiltonian = nodalHamiltonian(model, grid);
    [this.backward, this.forward] = [0, 1].map(() => grid.axes.map(() => new Float64Array(grid.size)));
    [this.steepest, this.speeds, this.p, this.velocity] = [0, 1, 2, 3].map(
      () => new Float64Array(grid.dimension),
    );
  }

  /** Writes V_s. Returns the largest λ + Σ α_i / Δx_i: a stable step is at most its inverse. */
  *apply(values: Float64Array, t: number, change: Float64Array, tracker: Tracker): Solver<number> {
    const { grid, hamiltonian, backward, forward } = this;
    for (let k = 0; k < grid.dimension; k++) {
      oneSidedSlopes(grid, k, this.options, values, backward[k], forward[k]);
      if (!hamiltonian.isConcave)
        this.steepest[k] = forward[k].reduce((most, slope) => Math.max(most, Math.abs(slope)), 0);
    }
    const batch = Math.ceil(WORK_PER_BATCH / hamiltonian.work);
    let rate = 0;
    for (let first = 0; first < grid.size; first += batch) {
      const end = Math.min(first + batch, grid.size);
      rate = Math.max(rate, this.applyTo(first, end, values, t, change));
      if (tracker.isDue((end - first) * hamiltonian.work * (1 + 2 * grid.dimension))) yield tracker.progress;
    }
    return rate + this.model.horizon.discount;
  }

  private applyTo(first: number, end: number, values: Float64Array, t: number, change: Float64Array): number {
    const { grid, hamiltonian, backward, forward, p, velocity, steepest } = this;
    const { discount } = this.model.horizon;
    let fastest = 0;
    for (let node = first; node < end; node++) {
      hamiltonian.moveTo(node, t);
      for (let k = 0; k < p.length; k++) p[k] = (backward[k][node] + forward[k][node]) / 2;
      let sum = hamiltonian.at(p, velocity) - discount * values[node];
      let rate = 0;
      for (let k = 0; k < p.length; k++) this.speeds[k] = Math.abs(velocity[k]);
      for (let k = 0; k < p.length; k++) {
        const mean = p[k];
        const gap = forward[k][node] - backward[k][node];
        const parts =
          steepest[k] > 0
            ? Math.min(Math.ceil((MOST_PARTS * Math.abs(gap)) / (2 * steepest[k])) || 1, MOST_PARTS)
            : 1;
        let speed = this.speeds[k];
        const isStraight = Math.abs(gap) <= STRAIGHT * Math.abs(mean);
        for (let part = 0; part <= parts && !isStraight; part++) {
          p[k] = mean + gap * (part / parts - 0.5);
          hamiltonian.at(p, velocity);
          speed = Math.max(speed, Math.abs(velocity[k]));
        }
        p[k] = mean;
        sum += (speed * gap) / 2;
        rate += speed / grid.spacing[k];
      }
      if (!Number.isFinite(sum)) throw this.failureAt(node);
      change[node] = sum;
      if (rate > fastest) fastest = rate;
    }
    return fastest;
  }

  private failureAt(node: number): SolverFailure {
    const where = describePoint(this.model.states, this.grid.point(node, this.p));
    return new SolverFailure(
      `The Hamiltonian is not finite at ${where}. Check the dynamics and the costs there, and give the controls bounds.`,
    );
  }
}
