import type { z } from 'zod';
import type { Model, Vector } from '../model/model';
import type { Slider } from '../scenario/resolved';
import type { Colleague, Routine } from './colleague';
import type { Figure } from './figure';
import type { Estimate, Solution } from './solution';

/** The problems that a scenario's sliders reach. */
export interface Family {
  /** In the scenario's order. A `derived` value is a formula, which may follow other parameters. */
  parameters: (Slider & { derived: boolean })[];
  /** Throws `InputError` where the problem is not valid at these values. */
  at(values: Record<string, number>): { model: Model; starts: Vector[] };
  /** Equal for two scenarios only if their problems differ in nothing but the values of the `free` parameters. */
  identity(free: string[], options: { withStarts: boolean }): string;
}

/** What a scenario asks of any method. */
export interface Setting {
  model: Model;
  starts: Vector[];
  duration: number;
  seed: number;
  /** The family of the scenario's own model. A method that hands on another model must not rely on it. */
  family?: Family;
}

export interface Task<Options> extends Setting {
  options: Options;
  /** `Solution.warmStart` of the last solve by this method. It may belong to a problem of another shape. */
  warmStart?: unknown;
  /** Finished solutions of the same problem by other runs. A local method may start from their closed loops. */
  guides?: Solution[];
  /** Up to so many threads that run the method's routine; none where the host has no threads. */
  hire?(count: number): Colleague[];
}

/** Yield at least every 50 ms or so: the host can pause and cancel only there. */
export interface Progress {
  /** A single step runs until this or `stage` changes. */
  iteration: number;
  residual?: number;
  /** A few words, such as "81 × 81 nodes". */
  stage?: string;
  /** The share of the work that is done, from 0 to 1, where it can be estimated. */
  fraction?: number;
  /** It can do nothing until a colleague answers, so the host must let messages in. */
  waiting?: boolean;
  /** The picture so far. It may read the solver's live arrays. */
  estimate?: Estimate;
  /** Shown until the next yield. Called only when the host reports, so it may take some milliseconds. */
  figures?(): Figure[];
}

export type Solver<Result = Solution> = Generator<Progress, Result, void>;
/** Written as a method, so that solvers with unlike options fit in one registry. */
export type Solve<Options> = { solve(task: Task<Options>): Solver }['solve'];

export interface Explanation {
  idea: string;
  /** TeX. */
  equation: string;
  useWhen: string;
  failsWhen: string;
}

/** Traits that change the meaning of a problem. A method gets such a problem only if it lists the trait. */
export type Extension = 'discrete' | 'noise' | 'disturbances' | 'obstacle' | 'terminalConstraint' | 'delay';

/** How strongly a method recommends itself for a model. The page proposes the highest rank that fits. */
export interface Suitability {
  /** 100: exact. 80: the global optimum, to a grid's accuracy. Below 50: an approximation of unknown quality. */
  rank: number;
  /** Completes "It …". */
  reason: string;
}

export interface Method<Options extends object = object> {
  id: string;
  title: string;
  family: string;
  citation: string;
  explanation: Explanation;
  /** What `Progress.residual` measures, as an axis label. */
  residualName?: string;
  /** What to call the prediction, where it is no approximation of the value function. */
  predictionName?: string;
  extensions: readonly Extension[];
  /** Its solutions have a `lens`, for the microscope. */
  hasLens?: boolean;
  /** The ids of the template problems that it solves. `whyNot` is not asked about those. */
  templates?: readonly string[];
  /** For a method that gives no feedback: a few words, shown with each result, on what it gives. */
  nature?: string;
  /** The metrics to show in the verdict, each with its label. */
  headline?: Record<string, string>;
  /** The answer is the best path from each start, not a feedback for all states. */
  openLoop?: boolean;
  /** An open-loop method that improves a given path to a local optimum, and so can measure the gaps of others. */
  yardstick?: boolean;
  /**
   * A strict object of optional fields, each with `.meta({ title, description })`. A field is a number, a
   * boolean, an enum, a list of numbers, or a union of a number and a list. Forms and help are made from it.
   * `slider: { min, max, log }` in the meta makes a number draggable.
   */
  options: z.ZodType<Partial<Options>>;
  /** Why the method cannot take this model, in a student's words. Quick: the picker asks every method. */
  whyNot(model: Model): string | undefined;
  /** Quick, and asked even if the method does not fit yet. Without it the rank is 0; `undefined` means never. */
  suitability?(model: Model): Suitability | undefined;
  /**
   * The options in force: those given, and defaults fitted to the problem. Feeding the result back in must
   * change nothing, because links store it. Throws `InputError` with a path that starts at the option's name.
   */
  fitOptions(setting: Setting, given: Partial<Options>): Options;
  /** Peak memory, and the field to blame when it is too much: an option's name, or none for the problem. */
  memory(setting: Setting, options: Options): { bytes: number; option?: string };
  /** The time to solve, within a factor of ten or so, for a method that can be slow in little memory. */
  seconds?(setting: Setting, options: Options): number;
  load(options?: Options): Promise<Solve<Options>>;
  /** What the threads of `Task.hire` run. */
  loadRoutine?(): Promise<Routine>;
}
