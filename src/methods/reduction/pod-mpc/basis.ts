/** The modes that the plans use, and the samples from which DEIM learns the nonlinear terms. */
import { admit, restControl } from '../../../model/controls';
import { findEquilibrium } from '../../../model/equilibrium';
import type { Model, Vector } from '../../../model/model';
import { allFinite, maxNorm } from '../../../numerics/dense';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { Interval } from '../../trajectory/interval';
import { flightTime, sampleCount } from '../../trajectory/mpc/options';
import { layoutOf } from '../../trajectory/mpc/planner';
import { controlRange } from '../box';
import type { Training } from '../deim/sampled-piece';
import { trainingOn } from '../deim/training';
import { directions } from '../exploration';
import { type Pod, pod } from '../pod';
import { reduce } from '../reduce';
import { Subspace } from '../subspace';
import type { PodMpcOptions } from './options';

const MOST_STEPS = 100;
const MOST_STARTS = 8;
/** A free path that has grown this much has shown its unstable direction. */
const MOST_GROWTH = 1e3;
/** Shares of the free path at which the adjoint lends a shape to the control. */
const PUSHES = [0, 0.1, 0.4];
const PUSH_STEPS = 12;
/** Jacobi's method resolves singular values down to about this share of the largest. */
const RANK_NOISE = 1e-11;

export interface PlanningBasis {
  basis: Pod;
  subspace: Subspace;
  /** The control at the equilibrium, if the centre is one. */
  rest?: Vector;
  training: Training;
  forCosts: Training;
}

function* march(interval: Interval, start: Vector, u: Vector, steps: number): Solver<Vector[]> {
  const states = [start];
  const ceiling = MOST_GROWTH * Math.max(1, maxNorm(start), maxNorm(u));
  for (let k = 0; k < steps; k++) {
    const next = new Float64Array(start.length);
    interval.from = k * interval.length;
    interval.advance(states[k], u, next);
    if (!allFinite(next) || maxNorm(next) > ceiling) break;
    states.push(next);
    yield { iteration: 0, stage: 'snapshots' };
  }
  return states;
}

/** The adjoint states along a path, latest first, and at each the cost's gradient by the control. */
function* adjointOf(
  model: Model,
  interval: Interval,
  states: Vector[],
  u: Vector,
): Solver<{ adjoints: Vector[]; gradients: Vector[] }> {
  const { stateCount: n, weights, horizon } = model;
  const [costate, next] = [new Float64Array(n), new Float64Array(n)];
  if (horizon.kind === 'finite') model.derivatives.terminalGradient(states.at(-1)!, horizon.time, costate);
  const asField = (): Vector => costate.map((value, i) => value / weights[i]);
  const [adjoints, gradients]: Vector[][] = [[asField()], []];
  for (let k = states.length - 2; k >= 0; k--) {
    const pulled = new Float64Array(n + u.length);
    interval.from = k * interval.length;
    interval.advance(states[k], u, next);
    interval.pullBack(costate, true, pulled);
    if (!allFinite(pulled)) break;
    costate.set(pulled.subarray(0, n));
    adjoints.push(asField());
    gradients.push(pulled.subarray(n));
    yield { iteration: 0, stage: 'adjoint snapshots' };
  }
  return { adjoints, gradients };
}

function* fromAdjoints(task: Task<PodMpcOptions>): Solver<PlanningBasis> {
  const { model, starts, options } = task;
  const { traits, weights } = model;
  const equilibrium = traits.dynamicsUseTime || traits.costUsesTime ? undefined : findEquilibrium(model);
  const rest = equilibrium?.control ?? restControl(model.controls);
  const zero = new Float64Array(model.stateCount);
  const centre = equilibrium?.state ?? zero;
  const [end, steps] = [flightTime(task), Math.min(MOST_STEPS, sampleCount(task, options))];
  const interval = new Interval(layoutOf(model, { ...options, scheme: 'implicit-euler' }), 0, end / steps);
  const isThesis = options.snapshots === 'adjoint';
  const measured = (states: Vector[], origin: (k: number) => Vector | undefined): Vector[] =>
    isThesis
      ? states.map((x, k) => x.map((value, i) => value - origin(k)![i]))
      : directions(weights, states, origin);

  const [snapshots, visited, controls]: Vector[][] = [[], [], [rest]];
  const samples: Training['samples'] = [];
  for (const start of starts.slice(0, MOST_STARTS)) {
    const states = yield* march(interval, start, rest, steps);
    const { adjoints, gradients } = yield* adjointOf(model, interval, states, rest);
    // The start is where most of the cost arises, and must not drown in the later snapshots.
    const early = isThesis ? [] : Array<Vector>(10).fill(start);
    snapshots.push(...measured([...early, ...states], () => centre), ...measured(adjoints, () => zero));
    visited.push(...states);
    samples.push(...states.map((x, k) => ({ x, u: rest, t: k * interval.length })));
    for (const share of isThesis || gradients.length === 0 ? [] : PUSHES) {
      const slope = gradients.at(-1 - Math.floor(share * gradients.length))!;
      const size = (maxNorm(start) || 1) / (maxNorm(slope) || 1);
      const u = rest.map((value, j) => value - size * slope[j]);
      admit(model.controls, u);
      const pushed = yield* march(interval, start, u, PUSH_STEPS);
      snapshots.push(...measured(pushed, (k) => states[k]));
      visited.push(...pushed);
      controls.push(u);
    }
  }
  const basis = pod(snapshots, weights, options.modes, RANK_NOISE);
  const subspace = new Subspace(centre, basis.modes, weights);
  const near = [
    ...visited,
    ...snapshots.map((shape) => shape.map((value, i) => centre[i] + value * (isThesis ? 1 : 0.3))),
  ];
  const forCosts = trainingOn(subspace, {
    visited: near.map((x) => subspace.project(x)),
    controls: controlRange(model.controls, controls),
    rest,
    end,
  });
  const training = isThesis ? { anchor: forCosts.anchor, samples, bySize: true } : forCosts;
  return { basis, subspace, rest: equilibrium?.control, training, forCosts };
}

function* fromPilot(task: Task<PodMpcOptions>): Solver<PlanningBasis> {
  const {
    basis,
    subspace,
    model,
    pilotPaths,
    controlRange: controls,
    rest,
  } = yield* reduce({
    ...task,
    options: {
      basis: 'pod',
      modes: task.options.modes,
      nodes: 2,
      snapshots: 'pilot',
      box: 'pilot',
      margin: 0.2,
      offGrid: true,
    },
  });
  const visited = pilotPaths.flatMap(({ states }) => states);
  const training = trainingOn(subspace, { visited, controls, rest, end: flightTime(task) });
  return { basis, subspace, rest: model.equilibrium?.control, training, forCosts: training };
}

export function planningBasis(task: Task<PodMpcOptions>): Solver<PlanningBasis> {
  if (task.starts.length === 0)
    throw new SolverFailure('The snapshots are taken along paths from the starts. Add a start.');
  return task.options.snapshots === 'pilot' ? fromPilot(task) : fromAdjoints(task);
}
