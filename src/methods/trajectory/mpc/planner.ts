/** The open-loop problem that MPC solves at each sample. Its clock starts at 0, so a discount never underflows. */
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp, displacement, isBounded } from '../../../numerics/axis';
import { maxNorm } from '../../../numerics/dense';
import { freeEnding, horizonEnding } from '../ending';
import { type Layout, RULES } from '../interval';
import { type Iterating, optimise, type Optimum } from '../optimise';
import type { Scales } from '../penalties';
import { Plant } from '../plant';
import type { Tail } from '../tail';
import { type Path, Transcription } from '../transcription';
import { type Curvature, descend } from './descent';
import { hasConstraints, meshOf, type MpcOptions, usesNewton } from './options';

export interface Plan extends Optimum {
  /** When it was made; `mesh` counts from then. */
  time: number;
  mesh: number[];
  curvature: Curvature;
  /** The largest cost of a plan in its flight so far, and the number of unsound ones. */
  costScale: number;
  setbacks: number;
}

/** The share of the box by which plans keep off its walls, since the path between two nodes is not checked. */
const WALL_MARGIN = 0.002;
const COLD_EFFORT = 5;
const MOST_PASSES = 6;
const MOST_SETBACKS = 4;
/** A plan this near to its optimum is as good as finished, though rounding or a kink stopped the optimiser. */
const NEARLY_FINISHED = 1e-4;

export const isSound = (plan: Plan | undefined): boolean =>
  plan !== undefined &&
  (plan.status === 'converged' || (plan.status === 'unfinished' && plan.residual <= NEARLY_FINISHED));

function better(one: Plan | undefined, other: Plan | undefined): Plan | undefined {
  if (!one || !other) return one ?? other;
  if ((one.status === 'infeasible') !== (other.status === 'infeasible'))
    return one.status === 'infeasible' ? other : one;
  return other.path.cost < one.path.cost ? other : one;
}

function delayed(model: Model, clock: { now: number }): Model {
  const { derivatives: own } = model;
  return {
    ...model,
    dynamics: (x, u, t, out) => model.dynamics(x, u, clock.now + t, out),
    runningCost: (x, u, t) => model.runningCost(x, u, clock.now + t),
    terminalCost: (x, t) => model.terminalCost(x, clock.now + t),
    derivatives: {
      statePattern: () => own.statePattern(),
      stateJacobian: (x, u, t, out) => own.stateJacobian(x, u, clock.now + t, out),
      controlJacobian: (x, u, t, out) => own.controlJacobian(x, u, clock.now + t, out),
      costGradient: (x, u, t, byState, byControl) =>
        own.costGradient(x, u, clock.now + t, byState, byControl),
      costHessian: (x, u, t) => own.costHessian(x, u, clock.now + t),
      terminalGradient: (x, t, out) => own.terminalGradient(x, clock.now + t, out),
      terminalHessian: (x, t) => own.terminalHessian(x, clock.now + t),
    },
  };
}

export const layoutOf = (model: Model, { scheme }: MpcOptions): Layout => ({
  plant: new Plant(model),
  rule: RULES[scheme ?? 'discrete'],
  sloped: false,
  freeTime: false,
});

export class Planner {
  readonly model: Model;
  readonly options: MpcOptions;
  readonly tail?: Tail;
  private readonly clock = { now: 0 };
  private readonly layout: Layout;
  private readonly scales: Scales;
  private readonly controlWeights: Vector;
  private posed?: { problem: Transcription; end: number };

  /** `start` gives the typical sizes. */
  constructor(model: Model, options: MpcOptions, tail: Tail | undefined, start: Vector) {
    this.model = model;
    this.options = options;
    this.tail = tail;
    this.layout = layoutOf(delayed(model, this.clock), options);
    const reach = maxNorm(start) || 1;
    this.scales = {
      states: Float64Array.from(model.states, (axis) =>
        isBounded(axis) ? (axis.max - axis.min) / 4 : reach,
      ),
      controls: Float64Array.from(
        model.controls.axes,
        (axis) => (isBounded(axis) && (axis.max - axis.min) / 2) || reach,
      ),
      cost: 1,
    };
    const { uu } = model.derivatives.costHessian(start, restControl(model.controls), 0);
    this.controlWeights = this.scales.controls.map((_, j) => uu.data[j * (uu.cols + 1)]);
  }

  /** Gives nothing if every guess blows up. */
  *plan(x: Vector, time: number, earlier?: Plan): Iterating<Plan | undefined> {
    const mesh = meshOf(this.options, this.model.horizon.time - time);
    this.clock.now = time;
    if (!earlier) return yield* this.planAfresh(x, mesh, COLD_EFFORT);
    // A flight that keeps failing has been reported already, and should end soon.
    const persists = earlier.setbacks < MOST_SETBACKS;
    const problem = this.pose(mesh, x);
    const guess = this.shifted(problem, mesh, x, earlier);
    let plan: Plan | undefined;
    if (guess.cost < Infinity) {
      // A flight that starts at rest has to learn the scale of its costs from disturbances.
      this.scales.cost =
        Math.max(earlier.costScale, Math.abs(earlier.path.cost)) || Math.abs(guess.cost) || 1;
      plan = yield* this.improve(problem, guess, mesh, persists ? 1 : 0.1, { ...earlier.curvature });
    }
    if (persists && !isSound(plan)) plan = better(plan, yield* this.planAfresh(x, mesh, 1));
    return plan && { ...plan, setbacks: earlier.setbacks + Number(!isSound(plan)) };
  }

  /** The best of the local optima that a few simple laws lead to. */
  private *planAfresh(x: Vector, mesh: number[], effort: number): Iterating<Plan | undefined> {
    const { model, tail } = this;
    const rest = restControl(model.controls);
    const isConvex = model.traits.dynamicsDegree <= 1 && model.traits.costDegree <= 2;
    const pushes = usesNewton(model) && !isConvex ? [0, 0.5, -0.5] : [0];
    const laws = pushes.map((push) => (_x: Vector, _t: number, u: Vector) => {
      u.set(rest.map((value, j) => value + push * this.scales.controls[j]));
    });
    let best: Plan | undefined;
    for (const law of tail ? [tail.control, ...laws] : laws) {
      best = better(best, yield* this.settle(x, mesh, this.rolledOut(this.pose(mesh, x), x, law), effort));
      if (pushes.length === 1 && isSound(best)) break;
    }
    return isSound(best) ? best : better(best, yield* this.lengthen(x, mesh, effort));
  }

  /** Where whole guesses blow up, a plan is built step by step, each optimum giving the next guess. */
  private *lengthen(x: Vector, mesh: number[], effort: number): Iterating<Plan | undefined> {
    let inputs: Vector[] = [];
    for (let count = 1; ; count = Math.min(mesh.length - 1, Math.ceil(1.1 * count))) {
      const last = inputs.at(-1) ?? restControl(this.model.controls);
      while (inputs.length < count) inputs.push(last);
      const plan = yield* this.settle(x, mesh.slice(0, count + 1), inputs, Math.min(1, effort));
      if (!plan || count === mesh.length - 1) return plan;
      inputs = [...plan.path.inputs];
    }
  }

  /** The tolerance is relative to the cost of the guess, so a guess that was far too dear takes several passes. */
  private *settle(x: Vector, mesh: number[], inputs: Vector[], effort: number): Iterating<Plan | undefined> {
    let plan: Plan | undefined;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const problem = this.pose(mesh, x);
      const guess = problem.follow(x, plan?.path ?? { states: [], inputs });
      if (guess.cost === Infinity) break;
      this.scales.cost = Math.abs(guess.cost) || 1;
      plan = yield* this.improve(problem, guess, mesh, effort, { stride: 1 });
      plan.costScale = Math.abs(plan.path.cost);
      if (plan.costScale >= 0.1 * Math.abs(guess.cost)) break;
    }
    return plan;
  }

  private *improve(
    problem: Transcription,
    guess: Path,
    mesh: number[],
    effort: number,
    curvature: Curvature,
  ): Iterating<Plan> {
    const { model, options, scales } = this;
    const limits = { tolerance: options.tolerance, maxIterations: effort * options.maxIterations };
    const unit = (1e-3 * scales.cost) / mesh.at(-1)! / model.controlCount;
    const weights = this.controlWeights.map((weight, j) =>
      weight > 0 && weight < Infinity ? weight : unit / scales.controls[j] ** 2,
    );
    const optimum = yield* usesNewton(model)
      ? optimise(problem, guess, limits)
      : descend(problem, guess, limits, weights, curvature);
    return {
      ...optimum,
      time: this.clock.now,
      mesh,
      curvature,
      costScale: guess.cost === 0 ? 0 : scales.cost,
      setbacks: 0,
    };
  }

  private pose(mesh: number[], start: Vector): Transcription {
    const { model, layout, scales, posed } = this;
    const end = mesh.at(-1)!;
    const reachesEnd = end >= model.horizon.time - this.clock.now;
    // Multipliers and kept Jacobians belong to one plan.
    if (
      posed?.end === end &&
      !reachesEnd &&
      !hasConstraints(model) &&
      !(model.traits.dynamicsUseTime && usesNewton(model))
    ) {
      return posed.problem;
    }
    const ending = reachesEnd ? horizonEnding(layout.plant.model) : (this.tail?.ending ?? freeEnding(model));
    const problem = new Transcription({ layout, mesh, start, ending, scales, margin: WALL_MARGIN }, start);
    this.posed = reachesEnd ? undefined : { problem, end };
    return problem;
  }

  private rolledOut(problem: Transcription, x: Vector, law: Tail['control']): Vector[] {
    let z = x;
    return problem.intervals.map((interval) => {
      const [u, next] = [new Float64Array(problem.lower.length), new Float64Array(x.length)];
      law(z, 0, u);
      const v = u.map((value, j) => clamp(value, problem.lower[j], problem.upper[j]));
      interval.advance(z, v, next);
      z = next;
      return v;
    });
  }

  /** The rest of an earlier plan, held on course by its gains if it has any. */
  private shifted(
    problem: Transcription,
    mesh: number[],
    x: Vector,
    { path, sweep, time, mesh: old }: Plan,
  ): Path {
    const elapsed = this.clock.now - time;
    const intervalAt = (t: number): number =>
      clamp(
        old.findLastIndex((node) => node <= t),
        0,
        old.length - 2,
      );
    const middles = mesh.slice(1).map((end, k) => elapsed + (mesh[k] + end) / 2);
    const sources = middles.map(intervalAt);
    const between = (rows: Vector[], k: number, share: number): Vector =>
      share > 1e-9 && rows[k + 1]
        ? rows[k].map((value, i) => value + Math.min(1, share) * (rows[k + 1][i] - value))
        : rows[k];
    const inputs = middles.map((t) => {
      const k = Math.max(
        0,
        old.findLastIndex((node, j) => j + 1 < old.length && node + old[j + 1] <= 2 * t + 1e-9 * old[1]),
      );
      return between(path.inputs, k, (2 * t - old[k] - old[k + 1]) / (old[k + 2] - old[k]));
    });
    if (!sweep) return problem.follow(x, { states: [], inputs });
    const states = mesh.map((node) => {
      const k = intervalAt(elapsed + node);
      return between(path.states, k, (elapsed + node - old[k]) / (old[k + 1] - old[k]));
    });
    // An angle goes on from the turn that the earlier plan was on.
    const first = x.map((value, i) => {
      const axis = this.model.states[i];
      return axis.periodic ? states[0][i] + displacement(axis, states[0][i], value) : value;
    });
    return problem.follow(
      first,
      { states, inputs },
      sources.map((k) => sweep.corrections[k]),
      0,
    );
  }
}
