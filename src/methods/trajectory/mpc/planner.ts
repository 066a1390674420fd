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
  /** Those of the first plan of its flight. */
  costScale: number;
}

/** The share of the box by which plans keep off its walls, since the path between two nodes is not checked. */
const WALL_MARGIN = 0.002;
const COLD_EFFORT = 5;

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
    if (earlier) {
      this.scales.cost = earlier.costScale;
      const problem = this.pose(mesh, x);
      const guess = this.shifted(problem, mesh, x, earlier);
      if (guess.cost < Infinity) {
        // A plan that starts at rest says nothing about the costs that a disturbance will bring.
        this.scales.cost = Math.max(
          earlier.costScale,
          Math.min(Math.abs(guess.cost), 10 * Math.abs(earlier.path.cost)),
        );
        const plan = yield* this.improve(problem, guess, mesh, 1, { ...earlier.curvature });
        if (plan.status !== 'unfinished') return plan;
        const fresh = yield* this.planAfresh(x, mesh, 1);
        return fresh && fresh.status !== 'infeasible' && fresh.path.cost < plan.path.cost ? fresh : plan;
      }
    }
    return yield* this.planAfresh(x, mesh, COLD_EFFORT);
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
      const problem = this.pose(mesh, x);
      const guess = this.rolledOut(problem, x, law);
      if (guess.cost === Infinity) continue;
      this.scales.cost = Math.abs(best?.path.cost ?? guess.cost) || 1;
      const plan = yield* this.improve(problem, guess, mesh, effort, { stride: 1 });
      const [isFeasible, wasFeasible] = [plan.status !== 'infeasible', best?.status !== 'infeasible'];
      if (!best || (isFeasible === wasFeasible ? plan.path.cost < best.path.cost : isFeasible)) best = plan;
      if (pushes.length === 1 && best.status === 'converged') break;
    }
    if (!best) return undefined;
    // The tolerance was relative to a guess, which may have cost far more.
    this.scales.cost = Math.abs(best.path.cost) || 1;
    const problem = this.pose(mesh, x);
    const again = problem.follow(x, best.path);
    return again.cost < Infinity ? yield* this.improve(problem, again, mesh, effort, best.curvature) : best;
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
    return { ...optimum, time: this.clock.now, mesh, curvature, costScale: scales.cost };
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

  private rolledOut(problem: Transcription, x: Vector, law: Tail['control']): Path {
    let z = x;
    const inputs = problem.intervals.map((interval) => {
      const [u, next] = [new Float64Array(problem.lower.length), new Float64Array(x.length)];
      law(z, 0, u);
      const v = u.map((value, j) => clamp(value, problem.lower[j], problem.upper[j]));
      interval.advance(z, v, next);
      z = next;
      return v;
    });
    return problem.follow(x, { states: [], inputs });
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
