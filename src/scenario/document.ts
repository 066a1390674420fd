/** The scenario: catalogue entry, saved file, link and command-line input. `docs/scenario.md` explains it. */

/** A number or a constant formula such as "-pi". */
export type Constant = number | string;
/** A formula; a bare number is one too. */
export type Formula = string | number;

export interface StateSpec {
  name: string;
  /** In an ODE: makes it a family of this many, `name[1]` to `name[count]`. */
  count?: Constant;
  min: Constant;
  max: Constant;
  periodic?: boolean;
}

export interface ControlSpec {
  name: string;
  /** As for a state. */
  count?: Constant;
  min?: Constant;
  max?: Constant;
  periodic?: boolean;
}

export interface PdeControlSpec extends ControlSpec {
  /** One value per node instead of one in all. */
  distributed?: boolean;
}

/** Equations or inequalities that the final state must meet. */
export type ConstraintSpec = string | string[];

export type ControlSetSpec =
  { kind: 'list'; vectors: Constant[][] } | { kind: 'ball'; radius: Constant; center?: Constant[] };

export type ParameterSpec = Constant | { value: Constant; min?: Constant; max?: Constant };

export type HorizonSpec =
  | { kind: 'infinite'; discount?: Constant }
  | {
      kind: 'finite';
      time: Constant;
      terminalCost?: Formula;
      terminalConstraint?: ConstraintSpec;
      discount?: Constant;
    }
  | { kind: 'target'; target: string; terminalCost?: Formula; discount?: Constant };

export type BoundarySpec = { kind: 'value'; value: Formula } | { kind: 'constraint' };

export type EdgeSpec =
  | { kind: 'dirichlet' | 'neumann'; value?: Formula }
  | { kind: 'robin'; a: Constant; b: Constant; value?: Formula }
  | { kind: 'periodic'; value?: Formula };

export interface SpaceSpec {
  name: string;
  min: Constant;
  max: Constant;
  /** Counts both ends. */
  nodes: Constant;
}

/**
 * What `<field>_ref` means in the costs: a formula in space and time, or the solution of the same equation
 * under controls that are formulas in time, from `start` (the scenario's first start if absent).
 */
export type ReferenceSpec = Formula | { control: Formula[]; start?: Formula };

/** What a sensor reads: `value` plus `noise` times white noise. */
export interface OutputSpec {
  value: Formula;
  noise: Constant;
  /** For a PDE: one sensor per node. */
  distributed?: boolean;
}

interface CommonProblem {
  /** A row per state, or one row for a PDE's field. */
  noise?: Formula[][];
  /** The standard deviation of each state about its start. */
  startNoise?: Constant;
  outputs?: OutputSpec[];
  horizon: HorizonSpec;
  terminalConstraint?: ConstraintSpec;
  controlSet?: ControlSetSpec;
  parameters?: Record<string, ParameterSpec>;
  sense?: 'minimize' | 'maximize';
  exactValue?: Formula;
}

interface FiniteDimensionalProblem extends CommonProblem {
  /** With "discrete", the dynamics give the next state and the cost is a sum over steps of length 1. */
  time?: 'continuous' | 'discrete';
  equilibrium?: { state: Constant[]; control?: Constant[] };
  boundary?: BoundarySpec;
  /** An inequality. To enter it is forbidden, or with `obstacleCost` ends the run at that cost. */
  obstacle?: string;
  obstacleCost?: Formula;
}

export interface OdeProblem extends FiniteDimensionalProblem {
  kind: 'ode';
  states: StateSpec[];
  controls: ControlSpec[];
  disturbances?: ControlSpec[];
  dynamics: Formula[];
  runningCost: Formula;
  /** By name, what a delayed state or control was before t = 0. By default its start, or 0 for a control. */
  history?: Record<string, Formula>;
}

/** Without `states` and `controls` the names are x1, x2, … and u (or u1, u2, …). */
export interface LinearProblem extends FiniteDimensionalProblem {
  kind: 'linear';
  A: Constant[][];
  B: Constant[][];
  Q: Constant[][];
  R: Constant[][];
  N?: Constant[][];
  E?: Constant[][];
  states?: StateSpec[];
  controls?: ControlSpec[];
}

export const PDE_SCHEMES = ['central', 'upwind', 'elements', 'chebyshev', 'chebyshev-sum'] as const;
export type PdeScheme = (typeof PDE_SCHEMES)[number];
export const isCollocation = (scheme: PdeScheme): boolean => scheme.startsWith('chebyshev');

/** A further unknown of a system. It has the first field's kinds of edges, with the value 0. */
export interface FieldSpec {
  name: string;
  dynamics: Formula;
  /** The same for all starts; 0 if left out. */
  start?: Formula;
}

export interface PdeProblem extends CommonProblem {
  kind: 'pde';
  scheme?: PdeScheme;
  field: string;
  otherFields?: FieldSpec[];
  space: SpaceSpec[];
  edges: Record<string, [EdgeSpec, EdgeSpec]>;
  controls: PdeControlSpec[];
  disturbances?: ControlSpec[];
  dynamics: Formula;
  runningCost: Formula;
  /** Makes the field a probability density, and adds ∇·(field · ∇potential) to its equation. */
  potential?: Formula;
  /** The strength of a source of noise of its own at each node. */
  nodeNoise?: Formula;
  reference?: ReferenceSpec;
  equilibrium?: { state: Formula; control?: Constant[] };
}

/** One of the fixed forms in `templates.ts`, with its data. It has no field of the other kinds. */
export interface TemplateProblem extends Partial<
  Record<Exclude<keyof OdeProblem, 'kind' | 'parameters'>, undefined>
> {
  kind: 'template';
  template: string;
  inputs: Record<string, Formula | Formula[][]>;
  parameters?: Record<string, ParameterSpec>;
}

/** It has a state that moves, and a horizon. */
export type DynamicProblem = OdeProblem | LinearProblem | PdeProblem;
export type Problem = DynamicProblem | TemplateProblem;

export const BASES = ['pod', 'balanced', 'riccati'] as const;
export type BasisKind = (typeof BASES)[number];

/** The method is given the problem on a few modes, and its feedback steers the full one. */
export interface ReductionSpec {
  basis?: BasisKind;
  modes?: number;
  margin?: number;
}

export interface RunSpec {
  method: string;
  options?: Record<string, unknown>;
  reduction?: ReductionSpec;
}

/** A number per state, or for a PDE a formula in the space variables. */
export type StartSpec = Constant[] | Formula;

/** How to animate an ODE: a scene, and the formulas that play its roles. Without it the page guesses. */
export type StageSpec =
  | { kind: 'pendulum'; angle: Formula; zero?: 'up' | 'down' }
  | { kind: 'cart-pole'; position: Formula; angle: Formula; zero?: 'up' | 'down' }
  | { kind: 'spring' | 'mass'; position: Formula }
  | { kind: 'car'; x: Formula; y: Formula; heading?: Formula }
  | { kind: 'hill'; position: Formula; height: Formula }
  | { kind: 'flock'; x: Formula; y: Formula }
  | { kind: 'particles' };

export interface Scenario {
  version: 1;
  title?: string;
  description?: string;
  problem: Problem;
  runs: RunSpec[];
  starts?: StartSpec[];
  duration?: Constant;
  seed?: number;
  stage?: StageSpec;
}
