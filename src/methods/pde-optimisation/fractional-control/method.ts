import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { FAMILY, OPEN_LOOP } from '../family';

/** The approximate inverse meets every pair of nodes. */
const MOST_NODES_FOR_INVERSE = 64;

const options = z.strictObject({
  solver: z.enum(['newton', 'l-bfgs-b', 'projected-gradient']).optional().meta({
    title: 'Solver',
    description: 'Semismooth Newton takes bounds and the L¹ price; the other two only bounds.',
  }),
  memory: z.number().int().min(1).max(100).optional().meta({
    title: 'Memory',
    description: 'The pairs of vectors that L-BFGS-B keeps.',
  }),
  preconditioner: z.enum(['spectral', 'approximate-inverse', 'none']).optional().meta({
    title: 'Preconditioner of the state',
    description:
      'For the state and the adjoint equation. The approximate inverse is the paper’s; spectral is faster.',
  }),
  drop: z.number().min(1e-3).max(1).optional().meta({
    title: 'Drop tolerance',
    description: 'Smaller entries of the approximate inverse are dropped.',
  }),
  saddle: z.enum(['p1', 'p2', 'none']).optional().meta({
    title: 'Preconditioner of Newton’s system',
    description:
      'Both take the five-point Laplacian for the operator; P2 also drops the reaction’s curvature.',
  }),
  tolerance: z.number().min(1e-12).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'On the residual or the projected gradient, as a share of the first.',
  }),
  maxIterations: z
    .number()
    .int()
    .min(1)
    .max(20_000)
    .optional()
    .meta({ title: 'Most iterations', description: 'Of the outer solver.' }),
  compare: z.boolean().optional().meta({
    title: 'Compare',
    description: 'Plot the convergence of every solver that applies, and the iterations on coarser grids.',
  }),
});

export type FractionalOptions = Required<z.infer<typeof options>>;

export const fractionalControl: Method<FractionalOptions> = {
  id: 'fractional-control',
  title: 'Box and sparse control of fractional diffusion',
  family: FAMILY,
  citation:
    'F. Durastante and S. Cipolla, Fractional PDE constrained optimization: box and sparse constrained problems, Springer INdAM Series 29 (2018).',
  explanation: {
    idea: 'The best control is a simple function of the adjoint p. A box cuts it off at the bounds. An L¹ price switches it off wherever |p| is below η, and so tells you where to put actuators.',
    equation: String.raw`u = \operatorname{clip}\big(-\operatorname{sign}(p)\max(|p| - \eta, 0)/\lambda\big), \qquad M^\top p = y - z`,
    useWhen:
      'A steady field with long-range diffusion is to match a target, by a bounded or a sparse source.',
    failsWhen:
      'The price λ is tiny: gradient methods then crawl, and Newton needs more steps on finer grids.',
  },
  residualName: 'optimality residual',
  extensions: [],
  templates: ['fractional'],
  nature: OPEN_LOOP,
  headline: { J: 'cost', nonzero: 'nodes with u ≠ 0', atBound: 'at a bound' },
  openLoop: true,
  options,
  whyNot: () => 'solves only steady fractional diffusion; open one of its examples',
  suitability: () => undefined,
  fitOptions({ model }, given) {
    const data = model.template!;
    const isSparse = data.number('eta', 0) > 0;
    const isBoxed = data.has('lower') || data.has('upper');
    const solver = given.solver ?? (isBoxed && !isSparse ? 'l-bfgs-b' : 'newton');
    if (isSparse && solver !== 'newton')
      throw InputError.at(['solver'], 'the L¹ price has no gradient at u = 0. Choose newton, or set η to 0.');
    if (given.preconditioner === 'approximate-inverse' && data.number('nodes') > MOST_NODES_FOR_INVERSE)
      throw InputError.at(
        ['preconditioner'],
        `the approximate inverse takes at most ${MOST_NODES_FOR_INVERSE} nodes per axis. Choose spectral.`,
      );
    return {
      solver,
      memory: given.memory ?? 10,
      preconditioner: given.preconditioner ?? 'spectral',
      drop: given.drop ?? 0.1,
      saddle: given.saddle ?? 'p1',
      tolerance: given.tolerance ?? (solver === 'newton' ? 1e-7 : 1e-5),
      maxIterations: given.maxIterations ?? (solver === 'newton' ? 100 : 2000),
      compare: given.compare ?? false,
    };
  },
  memory: ({ model }, { memory }) => ({
    bytes: model.template!.number('nodes') ** 2 * (12_000 + 80 * memory),
  }),
  seconds: ({ model }) => 2e-5 * model.template!.number('nodes') ** 3,
  load: async () => (await import('./solve')).solve,
};
