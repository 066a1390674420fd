/** The offline phase: all that does not depend on where the varied sliders stand. */
import type { Vector } from '../../../model/model';
import { dot } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Slider } from '../../../scenario/resolved';
import type { Progress, Solver, Task } from '../../method';
import { explainFailure } from '../../riccati/stationary';
import { SolverFailure } from '../../solution';
import { reported } from '../../reporting';
import { GradedGrid } from './graded-grid';
import { Level, type Surface } from './level';
import { linearPaths } from './linear-paths';
import { type Member, Members } from './members';
import type { ParametricOptions } from './options';
import { type Box, partition, type Patch } from './partition';
import { randomStates } from './random-states';
import {
  decaysAlone,
  fitSpreads,
  linearFeedback,
  placeNodes,
  SNAPSHOTS,
  snapshots,
  type Spread,
} from './spread';
import { Stopwatch } from './stopwatch';
import { type Frame, quickRows, separate, tabulate, type Terms } from './tables';

type ParametricTask = Task<ParametricOptions>;

const MOST_COARSE_ITERATIONS = 200;
const MOST_STARTS = 6;

export interface Prepared extends Frame {
  spreads: Spread[];
  terms: Terms;
  /** V of the cell's centre on the coarse grid. */
  coarse: Surface;
  coarseConverged: boolean;
}

export interface Cell {
  box: Box;
  indicators: number[];
  /** Or why nothing could be prepared. */
  prepared: Prepared | string;
}

export class Offline {
  readonly identity: string | undefined;
  readonly weights: Vector;
  readonly cells: Cell[];
  readonly seconds: Record<string, number>;

  constructor(identity: string | undefined, weights: Vector, cells: Cell[], seconds: Record<string, number>) {
    this.identity = identity;
    this.weights = weights;
    this.cells = cells;
    this.seconds = seconds;
  }
}

export const variedOf = ({ family, options }: ParametricTask): Slider[] =>
  options.vary.map((place) => family!.parameters[place - 1]);

/** All that the offline phase reads. Without a family, nothing tells two problems apart. */
export function identityOf(task: ParametricTask): string | undefined {
  const { online: _online, maxIterations: _limit, trials: _trials, ...read } = task.options;
  const names = variedOf(task).map(({ name }) => name);
  const problem = task.family?.identity(names, { withStarts: read.variance === undefined });
  const options = Object.entries(read).toSorted(([a], [b]) => a.localeCompare(b));
  return problem && JSON.stringify([problem, options, task.seed, task.model.stateCount]);
}

/** Random states are followed at the centre; the scenario's starts, being few, at every training member. */
function* sample({ options, seed }: ParametricTask, { training, vectors }: Patch): Solver<Vector[]> {
  const [centre] = training;
  const { variance, samples, sampleTime } = options;
  const points: Vector[] = [];
  const duals = vectors.map((vector) => vector.map((value, i) => value * centre.roots[i]));
  const record = ({ rest }: Member, x: Vector): void =>
    void points.push(Float64Array.from(duals, (dual) => dot(dual, x) - dot(dual, rest.state)));
  const riccati = variance !== undefined && decaysAlone(centre) ? undefined : yield* centre.riccati();
  const gain = riccati?.solved ? riccati.gain : undefined;
  function* follow(member: Member, start: Vector, end: number): Solver<void> {
    for (const x of yield* snapshots(member, start, linearFeedback(member, gain), end)) record(member, x);
  }
  if (variance === undefined) {
    for (const member of training) {
      for (const [k, start] of member.starts.entries())
        yield* follow(member, start, k < MOST_STARTS ? sampleTime : 0);
    }
  } else {
    const states = randomStates(centre.model, options, samples, new Random(seed, 0));
    if (!gain && sampleTime > 0 && centre.model.traits.dynamicsDegree <= 1) {
      const fly = linearPaths(centre, sampleTime, SNAPSHOTS);
      yield* fly(states, linearFeedback(centre), (_path, _t, x) => record(centre, x));
    } else {
      for (const state of states)
        yield* follow(
          centre,
          state.map((value, i) => value + centre.rest.state[i]),
          sampleTime,
        );
    }
  }
  if (points.length > 0) return points;
  throw new SolverFailure('Parametric HJB fits its grids to likely states. Add a start, or give a variance.');
}

function* whyBarren({ training: [member] }: Patch): Solver<string> {
  if (!member)
    return 'The problem is not valid at the training points around these parameters. Narrow the sliders’ ranges, or vary other parameters.';
  const riccati = yield* member.riccati();
  return riccati.solved
    ? 'The linearised problem costs nothing, so its Riccati matrix gives no basis. Add a square of the state to the cost, or try POD and HJB.'
    : explainFailure(member.model, riccati);
}

function* prepare(task: ParametricTask, patch: Patch, weights: Vector, watch: Stopwatch): Solver<Prepared> {
  if (patch.vectors.length === 0) throw new SolverFailure(yield* whyBarren(patch));
  const { options } = task;
  const [centre] = patch.training;
  const modes = patch.vectors.map((vector) => vector.map((value, i) => value / centre.roots[i]));
  watch.phase = 'sampling';
  const spreads = fitSpreads(yield* sample(task, patch), options);
  const [frame, rough] = [options.nodes, options.coarseNodes].map((count) => ({
    modes,
    weights,
    grid: new GradedGrid(spreads.map((spread) => placeNodes(spread, count, options.spacing))),
  }));
  watch.phase = 'tables';
  const terms = yield* separate(frame, patch.training);
  watch.phase = 'value iteration';
  const level = new Level(
    rough.grid,
    yield* tabulate(rough, centre, quickRows(rough, centre)),
    centre,
    options,
  );
  const { converged } = yield* level.iterate(options.tolerance, MOST_COARSE_ITERATIONS, false);
  return { ...frame, spreads, terms, coarse: level.surface(), coarseConverged: converged };
}

export function* prepareOffline(
  task: ParametricTask,
  draw: (cells: Cell[]) => Progress['figures'],
): Solver<Offline> {
  const members = new Members(task, variedOf(task));
  const watch = new Stopwatch('bases');
  const cells: Cell[] = [];
  let done = 0;
  function* finish(patch: Patch, share: number): Solver<void> {
    let prepared: Cell['prepared'];
    try {
      prepared = yield* prepare(task, patch, members.weights, watch);
    } catch (error) {
      // The sliders may never come here.
      if (!(error instanceof SolverFailure)) throw error;
      prepared = error.message;
    }
    cells.push({ box: patch.box, indicators: patch.indicators, prepared });
    done += share;
    yield { iteration: 0 };
    watch.phase = 'bases';
  }
  const figures = draw(cells);
  yield* reported(watch.time(partition(members, task.options, finish)), () => ({
    iteration: cells.length,
    stage: `offline: ${watch.phase}`,
    fraction: 0.95 * done,
    figures,
  }));
  return new Offline(identityOf(task), members.weights, cells, watch.seconds);
}
