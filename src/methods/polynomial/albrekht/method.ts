import { z } from 'zod';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import type { Method } from '../../method';
import { FAMILY, regionOption, whyNotPolynomial } from '../applicability';

/** The default degree is lowered until V has no more terms than this. */
const MOST_DEFAULT_TERMS = 60_000;
const MOST_DEFAULT_REGION_STATES = 8;

const options = z.strictObject({
  degree: z.number().int().min(2).max(60).optional().meta({
    title: 'Degree',
    description: 'Of V; the feedback has one less. Degree 2 is LQR.',
  }),
  region: regionOption,
});

export type AlbrekhtOptions = Required<z.infer<typeof options>>;

export const albrekht: Method<AlbrekhtOptions> = {
  id: 'albrekht',
  title: 'Al’brekht’s power series',
  family: FAMILY,
  citation:
    'E. G. Al’brekht, On the optimal stabilization of nonlinear systems, Journal of Applied Mathematics and Mechanics 25 (1961); in discrete time as in C. O. Aguilar and A. J. Krener, Numerical solutions to the Bellman equation of optimal control, Journal of Optimization Theory and Applications 160 (2014).',
  explanation: {
    idea: 'Write V as a Taylor series about the rest point and match Bellman’s equation degree by degree. Degree 2 is the Riccati equation; every further degree is one linear equation, driven by the terms that LQR left out.',
    equation: String.raw`V = x^\top Px + V_3 + V_4 + \dots, \qquad -\nabla V_k \cdot (A - BK)x = \big[\nabla V_{<k} \cdot f + \ell\big]_k`,
    useWhen:
      'The problem is smooth and stays near its rest point, and you want a feedback that is a short formula.',
    failsWhen:
      'The start lies beyond the series’ radius of convergence. There a higher degree is worse, and can throw the state away. It ignores bounds.',
  },
  extensions: ['discrete'],
  options,
  whyNot: whyNotPolynomial,
  suitability: () => ({ rank: 15, reason: 'adds the nonlinear terms to LQR, near the rest point' }),
  fitOptions: ({ model: { stateCount } }, given) => ({
    degree: given.degree ?? (monomialCount(stateCount, 4) <= MOST_DEFAULT_TERMS ? 4 : 3),
    region: given.region ?? stateCount <= MOST_DEFAULT_REGION_STATES,
  }),
  // Every part of every formula is kept as a polynomial while a degree is worked out.
  memory: ({ model: { stateCount, controlCount } }, { degree }) => ({
    bytes: 8 * monomialCount(stateCount, degree) * stateCount * (30 + 2 * controlCount),
    option: 'degree',
  }),
  seconds: ({ model: { stateCount, discrete } }, { degree }) =>
    2e-8 * monomialCount(2 * stateCount, degree) * (discrete ? 10 * stateCount : 10),
  load: async () => (await import('./solve')).solve,
};
