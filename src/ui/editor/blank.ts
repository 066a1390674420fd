import type { EdgeSpec, Scenario } from '../../scenario/document';

export interface Blank {
  title: string;
  description: string;
  scenario: Scenario;
}

const TITLE = 'My problem';
const horizon = { kind: 'infinite' } as const;
const fixed: [EdgeSpec, EdgeSpec] = [{ kind: 'dirichlet' }, { kind: 'dirichlet' }];
const common = { version: 1 as const, title: TITLE, runs: [{ method: 'lqr' }] };

/** The simplest solvable problem of each kind, so that typing over it never begins with an error. */
export const BLANKS: readonly Blank[] = [
  {
    title: 'Differential equations',
    description: 'A formula for each state, in continuous or discrete time.',
    scenario: {
      ...common,
      problem: {
        kind: 'ode',
        states: [
          { name: 'x', min: -2, max: 2 },
          { name: 'y', min: -2, max: 2 },
        ],
        controls: [{ name: 'u' }],
        dynamics: ['y', 'u'],
        runningCost: 'x^2 + y^2 + u^2',
        horizon,
      },
      starts: [[1, 0]],
    },
  },
  {
    title: 'Linear system',
    description: 'Matrices A, B, Q and R: typed, pasted or read from files.',
    scenario: {
      ...common,
      problem: {
        kind: 'linear',
        A: [
          [0, 1],
          [0, 0],
        ],
        B: [[0], [1]],
        Q: [
          [1, 0],
          [0, 1],
        ],
        R: [[1]],
        horizon,
      },
      starts: [[1, 0]],
    },
  },
  {
    title: 'PDE on an interval',
    description: 'Heat, reaction and transport along a rod.',
    scenario: {
      ...common,
      problem: {
        kind: 'pde',
        field: 'y',
        space: [{ name: 'x', min: 0, max: 1, nodes: 41 }],
        edges: { x: fixed },
        controls: [{ name: 'u' }],
        dynamics: '0.1*y_xx + u',
        runningCost: 'integral(y^2) + u^2',
        horizon,
      },
      starts: ['sin(pi*x)'],
      duration: 8,
    },
  },
  {
    title: 'PDE on a rectangle',
    description: 'The same in two space dimensions.',
    scenario: {
      ...common,
      problem: {
        kind: 'pde',
        field: 'y',
        space: [
          { name: 'x1', min: 0, max: 1, nodes: 15 },
          { name: 'x2', min: 0, max: 1, nodes: 15 },
        ],
        edges: { x1: fixed, x2: fixed },
        controls: [{ name: 'u' }],
        dynamics: '0.05*(y_x1x1 + y_x2x2) + u',
        runningCost: 'integral(y^2) + u^2',
        horizon,
      },
      starts: ['sin(pi*x1)*sin(pi*x2)'],
      duration: 8,
    },
  },
];
