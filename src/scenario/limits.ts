import { FORMULA_LIMITS } from '../formula/limits';

/** What a form, a file or a link may ask for. `docs/scenario.md` lists the same figures. */
export const LIMITS = {
  ...FORMULA_LIMITS,
  /** A file, or a link once it is inflated. */
  documentBytes: 32e6,
  /** Lists and objects inside one another. */
  documentDepth: 32,
  nameLength: 64,
  /** Also for controls and disturbances. */
  states: 2000,
  /** In all formulas of a problem with families, once they are written out. */
  writtenOut: 500_000,
  parameters: 500,
  /** Over all space variables and fields together. */
  pdeNodes: 1e6,
  /** Of a system of PDEs, the first included. */
  fields: 8,
  /** The mass matrix couples all nodes. */
  elementNodes: 2000,
  /** Collocation couples all nodes, and its stiffness grows like their fourth power. */
  chebyshevNodes: 200,
  runs: 50,
  /** Of a run's `reduction`. */
  modes: 16,
  starts: 1000,
  /** Also for a finite horizon. */
  duration: 1e6,
  memoryBytes: 2e9,
} as const;
