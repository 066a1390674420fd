import { z } from 'zod';
import type { Method } from '../../method';
import { FAMILY } from '../applicability';
import {
  fitShared,
  galerkinMemory,
  galerkinSeconds,
  type SharedOptions,
  sharedOptions,
  whyNotGalerkin,
} from './options';

const options = z.strictObject({
  ...sharedOptions,
  baselines: z.boolean().optional().meta({
    title: 'Compare with LQR and PSE',
    description: 'Also fly no control, LQR, and LQR with one term of a power series, from the first start.',
  }),
});

export type GalerkinOptions = SharedOptions & { baselines: boolean };

export const galerkin: Method<GalerkinOptions> = {
  id: 'galerkin',
  title: 'Polynomial Galerkin',
  family: FAMILY,
  citation:
    'D. Kalise and K. Kunisch, Polynomial approximation of high-dimensional Hamilton–Jacobi–Bellman equations and applications to feedback control of semilinear parabolic PDEs, SIAM Journal on Scientific Computing 40 (2018).',
  explanation: {
    idea: 'Take V as one polynomial, and make the residual of the HJB equation orthogonal to every monomial over a box. Each policy step is then one linear system, and a few thousand coefficients replace a grid in a dozen dimensions. The higher terms are what LQR leaves out.',
    equation: String.raw`\big\langle \nabla V \cdot (f + gu) + \ell + u^\top Ru - \lambda V,\ \phi_i \big\rangle = 0, \qquad u \leftarrow -\tfrac12 R^{-1} g^\top \nabla V`,
    useWhen: 'V is smooth, the control is free, and there are too many states for a grid: up to about 14.',
    failsWhen:
      'V has kinks, or the box is too large or too small. A converged iteration does not prove stability, so the verdict comes from flying the loop. It ignores bounds.',
  },
  residualName: 'Relative change of V',
  extensions: [],
  options,
  whyNot: whyNotGalerkin,
  suitability: () => ({ rank: 14, reason: 'fits one polynomial to V over a box about the rest point' }),
  fitOptions: (setting, given) => ({
    ...fitShared(setting, given),
    baselines: given.baselines ?? setting.model.field !== undefined,
  }),
  memory: galerkinMemory,
  seconds: galerkinSeconds,
  load: async () => (await import('./solve')).solve,
};
