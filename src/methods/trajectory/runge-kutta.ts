/** One step of a diagonally implicit or explicit Runge–Kutta scheme, and its exact adjoint. */
import type { Vector } from '../../model/model';
import { BandedLu } from '../../numerics/banded-lu';
import { addScaled, dot } from '../../numerics/dense';
import type { SparsePattern } from '../../numerics/matrix-types';
import { addTransposed, type Plant } from './plant';

export interface Tableau {
  /** Below the diagonal. */
  a: number[][];
  diagonal: number;
  b: number[];
  c: number[];
}

export const EULER: Tableau = { a: [[]], diagonal: 0, b: [1], c: [0] };
export const IMPLICIT_EULER: Tableau = { a: [[]], diagonal: 1, b: [1], c: [1] };
export const CLASSICAL: Tableau = {
  a: [[], [0.5], [0, 0.5], [0, 0, 1]],
  diagonal: 0,
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  c: [0, 0.5, 0.5, 1],
};
const GAMMA = 0.435866521508459;
const LAST_ROW = [-1.5 * GAMMA ** 2 + 4 * GAMMA - 0.25, 1.5 * GAMMA ** 2 - 5 * GAMMA + 1.25];
/** L-stable and of order 3 (Alexander 1977). */
export const ALEXANDER: Tableau = {
  a: [[], [(1 - GAMMA) / 2], LAST_ROW],
  diagonal: GAMMA,
  b: [...LAST_ROW, GAMMA],
  c: [GAMMA, (1 + GAMMA) / 2, 1],
};

const MOST_NEWTON_STEPS = 24;

interface Stage {
  t: number;
  x: Vector;
  u: Vector;
  rate: Vector;
  byState: Vector;
  byControl: Vector;
  lu?: BandedLu;
  /** The adjoints of `x` and `u`. */
  pull: Vector;
  controlPull: Vector;
}

/** A formula such as sqrt(x) has a value at 0 but no derivative. */
export function dropNonFinite(values: Vector): void {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) values[i] = 0;
}

export class RungeKuttaStep {
  /** The caller writes each `u` before `advance`, and reads each `controlPull` after `pullBack`. */
  readonly stages: Stage[];
  private readonly plant: Plant;
  private readonly tableau: Tableau;
  private readonly pattern: SparsePattern;
  private readonly work: Vector;
  private readonly base: Vector;
  private length = 0;
  private linearised = false;

  constructor(plant: Plant, tableau: Tableau) {
    const { stateCount: n, controlCount: m, derivatives } = plant.model;
    const vector = (size: number): Vector => new Float64Array(size);
    const pattern = (this.pattern = derivatives.statePattern());
    this.plant = plant;
    this.tableau = tableau;
    [this.work, this.base] = [vector(n), vector(n)];
    this.stages = tableau.b.map(() => ({
      t: 0,
      x: vector(n),
      u: vector(m),
      rate: vector(n),
      byState: vector(pattern.column.length),
      byControl: plant.constantInput ?? vector(n * m),
      lu: tableau.diagonal ? new BandedLu(pattern) : undefined,
      pull: vector(n),
      controlPull: vector(m),
    }));
  }

  /** `next` is NaN where an implicit stage has no solution nearby. */
  advance(x: Vector, t: number, length: number, next: Vector): void {
    const { stages, plant } = this;
    const { a, b, c } = this.tableau;
    this.length = length;
    this.linearised = false;
    for (let i = 0; i < x.length; i++) next[i] = x[i];
    for (let s = 0; s < stages.length; s++) {
      const stage = stages[s];
      stage.t = t + c[s] * length;
      for (let i = 0; i < x.length; i++) stage.x[i] = x[i];
      for (let j = 0; j < s; j++) if (a[s][j]) addScaled(stage.x, length * a[s][j], stages[j].rate);
      if (stage.lu) this.solveStage(stage, s ? stages[s - 1].x : x);
      else plant.rate(stage.x, stage.u, stage.t, stage.rate);
      addScaled(next, length * b[s], stage.rate);
    }
  }

  /**
   * Turns the gradient by the end state into that by the start state. With `stretching`, returns the derivative
   * by the logarithm of a factor on all times.
   */
  pullBack(gradient: Vector, stretching: boolean): number {
    const { stages, work, length, plant } = this;
    const { a, b } = this.tableau;
    if (!this.linearised) for (const stage of stages) this.linearise(stage);
    this.linearised = true;
    let stretch = 0;
    for (let s = stages.length - 1; s >= 0; s--) {
      const stage = stages[s];
      const { pull, controlPull } = stage;
      for (let i = 0; i < work.length; i++) {
        work[i] = length * b[s] * gradient[i];
        pull[i] = plant.model.discrete ? -work[i] : 0;
      }
      for (let j = s + 1; j < stages.length; j++)
        if (a[j][s]) addScaled(work, length * a[j][s], stages[j].pull);
      stage.lu?.solveTransposed(work);
      addTransposed(this.pattern, stage.byState, work, pull);
      for (let j = 0; j < controlPull.length; j++) controlPull[j] = 0;
      addTransposed(plant.inputPattern, stage.byControl, work, controlPull);
      if (stretching) stretch += dot(work, stage.rate) + this.clockEffect(stage);
    }
    for (const { pull } of stages) addScaled(gradient, 1, pull);
    return stretch;
  }

  /** t ∂f/∂t, against the adjoint in `work`. */
  private clockEffect({ x, u, t }: Stage): number {
    if (!this.plant.model.traits.dynamicsUseTime) return 0;
    const along = (time: number): number => {
      this.plant.rate(x, u, time, this.base);
      return dot(this.work, this.base);
    };
    return (along(t * (1 + 1e-4)) - along(t * (1 - 1e-4))) / 2e-4;
  }

  private linearise(stage: Stage): void {
    const { plant } = this;
    this.factor(stage);
    if (plant.constantInput) return;
    plant.model.derivatives.controlJacobian(plant.locate(stage.x), stage.u, stage.t, stage.byControl);
    dropNonFinite(stage.byControl);
  }

  private factor({ x, u, t, byState, lu }: Stage): void {
    this.plant.model.derivatives.stateJacobian(this.plant.locate(x), u, t, byState);
    dropNonFinite(byState);
    lu?.factor(byState, -this.length * this.tableau.diagonal, 1);
  }

  /** Newton's method, with a fresh matrix only now and then. */
  private solveStage(stage: Stage, guess: Vector): void {
    const { base, work, plant } = this;
    const { x, rate } = stage;
    const share = this.length * this.tableau.diagonal;
    base.set(x);
    x.set(guess);
    let solved = false;
    for (let round = 0; round < MOST_NEWTON_STEPS && !solved; round++) {
      if (round % 4 === 0) this.factor(stage);
      plant.rate(x, stage.u, stage.t, rate);
      for (let i = 0; i < x.length; i++) work[i] = base[i] + share * rate[i] - x[i];
      stage.lu!.solve(work);
      addScaled(x, 1, work);
      solved =
        plant.model.traits.dynamicsDegree <= 1 || dot(work, work) <= 1e-21 * (dot(x, x) + dot(base, base));
    }
    for (let i = 0; i < x.length; i++) rate[i] = solved ? (x[i] - base[i]) / share : NaN;
  }
}
