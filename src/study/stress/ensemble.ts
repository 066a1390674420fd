/** The statistics of many flights under one controller. */
import { brief } from '../../model/describe';
import { stateDistance } from '../../model/equilibrium';
import type { Model, Vector } from '../../model/model';
import { type Axis, displacement, linspace } from '../../numerics/axis';
import { norm } from '../../numerics/dense';
import { largestOver, narrowestSide, restState } from '../goal';
import type { Outcome, Trajectory } from '../results';
import { quantile } from '../statistics';
import { Tape } from '../../numerics/tape';
import type { Watcher } from './trial';

/** The 5th, 50th and 95th percentile at each time, over the runs that are still going; NaN once none is. */
export interface Band {
  name: string;
  lower: Float64Array;
  median: Float64Array;
  upper: Float64Array;
}

export interface EnsembleSummary {
  runs: number;
  /** Infinite if any run diverged or broke a constraint. */
  meanCost: number;
  /** Of the mean; `null` after a single run, or if the mean is infinite. */
  standardError: number | null;
  medianCost: number;
  failedShare: number;
  outcomes: Partial<Record<Outcome, number>>;
  costs: Float64Array;
  bands: Band[];
}

export interface FailureRule {
  /** "A run fails if …" */
  sentence: string;
  failed(trajectory: Trajectory): boolean;
}

const BAND_TIMES = 201;
/** More runs than this would not move the bands visibly. */
const MOST_BAND_RUNS = 500;
const MOST_NAMED = { states: 6, controls: 3 };

export const bandTimes = (end: number): Float64Array => linspace(0, end, BAND_TIMES);

export function failureRule(model: Model, start: Vector, given?: number): FailureRule {
  const broke = ({ outcome }: Trajectory): boolean => outcome === 'diverged' || outcome === 'infeasible';
  if (model.horizon.kind === 'target') {
    return {
      sentence: 'A run fails if it misses the target.',
      failed: ({ outcome }) => outcome !== 'target',
    };
  }
  const rest = restState(model);
  const side = narrowestSide(model);
  const limit = rest && (given ?? (side < Infinity ? side / 4 : stateDistance(model, rest, start)));
  if (!rest || !limit)
    return { sentence: 'A run fails if it diverges or breaks a constraint.', failed: broke };
  const exits = model.boundary.kind === 'window' ? '' : ', leaves the box';
  return {
    sentence: `A run fails if it diverges${exits} or, in its last tenth, is more than ${brief(limit)} from the equilibrium.`,
    failed: (trajectory) =>
      broke(trajectory) ||
      trajectory.outcome === 'exit' ||
      largestOver(trajectory, [0.9, 1], (x) => stateDistance(model, rest, x)) > limit,
  };
}

type Channel = { name: string; read(x: Vector, u: Vector, cost: number): number };

function channelsOf(model: Model): Channel[] {
  const {
    field,
    states,
    controls: { axes },
    weights,
    sign,
  } = model;
  const rest = restState(model);
  // Quantiles of an angle would count its turns, so its distance from the equilibrium is taken.
  const ofAxis = (axis: Axis, i: number): Channel =>
    axis.periodic && rest
      ? {
          name: rest[i] === 0 ? `|${axis.name}|` : `|${axis.name} − ${brief(rest[i])}|`,
          read: (x) => Math.abs(displacement(axis, rest[i], x[i])),
        }
      : { name: axis.name, read: (x) => x[i] };
  const size = (x: Vector): number =>
    Math.sqrt(weights.reduce((sum, weight, i) => sum + weight * x[i] ** 2, 0));
  const ofState: Channel[] =
    field || states.length > MOST_NAMED.states
      ? [{ name: `‖${field?.name ?? 'x'}‖`, read: size }]
      : states.map(ofAxis);
  const ofControl: Channel[] =
    axes.length > MOST_NAMED.controls
      ? [{ name: '‖u‖', read: (_, u) => norm(u) }]
      : axes.map(({ name }, j) => ({ name, read: (_, u) => u[j] }));
  return [
    ...ofState,
    ...ofControl,
    { name: sign < 0 ? 'reward' : 'cost', read: (_x, _u, cost) => sign * cost },
  ];
}

export class Ensemble {
  private readonly channels: Channel[];
  private readonly times: Float64Array;
  private readonly rule: FailureRule;
  /** By time, then by run. */
  private readonly samples: Vector[][];
  private readonly costs: number[] = [];
  private readonly outcomes: EnsembleSummary['outcomes'] = {};
  private failures = 0;
  private tape = new Tape();

  constructor(model: Model, end: number, rule: FailureRule) {
    this.channels = channelsOf(model);
    this.times = bandTimes(end);
    this.rule = rule;
    this.samples = Array.from(this.times, () => []);
  }

  readonly watch: Watcher = (t, x, u, cost) => {
    if (this.costs.length >= MOST_BAND_RUNS) return;
    const row = new Float64Array(this.channels.length);
    for (let k = 0; k < row.length; k++) row[k] = this.channels[k].read(x, u, cost);
    this.tape.add(t, row);
  };

  /** Closes the flight that was being watched. */
  add(trajectory: Trajectory): void {
    const last = this.tape.times.at(-1) ?? -1;
    for (let k = 0; k < this.times.length && this.times[k] <= last; k++) {
      const row = new Float64Array(this.channels.length);
      this.tape.read(this.times[k], row);
      this.samples[k].push(row);
    }
    this.tape = new Tape();
    this.costs.push(trajectory.cost);
    this.outcomes[trajectory.outcome] = (this.outcomes[trajectory.outcome] ?? 0) + 1;
    if (this.rule.failed(trajectory)) this.failures++;
  }

  summary(): EnsembleSummary {
    const costs = Float64Array.from(this.costs);
    const runs = costs.length;
    const meanCost = costs.reduce((sum, cost) => sum + cost, 0) / runs;
    const squares = costs.reduce((sum, cost) => sum + (cost - meanCost) ** 2, 0);
    const bands = this.channels.map(({ name }, channel) => {
      const sorted = this.samples.map((rows) => Float64Array.from(rows, (row) => row[channel]).sort());
      const [lower, median, upper] = [0.05, 0.5, 0.95].map((share) =>
        Float64Array.from(sorted, (values) => quantile(values, share)),
      );
      return { name, lower, median, upper };
    });
    return {
      runs,
      meanCost,
      standardError: runs > 1 && Number.isFinite(meanCost) ? Math.sqrt(squares / (runs - 1) / runs) : null,
      medianCost: quantile(costs.toSorted(), 0.5),
      failedShare: this.failures / runs,
      outcomes: { ...this.outcomes },
      costs,
      bands,
    };
  }
}
