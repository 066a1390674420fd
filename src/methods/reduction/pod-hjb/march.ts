/**
 * The finite-horizon semi-Lagrangian scheme of Alla's thesis (chapter 4), marched back from the terminal cost:
 * V^k(w) = min_u { cost of the step + exp(-λΔt) I[V^{k+1}](foot) }, for the grid's interpolant I. Where the thesis
 * takes one Euler step and the rectangle rule, the foot takes several and the cost is by the trapezoid rule.
 */
import { admit } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Grid } from '../../../numerics/grid';
import type { Solver } from '../../method';
import { type Estimate, type Solution, SolverFailure } from '../../solution';
import { compileLookup, type Lookup } from './lookup';

const REFINEMENTS = 7;
const BRACKETS_PER_REPORT = 100_000;

export interface March {
  model: Model;
  grid: Grid;
  levels: number;
  /** Euler steps to each foot. */
  substeps: number;
  samples: Vector[];
  /** Whether V goes on rising beyond the box. If not, feet are clamped to it. */
  extrapolates: boolean;
  /** Per control, how far from the best sample the feedback searches. Absent: not at all. */
  refinement?: number[];
}

class Stepper {
  readonly foot: Vector;
  readonly lookup: Lookup;
  private readonly march: March;
  private readonly rate: Vector;

  constructor(march: March) {
    this.march = march;
    this.lookup = compileLookup(march.grid, march.extrapolates);
    this.foot = new Float64Array(march.grid.dimension);
    this.rate = new Float64Array(march.grid.dimension);
  }

  /** Sets `foot`. */
  advance(w: Vector, u: Vector, t: number, length: number): void {
    const { foot, rate } = this;
    const { model, substeps } = this.march;
    for (let k = 0; k < foot.length; k++) foot[k] = w[k];
    for (let substep = 0; substep < substeps; substep++) {
      model.dynamics(foot, u, t + length / 2, rate);
      for (let k = 0; k < foot.length; k++) foot[k] += (length / substeps) * rate[k];
    }
  }

  /** Of the step from w to `foot`, whose end is discounted by `factor`. */
  cost(w: Vector, u: Vector, t: number, length: number, factor: number): number {
    const { model } = this.march;
    return (length / 2) * (model.runningCost(w, u, t) + factor * model.runningCost(this.foot, u, t + length));
  }
}

/** Slices before `known.first` are not yet computed. */
function estimateOf(
  march: March,
  slices: Float32Array[],
  known: { first: number },
): Required<Pick<Estimate, 'value' | 'control'>> {
  const { model, grid, levels, samples, refinement } = march;
  const { time, discount } = model.horizon;
  const step = time / levels;
  const stepper = new Stepper(march);
  const trial = new Float64Array(model.controlCount);
  return {
    value(w, t) {
      if (!grid.contains(w)) return NaN;
      const position = clamp(t / step, known.first, levels);
      const [earlier, later] = [Math.floor(position), Math.ceil(position)].map((k) =>
        grid.interpolate(slices[k], w),
      );
      return earlier + (position % 1) * (later - earlier);
    },
    control(w, now, u) {
      // The first slice at least half a step ahead: a nearer one would say too little about u.
      const t = clamp(now, Math.max(0, known.first - 1) * step, time - step / 2);
      const level = Math.min(levels, Math.ceil(t / step + 0.5));
      const length = level * step - t;
      const factor = Math.exp(-discount * length);
      let least = Infinity;
      const attempt = (control: Vector): void => {
        stepper.advance(w, control, t, length);
        const bracket =
          stepper.cost(w, control, t, length, factor) + factor * stepper.lookup(slices[level], stepper.foot);
        if (!(bracket < least)) return;
        least = bracket;
        u.set(control);
      };
      u.set(samples[0]);
      samples.forEach(attempt);
      for (let round = 1; refinement && round <= REFINEMENTS; round++) {
        for (let move = 0; move < 2 * u.length; move++) {
          trial.set(u);
          trial[move >> 1] += ((move % 2 ? -1 : 1) * refinement[move >> 1]) / 2 ** round;
          admit(model.controls, trial);
          attempt(trial);
        }
      }
    },
  };
}

/** Gives the nodes without a finite value the largest one, so that paths avoid them, and counts them. */
function fillGaps(slice: Float32Array): number {
  const largest = slice.reduce(
    (most, value) => (Number.isFinite(value) && value > most ? value : most),
    -Infinity,
  );
  if (largest === -Infinity) {
    throw new SolverFailure(
      'No control gives a finite cost anywhere in the reduced box. Try a shorter step.',
    );
  }
  let gaps = 0;
  slice.forEach((value, node) => {
    if (Number.isFinite(value)) return;
    slice[node] = largest;
    gaps++;
  });
  return gaps;
}

export function* marchBackward(march: March): Solver<Solution> {
  const { model, grid, levels, samples } = march;
  const { time, discount } = model.horizon;
  const { dynamicsUseTime, costUsesTime } = model.traits;
  const step = time / levels;
  const factor = Math.exp(-discount * step);
  const stepper = new Stepper(march);
  const { foot, lookup } = stepper;
  const d = grid.dimension;
  const w = new Float64Array(d);
  // Per node and control, kept from level to level where time plays no part.
  const feet = new Float32Array(grid.size * samples.length * d);
  const costs = new Float32Array(grid.size * samples.length);

  const update = (node: number, level: number, later: Float32Array): number => {
    const movesFeet = dynamicsUseTime || level === levels - 1;
    grid.point(node, w);
    let least = Infinity;
    for (let j = 0, entry = node * samples.length; j < samples.length; j++, entry++) {
      if (movesFeet) {
        stepper.advance(w, samples[j], level * step, step);
        for (let k = 0; k < d; k++) feet[entry * d + k] = foot[k];
      } else {
        for (let k = 0; k < d; k++) foot[k] = feet[entry * d + k];
      }
      if (movesFeet || costUsesTime) costs[entry] = stepper.cost(w, samples[j], level * step, step, factor);
      const bracket = costs[entry] + factor * lookup(later, foot);
      if (bracket < least) least = bracket;
    }
    return least;
  };

  const slices: Float32Array[] = [];
  slices[levels] = Float32Array.from(grid.tabulate((point) => model.terminalCost(point, time)));
  let gaps = fillGaps(slices[levels]);
  const known = { first: levels };
  const estimate = { ...estimateOf(march, slices, known), resolution: grid.counts };
  const nodesPerReport = Math.ceil(BRACKETS_PER_REPORT / samples.length);
  for (let level = levels - 1; level >= 0; level--) {
    const done = levels - 1 - level;
    const later = slices[level + 1];
    const slice = new Float32Array(grid.size);
    for (let first = 0; first < grid.size; first += nodesPerReport) {
      yield { iteration: done, stage: 'backward in time', fraction: done / levels, estimate };
      const end = Math.min(grid.size, first + nodesPerReport);
      for (let node = first; node < end; node++) slice[node] = update(node, level, later);
    }
    gaps += fillGaps(slice);
    slices[level] = slice;
    known.first = level;
  }
  const warnings = gaps
    ? [
        'The formulas have no finite value in part of the reduced box, which the feedback avoids. Try a smaller margin.',
      ]
    : [];
  return {
    ...estimate,
    converged: true,
    iterations: levels,
    warnings,
    metrics: { step },
    holdTime: step / 4,
    program:
      model.formulas && (async () => (await import('./export')).marchProgram(march, slices, REFINEMENTS)),
  };
}
