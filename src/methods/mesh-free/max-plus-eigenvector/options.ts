import { z } from 'zod';
import type { OperatingPoint } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { idlePoint, polesAt } from './applicability';

const MOST_FUNCTIONS = 2500;

export const eigenvectorOptions = z.strictObject({
  rule: z.enum(['gradient', 'characteristics', 'grid']).optional().meta({
    title: 'Placing of centres',
    description:
      'A new centre moves down the "gradient" of the residual, or along the "characteristics". "grid" does not adapt.',
  }),
  maxIterations: z
    .number()
    .int()
    .min(0)
    .max(1000)
    .optional()
    .meta({
      title: 'Rounds',
      slider: { min: 0, max: 150 },
      description: 'Each round adds two basis functions.',
    }),
  tolerance: z.number().positive().optional().meta({
    title: 'Residual bound δ',
    description:
      'The radius r* is that of the largest ball on which the HJB residual stays within this. If left out, it shrinks whenever r* has passed all starts.',
  }),
  step: z.number().positive().max(1e6).optional().meta({
    title: 'Time step τ',
    description: 'The horizon of one max-plus product. A short one needs a dense basis.',
  }),
  curvature: z.number().optional().meta({
    title: 'Curvature M',
    description:
      'The basis has the Hessian M·I, which must lie below that of the payoff. If left out, M is a matrix fitted to the linearisation.',
  }),
  ripple: z.number().gt(0).lt(1).optional().meta({
    title: 'Ripple μ',
    description: 'A new centre stops when the residual at the worst corner has changed by μδ.',
  }),
  travel: z.number().positive().optional().meta({
    title: 'Longest move η',
    description:
      'A distance under the gradient rule, and a time along characteristics. If left out, it follows the size of the problem.',
  }),
  rays: z.number().int().min(8).max(360).optional().meta({
    title: 'Rays q',
    description: 'The directions in which r* is measured; with three states, the faces of the ball.',
  }),
  prune: z.boolean().optional().meta({
    title: 'Prune',
    description: 'Drops basis functions that are nowhere the largest within r*, unless others rest on them.',
  }),
  nodes: z.number().int().min(2).max(MOST_FUNCTIONS).optional().meta({
    title: 'Nodes per axis',
    description: 'Of the "grid" of centres, which is laid over the box.',
  }),
  compareGrid: z.boolean().optional().meta({
    title: 'Compare with grids',
    description: 'Also draws r* for grids of centres of about the same sizes.',
  }),
});

type Given = z.infer<typeof eigenvectorOptions>;
export type EigenvectorOptions = Given &
  Required<Omit<Given, 'tolerance' | 'curvature' | 'travel' | 'nodes'>>;

const rounded = (value: number): number => Number(value.toPrecision(2));

/** The distance from the rest point to the farthest corner of the box. */
export const boxReach = ({ states }: Model, { state }: OperatingPoint): number =>
  Math.hypot(...states.map(({ min, max }, i) => Math.max(max - state[i], state[i] - min)));

/** The radius that the basis should reach: that of the farthest start, but no small share of the box. */
export function wantedRadius({ model, starts }: Setting, point: OperatingPoint): number {
  const distances = starts.map((start) => Math.hypot(...start.map((value, i) => value - point.state[i])));
  return Math.max(boxReach(model, point) * (starts.length > 0 ? 0.1 : 0.5), ...distances);
}

/** The size of the running payoff at this distance, which gives the residual its scale. */
export function largestPayoff(model: Model, { state, control }: OperatingPoint, radius: number): number {
  const sizes = model.states.flatMap((_, axis) =>
    [-radius, radius].map((offset) =>
      Math.abs(
        model.runningCost(
          state.map((value, i) => (i === axis ? value + offset : value)),
          control,
          0,
        ),
      ),
    ),
  );
  return Math.max(0, ...sizes.filter(Number.isFinite)) || 1;
}

export const basisSize = (
  { stateCount }: Model,
  { rule, nodes = 0, maxIterations }: EigenvectorOptions,
): number => 1 + (rule === 'grid' ? nodes ** stateCount : 2 * maxIterations);

export function fitEigenvectorOptions({ model }: Setting, given: Given): EigenvectorOptions {
  const n = model.stateCount;
  const point = idlePoint(model)!;
  const speeds = polesAt(model, point).map(({ re, im }) => Math.hypot(re, im));
  if (given.curvature === 0)
    throw InputError.at(['curvature'], 'M must not be 0, as the centres need its inverse.');
  const rule = given.rule ?? 'gradient';
  const options = {
    ...given,
    rule,
    maxIterations: given.maxIterations ?? (n === 1 ? 40 : 60),
    step: given.step ?? rounded(Math.min(0.7 / Math.min(...speeds), 6 / Math.max(...speeds))),
    ripple: given.ripple ?? 0.25,
    rays: given.rays ?? 36,
    prune: given.prune ?? true,
    compareGrid: given.compareGrid ?? false,
    ...(rule === 'grid' && { nodes: given.nodes ?? [81, 13, 5][n - 1] }),
  };
  const size = basisSize(model, options) - 1;
  if (size > MOST_FUNCTIONS)
    throw InputError.at(['nodes'], `That gives ${size} basis functions; the limit is ${MOST_FUNCTIONS}.`);
  return options;
}
