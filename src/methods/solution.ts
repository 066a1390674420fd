import type { Vector } from '../model/model';
import type { Axis } from '../numerics/axis';
import type { Program } from './export/program';
import type { Figure } from './figure';
import type { Lens } from './lens';

/** Coordinates in which to draw a solution, when the model's own states will not do. */
export interface Chart {
  axes: Axis[];
  /** The time, 0 if left out, matters only to coordinates that move. */
  project(x: Vector, coordinates: Vector, t?: number): void;
  lift(coordinates: Vector, x: Vector, t?: number): void;
}

/** What a solver knows so far. Values carry the model's sign, so smaller is better. */
export interface Estimate {
  /** The cost to go from x at time t, discounted to t. Infinity where no control will do; NaN where unknown. */
  value?(x: Vector, t: number): number;
  /** Writes the feedback, which the closed loop then confines to the admissible set. Keeps no state. */
  control?(x: Vector, t: number, u: Vector): void;
  /** In a game: writes the disturbance that is worst for the control u. */
  disturbance?(x: Vector, u: Vector, t: number, w: Vector): void;
  chart?: Chart;
  /** Samples per chart axis beyond which a picture shows nothing new. */
  resolution?: number[];
  /** Where V is an average of scattered nodes: how far it reaches along each chart axis, and any nodes to draw. */
  support?: { reach: number[]; nodes: Vector[] };
  /** For a grid on the model's own states: lays its Bellman updates open. */
  lens?: Lens;
}

/** A controller with a memory, which is shown the model's measured outputs and never its state. */
export interface Observer {
  interval: number;
  /** For a costly one: the most noisy paths to fly. */
  mostPaths?: number;
  /** A fresh controller. It is called at t = 0 and after each interval, and writes the control to hold. */
  begin(): (measured: Vector, u: Vector) => void;
}

export interface Solution extends Estimate {
  /** It is flown in place of `control`, which then gives the control of the noise-free path. */
  observer?: Observer;
  converged: boolean;
  iterations: number;
  /** The last value of the quantity named by the method's `residualName`. */
  residual?: number;
  /** Plain sentences, each with what to try. A solution that did not converge says why here. */
  warnings: string[];
  metrics: Record<string, number>;
  figures?: Figure[];
  /** An estimate of the discretisation error of `value`. */
  valueError?(x: Vector, t: number): number;
  /** A feedback that jumps is sampled at this interval and held; without it, it acts continuously. */
  holdTime?: number;
  /** For a target too thin to hit: where this holds, the closest approach counts as arrival. */
  nearTarget?(x: Vector): boolean;
  /** Doubts about one state on the closed-loop path, such as its lying outside a reduced box. */
  doubt?(x: Vector, t: number): string | undefined;
  /** `control` in a form that can be printed as Python, MATLAB or C. Import the file that builds it lazily. */
  program?(): Promise<Program>;
  /** Handed back to the same method as `Task.warmStart` when the problem has changed a little. */
  warmStart?: unknown;
  /**
   * Where the answer depends on the start: the solution to fly from this one, with warnings of its own. A start
   * that is not the scenario's gets a bounded solve; if that fails, the result has no `value` and says why.
   */
  forStart?(start: Vector): Solution;
}

/** The method cannot finish on this valid problem. The message tells a student why, and what to try. */
export class SolverFailure extends Error {
  override name = 'SolverFailure';
}
