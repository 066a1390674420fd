/** What a study hands to its hosts: plain data, in the user's sign and units. */
import type { Figure } from '../methods/figure';
import type { Axis } from '../numerics/axis';
import type { ReductionSpec } from '../scenario/document';
import type { Outcome } from './report-format';

export type { Outcome };

/** A closed-loop run of the full model, sampled for drawing. Arrays hold one row per time. */
export interface Trajectory {
  times: Float64Array;
  /** Periodic states are wrapped into their box. */
  states: Float64Array;
  controls: Float64Array;
  /** The discounted cost paid so far. */
  costs: Float64Array;
  /** With noise, the mean over `paths` paths, of which the arrays hold the first. */
  cost: number;
  /** The standard error of that mean; `null` after one path, or if the mean is infinite. */
  costError?: number | null;
  paths?: number;
  outcome: Outcome;
  finalState: Float64Array;
  /** What went wrong or is doubtful, in plain sentences with what to try. */
  warnings: string[];
}

/** A solution flown from one start. */
export interface Flight extends Trajectory {
  /** V at the start. */
  value: number | null;
  valueError: number | null;
  exactValue: number | null;
  /** The control at the start. */
  control: number[] | null;
  /** The path in the coordinates of `RunState.chart`, a row per time. */
  path: Float64Array;
  /** For a PDE: the field on all nodes, and the reference it tracks, a row per time. */
  profiles?: Float64Array;
  referenceProfiles?: Float64Array;
  /** For each of `StudySummary.controlFields`: the control on all nodes, a row per time. */
  controlProfiles?: Float64Array[];
}

export interface ConvergencePoint {
  iteration: number;
  residual: number;
  seconds: number;
  stage?: string;
}

export interface RunState {
  method: string;
  status: 'waiting' | 'running' | 'converged' | 'not-converged' | 'failed';
  iteration: number;
  residual?: number;
  stage?: string;
  fraction?: number;
  /** Time spent in the solver alone. */
  seconds: number;
  warmStarted: boolean;
  history: ConvergencePoint[];
  /** The axes that slices and paths refer to; absent until there is something to draw. */
  chart?: Axis[];
  hasValue: boolean;
  hasControl: boolean;
  /** `Run.exportController` can write this run's feedback as code. */
  exportable: boolean;
  warnings: string[];
  metrics: Record<string, number>;
  figures: Figure[];
  /** Why the run failed. */
  error?: string;
}

export interface SliceRequest {
  /** One or two chart axes to span. */
  axes: number[];
  /** Where the other axes are held; by default at the first start. */
  through?: number[];
  time: number;
  /** The most samples per axis. */
  samples: number;
  /** The control map costs more than the value. */
  withControl: boolean;
}

/** Samples on a line or a rectangle, the first axis running fastest. */
export interface Slice {
  nodes: Float64Array[];
  through: number[];
  /** May hold ±Infinity (no control will do) and NaN (unknown). */
  value?: Float64Array;
  /** At most 0 on the target. */
  targetMargin?: Float64Array;
  /** At most 0 in the obstacle. */
  obstacleMargin?: Float64Array;
  /** One array per control. */
  controls?: Float64Array[];
  /** `Estimate.support`, with an entry for each of the slice's axes. */
  support?: { reach: number[]; nodes: Float64Array[] };
}

/** What the page needs to know of a model. */
export interface Proposal {
  id: string;
  /** Completes "It …". */
  reason: string;
  /** Present when no method fits: this one comes nearest. */
  whyNot?: string;
}

export interface StudySummary {
  /** Of a template problem, which has no states to draw or to fly. */
  template?: string;
  hasDelays?: boolean;
  /** Empty for a PDE. Bounds are infinite for a linear problem without a box. */
  states: Axis[];
  controls: Axis[];
  /** The distributed controls of a PDE. Each owns `count` entries of `controls`, from `first` on. */
  controlFields?: { name: string; first: number; count: number }[];
  field?: { name: string; space: { name: string; nodes: Float64Array }[] };
  horizon: { kind: 'infinite' | 'finite' | 'target'; discount: number; time: number };
  discrete: boolean;
  maximize: boolean;
  /** Which of these the problem has. */
  complications?: ('noise' | 'disturbances' | 'obstacle')[];
  duration: number;
  /** Empty for a PDE. */
  starts: number[][];
  startCount: number;
  /** Every registered method, with the reason where it does not fit. */
  methods: { id: string; whyNot?: string }[];
  proposal?: Proposal;
  /** Why the scenario should not start unasked, if it is heavy. */
  heavy?: string;
  /** Per run, the options in force. */
  options: Record<string, unknown>[];
  /** Per run that reduces the problem first: how, and which methods fit the reduced model. */
  reductions?: ((Required<ReductionSpec> & Pick<StudySummary, 'methods'>) | undefined)[];
}
