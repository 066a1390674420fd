import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';

export const NESTED = ['direct', 'recursive', 'hook', 'nested-diagonal'] as const;
export const CYCLES = [
  'v',
  'v-super',
  'w',
  'w-super',
  'f',
  'f-super',
  'bottom-up',
  'bottom-up-super',
  'even-odd',
  'even-odd-super',
] as const;
export const SOLVERS = [...NESTED, 'exact-schur', 'block-diagonal', ...CYCLES] as const;
export type TreeSolver = (typeof SOLVERS)[number];

const MOST_VARIABLES = 24;

const options = z.strictObject({
  solver: z.enum(SOLVERS).optional().meta({
    title: 'Preconditioner',
    description:
      'Direct and recursive are exact. From exact-schur on, they work on the interface system alone.',
  }),
  shape: z
    .enum(['binary', 'shallow'])
    .optional()
    .meta({ title: 'Tree', description: 'The pieces hang from a binary tree, or all from the root.' }),
  leaves: z
    .number()
    .int()
    .min(2)
    .max(128)
    .optional()
    .meta({ title: 'Intervals', description: 'Of multiple shooting.' }),
  steps: z
    .number()
    .int()
    .min(1)
    .max(2000)
    .optional()
    .meta({ title: 'Steps per interval', description: 'The control is held during each.' }),
  scheme: z
    .enum(['runge-kutta', 'euler'])
    .optional()
    .meta({ title: 'Scheme', description: 'Classical Runge–Kutta, or the thesis’s explicit Euler.' }),
  guess: z
    .number()
    .optional()
    .meta({ title: 'First guess', description: 'Of every control. The states begin at the start.' }),
  tolerance: z.number().min(1e-12).max(1e-2).optional().meta({
    title: 'Tolerance',
    description: 'On the optimality residual, as a share of the largest so far.',
  }),
  maxIterations: z
    .number()
    .int()
    .min(1)
    .max(5000)
    .optional()
    .meta({ title: 'Most iterations', description: 'Of the nonlinear solver.' }),
  compare: z
    .boolean()
    .optional()
    .meta({ title: 'Compare', description: 'Solve the first linear system with every preconditioner.' }),
});

type Given = z.infer<typeof options>;
type OfShooting = 'leaves' | 'steps' | 'scheme' | 'guess';
export type TreeOptions = Required<Omit<Given, OfShooting>> & Given;

export const treeShooting: Method<TreeOptions> = {
  id: 'tree-shooting',
  title: 'Tree-coupled solvers',
  family: 'Trajectory',
  citation:
    'B. Heinzelreiter, PhD thesis, University of Edinburgh (2025), chapter 5, with C. Hansknecht, J. W. Pearson and A. Potschka.',
  explanation: {
    idea: 'Cut the problem into pieces of time, of space or of chance, and glue them along a tree. Only a small interface system couples the pieces, and the shape of the tree decides which way of solving it is cheap.',
    equation: String.raw`\begin{pmatrix} B & C^\top \\ C & -D \end{pmatrix} \begin{pmatrix} x \\ y \end{pmatrix} = \begin{pmatrix} h \\ f \end{pmatrix}, \qquad S = C B^{-1} C^\top + D`,
    useWhen: 'The horizon is finite and the system is unstable, so that shooting in one piece would blow up.',
    failsWhen:
      'You need a feedback, or the problem has many local optima. On a deep tree the cheap preconditioners need many iterations.',
  },
  residualName: 'optimality residual',
  predictionName: 'cost of the plan',
  nature: 'An optimal control for these data, not a feedback.',
  headline: { objective: 'objective', error: 'relative error', blockSolves: 'block solves' },
  extensions: [],
  templates: ['springs', 'poisson'],
  openLoop: true,
  options,
  whyNot(model) {
    if (model.horizon.kind !== 'finite') return 'needs a finite horizon';
    if (model.controlCount === 0) return 'needs a control';
    if (model.stateCount + model.controlCount > MOST_VARIABLES)
      return `takes at most ${MOST_VARIABLES} states and controls`;
    if (model.controls.set) return 'needs controls with plain bounds';
    return model.boundary.kind === 'window' ? undefined : 'needs a box that is only a window, with no wall';
  },
  suitability: () => undefined,
  fitOptions({ model: { template } }, given) {
    const unused =
      template && (['leaves', 'steps', 'scheme', 'guess'] as const).find((name) => given[name] !== undefined);
    if (unused) throw InputError.at([unused], 'this belongs to multiple shooting. Leave it empty.');
    return {
      ...(!template && { leaves: 8, steps: 20, scheme: 'runge-kutta', guess: 0 }),
      solver: 'direct',
      shape: 'binary',
      tolerance: 1e-7,
      maxIterations: 300,
      compare: false,
      ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
    };
  },
  memory({ model: { template, stateCount: n, controlCount: m } }, { leaves = 0, steps = 0 }) {
    if (template?.id === 'poisson') return { bytes: 4e4 * template.number('cells') ** 2 };
    return {
      bytes: 2e7 + leaves * steps * (2 * n + m) * (1000 + 300 * (2 * n + m)) + 100 * (2 * n * leaves) ** 2,
      option: template ? undefined : 'steps',
    };
  },
  load: async () => (await import('./solve')).solve,
};
