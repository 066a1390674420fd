/** What the two Galerkin methods share before they load: options, defaults, limits and estimates. */
import { z } from 'zod';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { regionOption, whyNotPolynomial } from '../applicability';

/** Parities are kept as bits, and index a table. */
const MOST_STATES = 20;
const MOST_DEFAULT_TERMS = 1900;
const MOST_DEFAULT_REGION_STATES = 3;
const MOST_TERMS_FOR_SEVERAL_BOXES = 400;
const positive = z.number().positive();

export const sharedOptions = {
  degree: z.number().int().min(2).max(16).optional().meta({
    title: 'Degree',
    description: 'The total degree of V.',
  }),
  box: z
    .union([positive, z.array(positive)])
    .optional()
    .meta({
      title: 'Box half-width L',
      description:
        'The equation is projected on the rest point ± L, for all states or for each. The result depends strongly on it.',
      per: 'state',
    }),
  boxes: z.number().int().min(1).max(12).optional().meta({
    title: 'Boxes to try',
    description:
      'Each is 0.6 times as wide as the last. The one whose closed loop does best from the starts is kept.',
  }),
  basis: z.enum(['symmetric', 'full', 'linear']).optional().meta({
    title: 'Basis',
    description:
      '"full" has the monomials from degree 2 on, and "linear" from degree 1. "symmetric" leaves out the odd degrees if V is even.',
  }),
  start: z.enum(['riccati', 'discount']).optional().meta({
    title: 'First policy',
    description:
      '"riccati" is that of the linearisation. "discount" begins with no control and a large discount, and lowers it step by step.',
  }),
  firstDiscount: positive.optional().meta({
    title: 'First discount λ',
    description: 'Of the discount path. By default it is fitted to the growth of the uncontrolled system.',
  }),
  discountRatio: z.number().min(0.01).max(0.99).optional().meta({
    title: 'Discount ratio β',
    description: 'Each discount on the path is this share of the last.',
  }),
  tolerance: positive.optional().meta({
    title: 'Tolerance',
    description: 'Stop when V changes by less than this share of itself, in L² of the box.',
  }),
  maxIterations: z.number().int().min(1).max(1000).optional().meta({
    title: 'Most iterations',
    description: 'Of each loop of the policy iteration.',
  }),
  verify: z.boolean().optional().meta({
    title: 'Judge by flying',
    description: 'Count the solve as converged only if its feedback brings every start to rest.',
  }),
  region: regionOption,
};

type Given = z.infer<z.ZodObject<typeof sharedOptions>>;
export type SharedOptions = Required<Omit<Given, 'firstDiscount'>> & Pick<Given, 'firstDiscount'>;

export function whyNotGalerkin(model: Model): string | undefined {
  const { stateCount, traits } = model;
  if (stateCount > MOST_STATES) {
    const remedy = model.field?.space.length === 1 ? '; Chebyshev collocation does with 14 nodes' : '';
    return `takes at most ${MOST_STATES} states, and this problem has ${stateCount}${remedy}`;
  }
  if (!traits.controlAffine) return 'needs dynamics that are linear in the control';
  if (!traits.quadraticInControl) return 'needs a running cost that is quadratic in the control';
  return whyNotPolynomial(model);
}

function defaultDegree({ stateCount, traits, disturbances }: Model): number {
  if (traits.dynamicsDegree <= 1 && traits.costDegree <= 2 && !disturbances) return 2;
  if (stateCount <= 3) return stateCount <= 2 ? 8 : 6;
  return [4, 3].find((degree) => monomialCount(stateCount, degree) <= MOST_DEFAULT_TERMS) ?? 2;
}

/** The problem's own box, or where it has none, one that holds the starts. */
function defaultBox({ model, starts }: Setting): number | number[] {
  const rest = model.equilibrium?.state;
  const reach = Math.max(
    0,
    ...starts.flatMap((x) => Array.from(x, (at, i) => Math.abs(at - (rest?.[i] ?? 0)))),
  );
  const widths = model.states.map((axis) =>
    Number((isBounded(axis) ? (axis.max - axis.min) / 2 : reach || 1).toPrecision(3)),
  );
  return widths.every((width) => width === widths[0]) ? widths[0] : widths;
}

export function fitShared(setting: Setting, given: Given): SharedOptions {
  const { stateCount } = setting.model;
  if (Array.isArray(given.box) && given.box.length !== stateCount) {
    throw InputError.at(['box'], `Give one half-width, or one for each of the ${stateCount} states.`);
  }
  const degree = given.degree ?? defaultDegree(setting.model);
  const isSmall = monomialCount(stateCount, degree) <= MOST_TERMS_FOR_SEVERAL_BOXES;
  return {
    degree,
    box: given.box ?? defaultBox(setting),
    boxes: given.boxes ?? (given.box !== undefined ? 1 : isSmall ? 6 : 3),
    basis: given.basis ?? 'symmetric',
    start: given.start ?? 'riccati',
    ...(given.firstDiscount !== undefined && { firstDiscount: given.firstDiscount }),
    discountRatio: given.discountRatio ?? 0.5,
    tolerance: given.tolerance ?? 1e-8,
    maxIterations: given.maxIterations ?? 30,
    verify: given.verify ?? true,
    region: given.region ?? stateCount <= MOST_DEFAULT_REGION_STATES,
  };
}

/** The fixed part of the matrix for each box, and the copies that a factorisation makes. */
export function galerkinMemory(
  { model }: Setting,
  { degree, boxes }: SharedOptions,
): { bytes: number; option: string } {
  return { bytes: 3e7 + (5 + boxes) * 8 * monomialCount(model.stateCount, degree) ** 2, option: 'degree' };
}

/** The factorisations dominate. */
export function galerkinSeconds(
  { model }: Setting,
  options: SharedOptions,
  furtherSolves: number = 0,
): number {
  const stages = options.start === 'discount' ? Math.log(1e-6) / Math.log(options.discountRatio) : 0;
  const solves = options.boxes * (6 + 3 * stages) + furtherSolves;
  return solves * (1e-3 + 1.5e-10 * monomialCount(model.stateCount, options.degree) ** 3);
}
