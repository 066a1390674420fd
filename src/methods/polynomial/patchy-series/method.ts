import { z } from 'zod';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { FAMILY, regionOption, whyNotPolynomial } from '../applicability';

/** The rings stop growing at this many patches. */
export const MOST_PATCHES = 200_000;
/** About as many reach the farthest start by default. */
export const usualRings = (stateCount: number): number => (stateCount === 2 ? 40 : 12);

const length = z.number().positive().optional();

const options = z.strictObject({
  degree: z.number().int().min(2).max(10).optional().meta({
    title: 'Degree',
    description: 'Of V on each patch; the feedback has one less.',
  }),
  core: length.meta({
    title: 'Core',
    description: 'Al’brekht’s series is used up to this √V. By default, two rings’ width.',
  }),
  spacing: length.meta({
    title: 'Ring width',
    description: 'The step of √V from ring to ring. By default it is fitted to the farthest start.',
  }),
  rings: z.number().int().min(1).max(5000).optional().meta({
    title: 'Rings',
    description: 'By default they grow until all starts are well inside.',
  }),
  patches: z.number().int().min(8).max(6000).optional().meta({
    title: 'Patches of the first ring',
    description: 'With three states, rounded up to 20, 80, 180, 320, … triangles.',
  }),
  tolerance: length.meta({
    title: 'Tolerance',
    description: 'An outer face is split where the relative Bellman residual ρ is larger.',
  }),
  longest: length.meta({
    title: 'Longest edge',
    description: 'An outer face with a longer edge is split. By default it is fitted to the starts.',
  }),
  step: length.meta({
    title: 'Time step',
    description: 'In continuous time the control is held this long. By default it is fitted to the poles.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare degrees',
    description: 'Build the rings at each lower even degree too, and plot ρ against the degree.',
  }),
  region: regionOption,
});

type Given = z.infer<typeof options>;
export type PatchyOptions = Given & Required<Pick<Given, 'degree' | 'patches' | 'tolerance'>>;

const likelyPatches = (
  stateCount: number,
  { patches, rings = usualRings(stateCount) }: PatchyOptions,
): number => Math.min(MOST_PATCHES, 3 * patches * rings);

export const patchySeries: Method<PatchyOptions> = {
  id: 'patchy-series',
  title: 'Patchy power series',
  family: FAMILY,
  citation:
    'C. O. Aguilar and A. J. Krener, Numerical solutions to the Bellman equation of optimal control, Journal of Optimization Theory and Applications 160 (2014).',
  explanation: {
    idea: 'A Taylor series is excellent near its centre and useless further out. Bellman’s equation gives the series about a point from the series about the point that it moves to, so V can be expanded afresh, ring by ring, against the flow.',
    equation: String.raw`V_{\text{new}}(x) = \min_u \big[\ell(x, u) + V_{\text{inner}}(f(x, u))\big], \qquad \sqrt{V} = s + r\Delta \text{ on ring } r`,
    useWhen:
      'The problem is smooth, has two or three states, and you want many digits beyond one series’ reach.',
    failsWhen:
      'V has a kink, as where two ways home cost the same. The rings then break down, and only the region inside them is valid. It ignores bounds.',
  },
  residualName: 'largest relative residual ρ of the ring',
  extensions: ['discrete'],
  options,
  whyNot: (model) =>
    model.stateCount === 2 || model.stateCount === 3
      ? whyNotPolynomial(model)
      : `needs two or three states; this problem has ${model.stateCount}`,
  suitability: () => ({ rank: 14, reason: 'carries a power series outward, patch by patch' }),
  fitOptions({ model }, given) {
    if (model.discrete && given.step !== undefined)
      throw InputError.at(['step'], 'a problem in discrete time has its own step. Leave this empty.');
    const isPlane = model.stateCount === 2;
    return {
      ...given,
      degree: given.degree ?? 4,
      patches: given.patches ?? (isPlane ? 24 : 80),
      tolerance: given.tolerance ?? 1e-2,
      region: given.region ?? isPlane,
    };
  },
  memory: ({ model: { stateCount, controlCount } }, fitted) => ({
    bytes:
      likelyPatches(stateCount, fitted) *
      (2000 + 8 * (1 + controlCount) * monomialCount(stateCount, fitted.degree)),
    option: 'degree',
  }),
  seconds: ({ model: { stateCount, controlCount, discrete } }, fitted) =>
    (discrete ? 1e-6 : 3e-6) *
    likelyPatches(stateCount, fitted) *
    monomialCount(2 * (stateCount + controlCount), fitted.degree),
  load: async () => (await import('./solve')).solve,
};
