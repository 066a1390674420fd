import { z } from 'zod';
import type { Model } from '../../../model/model';
import { monomialCount } from '../../../numerics/polynomial/monomials';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';

export const MOST_STEPS = 200_000;
const MOST_WEIGHTS = 300;
const MOST_DEFAULT_WEIGHTS = 30;
const MOST_MONOMIALS = 20_000;

export const hinfOptions = z.strictObject({
  degree: z.number().int().min(1).max(15).optional().meta({
    title: 'Degree',
    description: 'Of the two feedback laws.',
  }),
  basis: z.enum(['total', 'odd', 'tensor']).optional().meta({
    title: 'Basis',
    description:
      '"total": all monomials up to the degree. "odd": those of odd degree. "tensor": each state up to that power.',
  }),
  direction: z.enum(['dai-yuan', 'hestenes-stiefel', 'fletcher-reeves', 'polak-ribiere']).optional().meta({
    title: 'Conjugate direction',
    description: 'How much of the last direction is kept.',
  }),
  scheme: z.enum(['adams', 'euler']).optional().meta({
    title: 'Time stepping',
    description: 'Adams–Bashforth of order 4, or forward Euler.',
  }),
  quadrature: z.enum(['fourth-order', 'rectangle']).optional().meta({
    title: 'Cost sum',
    description: 'The paper prints the rectangle rule, which is of first order and moves the saddle point.',
  }),
  time: z.number().positive().optional().meta({
    title: 'Final time',
    description: 'Long enough for the state to die out.',
  }),
  step: z.number().positive().optional().meta({
    title: 'Δt',
    description: 'By default it is fitted to the fastest rate of the first closed loop.',
  }),
  weights: z
    .union([z.number(), z.array(z.number()).min(1).max(MOST_WEIGHTS)])
    .optional()
    .meta({
      title: 'First weights',
      description:
        'One number for all, or a list: input by input, monomials by rising degree. By default the Riccati feedbacks.',
    }),
  rate: z.number().positive().optional().meta({
    title: 'First rate η',
    description: 'The length of the first step; it then grows or shrinks by 5% a step.',
  }),
  mostMomentum: z.number().min(0).max(2).optional().meta({
    title: 'Largest β',
    description: '0 gives plain gradient steps.',
  }),
  maxIterations: z.number().int().min(0).max(100_000).optional().meta({
    title: 'Gradient steps',
    description: 'Before the Newton finish, if there is one.',
  }),
  tolerance: z.number().min(1e-14).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'For the length of the gradient, as a share of J.',
  }),
  average: z.boolean().optional().meta({
    title: 'All starts',
    description:
      'An addition to the paper: J is the mean over all starts. Otherwise it is the first start’s.',
  }),
  newton: z.boolean().optional().meta({
    title: 'Newton finish',
    description: 'An addition to the paper: damped Newton steps drive the gradient to zero.',
  }),
});

type Given = z.infer<typeof hinfOptions>;
type Unfitted = 'step' | 'weights';
export type HinfOptions = Required<Omit<Given, Unfitted>> & Pick<Given, Unfitted>;

export const topDegree = (
  states: number,
  { basis, degree }: Pick<HinfOptions, 'basis' | 'degree'>,
): number => (basis === 'tensor' ? states * degree : degree);

export function weightCount(model: Model, { basis, degree }: Pick<HinfOptions, 'basis' | 'degree'>): number {
  const n = model.stateCount;
  let odd = 0;
  for (let k = 1; k <= degree; k += 2) odd += monomialCount(n - 1, k);
  const size = { total: monomialCount(n, degree) - 1, odd, tensor: (degree + 1) ** n - 1 }[basis];
  return size * (model.controlCount + (model.disturbances?.axes.length ?? 0));
}

export function fitHinfOptions({ model, duration }: Setting, given: Given): HinfOptions {
  const basis = given.basis ?? 'total';
  // The traits say nothing of how a disturbance enters.
  const isLinear = !model.disturbances && model.traits.dynamicsDegree <= 1 && model.traits.costDegree <= 2;
  const affordable = [3, 2].find((degree) => weightCount(model, { basis, degree }) <= MOST_DEFAULT_WEIGHTS);
  const degree = given.degree ?? (isLinear ? 1 : (affordable ?? 1));
  const count = weightCount(model, { basis, degree });
  if (
    count > MOST_WEIGHTS ||
    monomialCount(model.stateCount, topDegree(model.stateCount, { basis, degree })) > MOST_MONOMIALS
  ) {
    throw InputError.at(
      ['degree'],
      `makes too large a basis: ${count} weights, of at most ${MOST_WEIGHTS}. Try a lower degree, or the "total" basis.`,
    );
  }
  if (Array.isArray(given.weights) && given.weights.length !== count) {
    throw InputError.at(
      ['weights'],
      `has ${given.weights.length} entries; give one number, or all ${count}.`,
    );
  }
  const time = given.time ?? duration;
  if (given.step && (time / given.step > MOST_STEPS || time / given.step < 4)) {
    throw InputError.at(['step'], `must make from 4 to ${MOST_STEPS} steps up to the final time ${time}.`);
  }
  const newton = given.newton ?? true;
  return {
    direction: 'dai-yuan',
    scheme: 'adams',
    quadrature: 'fourth-order',
    rate: 0.01,
    mostMomentum: 1,
    maxIterations: 400,
    tolerance: newton ? 1e-6 : 1e-3,
    average: true,
    ...given,
    basis,
    degree,
    time,
    newton,
  };
}
