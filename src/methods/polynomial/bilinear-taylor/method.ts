import { z } from 'zod';
import type { Model } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import { onPattern } from '../../../numerics/sparse';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { usesTime, whyNotLqr } from '../../riccati/applicability';
import { FAMILY, regionOption } from '../applicability';

/** The Gramians are full matrices. */
const MOST_STATES = 3000;
const MOST_CONTROLS = 8;
const USUAL_MODES = 12;

const options = z.strictObject({
  degree: z.number().int().min(2).max(30).optional().meta({
    title: 'Degree',
    description: 'Of V. Degree 2 is more than LQR: its feedback keeps the bilinear term.',
  }),
  modes: z.number().int().min(1).max(100).optional().meta({
    title: 'Modes',
    description:
      'The order after bilinear balanced truncation. With as many as there are states, nothing is cut.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare degrees',
    description: 'From the first start, set each degree’s control and cost beside the open-loop optimum.',
  }),
  region: regionOption,
});

export type BilinearOptions = Required<z.infer<typeof options>>;

/** Of dynamics of degree 2 at most: their Jacobian is the same at any two states. */
function isLinearInState({ derivatives, stateCount, controlCount }: Model): boolean {
  const [first, second] = [0, 1].map((size) => {
    const { values } = onPattern(derivatives.statePattern());
    const x = Float64Array.from({ length: stateCount }, (_, i) => size * (2 + Math.sin(i * i + 1)));
    derivatives.stateJacobian(x, new Float64Array(controlCount), 0, values);
    return values;
  });
  return maxNorm(first.map((value, k) => value - second[k])) <= 1e-13 * maxNorm(first);
}

function whyNot(model: Model): string | undefined {
  const { traits, stateCount, controlCount } = model;
  if (model.horizon.kind !== 'infinite') return 'needs an infinite horizon';
  if (usesTime(model)) return 'needs formulas that do not change with t';
  if (controlCount === 0 || controlCount > MOST_CONTROLS) return `needs 1 to ${MOST_CONTROLS} controls`;
  if (model.controls.set?.kind === 'list') return 'needs a control that varies smoothly; this one is a list';
  if (stateCount > MOST_STATES) return `takes at most ${MOST_STATES} states; this problem has ${stateCount}`;
  if (traits.dynamicsDegree > 2 || !traits.controlAffine || !isLinearInState(model))
    return 'needs bilinear dynamics, whose terms are states, controls, and a state times a control';
  if (traits.costDegree > 2) return 'needs a quadratic running cost';
  return whyNotLqr(model);
}

export const bilinearTaylor: Method<BilinearOptions> = {
  id: 'bilinear-taylor',
  title: 'Taylor feedback for bilinear systems',
  family: FAMILY,
  citation:
    'T. Breiten, K. Kunisch and L. Pfeiffer, Numerical study of polynomial feedback laws for a bilinear control problem, 2018.',
  explanation: {
    idea: 'Cut the system down to the few modes that the control can both move and see, products with the state included. There each further degree of V costs one linear solve, and moves the control towards the optimum.',
    equation: String.raw`\dot z = Az + (Nz + B)u, \qquad u_p = -\tfrac12 R^{-1}\, \nabla(V_2 + \dots + V_p) \cdot (Nz + B)`,
    useWhen: 'The control multiplies the state, as when it tilts the potential of a Fokker–Planck equation.',
    failsWhen:
      'The start is far from the target, or the control is cheap. A higher degree can then do worse, and trap the state at a false equilibrium.',
  },
  residualName: 'change of the Gramian',
  extensions: [],
  options,
  whyNot,
  suitability: ({ field, traits }) =>
    field && traits.dynamicsDegree === 2
      ? { rank: 48, reason: 'is made for a control that multiplies the state' }
      : { rank: 13, reason: 'adds the bilinear terms to LQR, near the rest point' },
  fitOptions({ model: { stateCount } }, given) {
    if (given.modes !== undefined && given.modes > stateCount)
      throw InputError.at(['modes'], `this problem has only ${stateCount} states.`);
    return {
      degree: given.degree ?? 4,
      modes: given.modes ?? Math.min(stateCount, USUAL_MODES),
      compare: given.compare ?? true,
      region: given.region ?? stateCount <= 4,
    };
  },
  memory: ({ model: { stateCount, controlCount } }, { modes, degree }) => ({
    bytes:
      8 * 14 * stateCount ** 2 +
      8 * (16 + 3 * controlCount) * monomialCount(modes, degree) +
      4 * modes * monomialCount(modes, degree - 1),
    option: 'degree',
  }),
  seconds: ({ model: { stateCount } }, { modes, degree }) =>
    1e-5 * stateCount ** 2 + 2e-5 * monomialCount(modes, degree),
  load: async () => (await import('./solve')).solve,
};
