/**
 * A scenario with its constants evaluated, its formulas parsed and its parameters replaced by their values.
 * Formulas keep the user's names for states, controls and space; time is `t`.
 */
import type { Expr } from '../formula/tree';
import type { Axis } from '../numerics/axis';
import type { PdeScheme } from './document';
import type { Cast } from './stage';
import type { InputValue } from './template';

export type ControlSet =
  { kind: 'list'; vectors: number[][] } | { kind: 'ball'; radius: number; center: number[] };

export interface ResolvedHorizon {
  kind: 'infinite' | 'finite' | 'target';
  discount: number;
  /** Infinity unless the horizon is finite. */
  time: number;
  terminalCost?: Expr;
  /** Comparisons, joined by `and` and `or`. */
  target?: Expr;
  /** Comparisons, joined by `and`. */
  terminalConstraint?: Expr;
}

export interface Uncertainty {
  noise?: Expr[][];
  nodeNoise?: Expr;
  startNoise?: number;
  outputs?: { value: Expr; noise: number; distributed: boolean }[];
}

interface Common extends Uncertainty {
  /** A missing bound is infinite. */
  controls: Axis[];
  controlSet?: ControlSet;
  disturbances: Axis[];
  horizon: ResolvedHorizon;
  maximize: boolean;
  exactValue?: Expr;
}

interface FiniteDimensional extends Common {
  /** Bounds are infinite for a linear problem that gives no box. */
  states: Axis[];
  discrete: boolean;
  boundary?: { kind: 'value'; value: Expr } | { kind: 'constraint' };
  obstacle?: { region: Expr; cost?: Expr };
  equilibrium?: { state: number[]; control: number[] };
  starts: number[][];
}

export interface ResolvedOde extends FiniteDimensional {
  kind: 'ode';
  /** `dynamics` and `runningCost` then leave the lags out, and these formulas have a variable for each term. */
  delays?: {
    terms: { name: string; source: string; lag: number; history?: Expr }[];
    dynamics: Expr[];
    runningCost: Expr;
  };
  /** Doubts about what was typed. */
  remarks?: string[];
  /** Of a template problem, which has no states. */
  template?: { id: string; values: Record<string, InputValue | undefined> };
  dynamics: Expr[];
  runningCost: Expr;
}

export interface ResolvedLinear extends FiniteDimensional {
  kind: 'linear';
  A: number[][];
  B: number[][];
  Q: number[][];
  R: number[][];
  N?: number[][];
  E?: number[][];
}

export interface ResolvedEdge {
  kind: 'dirichlet' | 'neumann' | 'robin' | 'periodic';
  /** a·y + b·y_x = value: (1, 0) for Dirichlet and (0, 1) for Neumann. */
  a: number;
  b: number;
  value: Expr;
}

export interface ResolvedSpace {
  name: string;
  min: number;
  max: number;
  nodes: number;
  edges: [ResolvedEdge, ResolvedEdge];
}

/** Derivatives are the variables `y_x`, `y_xx`, or `y_x1`, `y_x1x1`, `y_x1x2`, … with the axes in order. */
export interface ResolvedPde extends Common {
  kind: 'pde';
  scheme: PdeScheme;
  /** The names of the controls that have a value per node. */
  distributed: string[];
  field: string;
  otherFields: { name: string; dynamics: Expr; start: Expr }[];
  space: ResolvedSpace[];
  dynamics: Expr;
  runningCost: Expr;
  potential?: Expr;
  reference?:
    | { kind: 'stationary' }
    | { kind: 'formula'; value: Expr }
    | { kind: 'trajectory'; control: Expr[]; start: Expr };
  equilibrium?: { state: Expr; control: number[] };
  starts: Expr[];
}

export type ResolvedProblem = ResolvedOde | ResolvedLinear | ResolvedPde;

export interface Slider {
  name: string;
  value: number;
  min: number;
  max: number;
  /** It counts the members of a family, and so moves in whole steps. */
  whole?: true;
}

export interface ResolvedScenario {
  problem: ResolvedProblem;
  sliders: Slider[];
  /** The formulas of the stage, by role. */
  cast: Cast;
  /** As given, else the finite horizon, else a default. */
  duration: number;
  seed: number;
}
