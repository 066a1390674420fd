/**
 * A problem as functions on Float64Arrays. A model always minimises: when the user maximises, its costs
 * are the negated rewards and `sign` is -1. No function changes its inputs or keeps a reference to them.
 */
import type { Expr } from '../formula/tree';
import type { Axis } from '../numerics/axis';
import type { Matrix, SparseMatrix, SparsePattern } from '../numerics/matrix-types';
import type { ControlSet } from '../scenario/resolved';
import type { FieldFormula } from './pde/field-formula';
import type { Rates } from './pde/rates';
import type { SplitMatrix } from './split-matrix';
import type { TemplateData } from './template-data';

export type Vector = Float64Array;

export interface ControlSpace {
  /** A missing bound is infinite. */
  axes: Axis[];
  set?: ControlSet;
}

export interface Horizon {
  kind: 'infinite' | 'finite' | 'target';
  discount: number;
  /** Infinity unless the horizon is finite. */
  time: number;
}

export type Boundary =
  { kind: 'window' } | { kind: 'constraint' } | { kind: 'value'; cost(x: Vector, t: number): number };

export interface Traits {
  /** f = a(x, t) + G(x, t) u. */
  controlAffine: boolean;
  /** The running cost is a polynomial of degree at most 2 in u. */
  quadraticInControl: boolean;
  /** Degrees in (x, u) jointly; Infinity where the function is no polynomial. */
  dynamicsDegree: number;
  costDegree: number;
  /** Of a finite horizon's terminal cost. */
  terminalDegree?: number;
  dynamicsUseTime: boolean;
  /** The running cost, the exit cost or the cost at a target. */
  costUsesTime: boolean;
}

/** Exact derivatives, compiled when first called. */
export interface Derivatives {
  statePattern(): SparsePattern;
  /** ∂f/∂x, in the order of `statePattern`. */
  stateJacobian(x: Vector, u: Vector, t: number, values: Vector): void;
  /** ∂f/∂u, row-major, a row per state. */
  controlJacobian(x: Vector, u: Vector, t: number, out: Vector): void;
  costGradient(x: Vector, u: Vector, t: number, byState: Vector, byControl: Vector): void;
  costHessian(x: Vector, u: Vector, t: number): { xx: SparseMatrix; xu: Matrix; uu: Matrix };
  /** The same without n × n entries, where integrals couple all states. Read it through `cost-factor.ts`. */
  splitCostHessian?(x: Vector, u: Vector, t: number): { xx: SplitMatrix; xu: Matrix; uu: Matrix };
  splitTerminalHessian?(x: Vector, t: number): SplitMatrix;
  terminalGradient(x: Vector, t: number, out: Vector): void;
  terminalHessian(x: Vector, t: number): SparseMatrix;
}

/** The model's own formulas, in the variables `stateSlot(i)`, `controlSlot(j)` and `t`. */
export interface Formulas {
  dynamics: Expr[];
  runningCost: Expr;
}

export const stateSlot = (index: number): string => `x${index}`;
export const controlSlot = (index: number): string => `u${index}`;

/** How the state of a discretised PDE lies in space. */
export interface Field {
  name: string;
  /** The further fields of a system, whose states follow in this order. All else here is of the first field. */
  others?: string[];
  /** All nodes, both ends included. */
  space: { name: string; nodes: Vector }[];
  /** The field on all nodes, edges included, the first space variable running fastest. */
  profile(x: Vector, u: Vector, t: number): Vector;
  /** The state whose field is the given function of position. Further fields are 0. */
  sample(field: (position: Vector) => number): Vector;
  /** The tracked reference on all nodes. */
  reference?(t: number): Vector;
  /** Of a density: the potential on all nodes under a control. */
  potential?(u: Vector): Vector;
  /** The distributed controls. Each has one entry of u per state, from `first` on. */
  controls?: { name: string; first: number; profile(u: Vector): Vector }[];
}

/** A condition on the state: the values lie within `radius` of 0, or without a radius the one value is at most 0. */
export interface Condition {
  values(x: Vector): Vector;
  radius?: number;
}

export interface DelayTerm {
  /** An index into the states followed by the controls. */
  source: number;
  lag: number;
  /** Its value at a time before 0. */
  history(t: number, start: Vector): number;
}

export interface Model {
  stateCount: number;
  controlCount: number;
  /** One per state. Bounds are infinite where the problem gives no box. */
  states: Axis[];
  controls: ControlSpace;
  /** Quadrature weights of the state space's inner product: ones, except for a PDE. */
  weights: Vector;
  /** `dynamics` gives the next state, and a step lasts one unit of time. */
  discrete: boolean;
  sign: 1 | -1;
  horizon: Horizon;
  boundary: Boundary;
  traits: Traits;
  /** The state Jacobian is full, so even its pattern takes n² numbers. */
  allCoupled?: boolean;
  /** Doubts about the discretisation, which hold for every method. */
  warnings?: string[];

  dynamics(x: Vector, u: Vector, t: number, out: Vector): void;
  /** Undiscounted, like the other costs. */
  runningCost(x: Vector, u: Vector, t: number): number;
  terminalCost(x: Vector, t: number): number;
  /** Continuous, and at most 0 exactly on the closure of the target. */
  targetMargin?(x: Vector): number;
  /** The target in smooth pieces: it is reached where all conditions of any one list hold. */
  targetPieces?(): Condition[][];
  /** Where `margin` is at most 0. To enter it ends the run at `cost`, and without one is forbidden. */
  obstacle?: { margin(x: Vector): number; cost?(x: Vector): number };
  /** What the state must meet at the end of a finite horizon. */
  terminalConstraint?: Condition[];
  derivatives: Derivatives;

  /** Present when the model is small enough for a solver to generate code from. */
  formulas?: Formulas;
  /** All its formulas, a game's in `disturbanceSlot(k)` too, if it is small enough to write out. See `symbolic.ts`. */
  writeOut?(): Formulas;
  /** The formulas behind `terminalCost`, the boundary's `cost` and `targetMargin`, in the same slots. */
  endFormulas?: { terminalCost: Expr; exitCost?: Expr; targetMargin?: Expr };
  field?: Field;
  /** A template problem has only this: no states and no controls. */
  template?: TemplateData;
  /** A PDE's formulas site by site, so that a reduced model can evaluate them at a few sites only. */
  nodal?: { ratesAlong: NonNullable<Rates['along']>; runningCost: FieldFormula; terminalCost: FieldFormula };
  /** Only as given by the user; `findEquilibrium` supplies the default. */
  equilibrium?: { state: Vector; control: Vector };
  /** With the model's sign. */
  exactValue?(x: Vector, t: number): number;
  /** σ of dx = f dt + σ dW, row-major, a row per state. */
  noise?: {
    count: number;
    matrix(x: Vector, u: Vector, t: number, out: Vector): void;
    /** The standard deviation of each state about its start. */
    start?: number;
  };
  /** The model's own functions are those without any lag. `plant` has each term as a further control. */
  delays?: { terms: DelayTerm[]; plant: Model };
  /** What sensors read: each output plus its `noise` times white noise. */
  outputs?: { noise: Vector; formulas?: Expr[]; measure(x: Vector, t: number, out: Vector): void };
  /** The game. The model's own `dynamics` and `runningCost` are these with w = 0. */
  disturbances?: {
    axes: Axis[];
    dynamics(x: Vector, u: Vector, w: Vector, t: number, out: Vector): void;
    runningCost(x: Vector, u: Vector, w: Vector, t: number): number;
  };
}
