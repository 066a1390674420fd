import { z } from 'zod';
import type { Expr } from '../../../formula/tree';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import type { Setting } from '../../method';

const MOST_STATES = 30;

const whole = (min: number, max: number, title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().int().min(min).max(max).optional().meta({ title, description });
const real = (min: number, max: number, title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().min(min).max(max).optional().meta({ title, description });

export const neuralOptions = z.strictObject({
  scheme: z.enum(['policy-iteration', 'direct']).optional().meta({
    title: 'Scheme',
    description:
      'Policy iteration freezes the players for some steps. The direct scheme fits the nonlinear equation.',
  }),
  optimiser: z.enum(['levenberg-marquardt', 'adam', 'l-bfgs']).optional().meta({
    title: 'Optimiser',
    description: 'Adam is the paper’s. Levenberg–Marquardt needs thousands of times fewer steps.',
  }),
  layers: whole(1, 8, 'Hidden layers', 'Each is a layer of sines.'),
  width: whole(2, 128, 'Width', 'Neurons in each hidden layer.'),
  points: whole(50, 100_000, 'Points', 'Where the residual is measured. Take three or more per weight.'),
  maxIterations: whole(1, 10_000_000, 'Steps', 'Of the optimiser, in all.'),
  policySteps: whole(
    1,
    100_000,
    'Steps per policy',
    'After so many, the policies are improved and new points drawn.',
  ),
  tolerance: real(0, 1, 'Tolerance', 'Stop early once a new policy changes V by less than this share.'),
  acceptedError: real(1e-6, 1, 'Accepted error', 'A larger relative error of V counts as not converged.'),
  sampling: z.enum(['closed-loop', 'uniform']).optional().meta({
    title: 'Sampling',
    description: 'Along the current closed loop from starts in the box, or uniformly as in the paper.',
  }),
  margin: real(0, 10, 'Margin', 'How far points may lie beyond each side of the box, in widths of the box.'),
  diagonalShare: real(
    0,
    1,
    'Share on the diagonal',
    'Of the points, so many start with all states after the first nearly equal.',
  ),
  frequency: real(
    0.01,
    30,
    'Frequency',
    'Scales the first layer’s starting weights. Raise it where V has fine detail.',
  ),
  annealing: real(
    1,
    1000,
    'Annealing',
    'The diffusion starts so many times too large, and is right after 60% of the steps.',
  ),
  growth: real(
    0,
    0.9,
    'Growing horizon',
    'Over this share of the steps, the fitted times reach back from T to 0. It helps an unstable system.',
  ),
  learningRate: real(1e-8, 1, 'Learning rate', 'Of Adam.'),
  referenceNodes: whole(
    0,
    601,
    'Reference nodes',
    'Per axis of a finite-difference solution to compare with; 0 for none. It needs two noisy states, or a problem that splits into pairs.',
  ),
  referenceMargin: real(
    0,
    10,
    'Reference margin',
    'How far that grid reaches beyond each side of the box, in widths of the box.',
  ),
});

export type NeuralOptions = Required<z.infer<typeof neuralOptions>>;

const KINKED = new Set([
  'abs',
  'sign',
  'min',
  'max',
  'floor',
  'mod',
  '<',
  '<=',
  '>',
  '>=',
  '==',
  '!=',
  'and',
  'or',
]);

/** Powers above 1 of |a| and of max(a, 0) have a slope everywhere. */
function hasKink(expr: Expr): boolean {
  if (expr.kind !== 'apply') return false;
  const [base, exponent] = expr.args;
  if (expr.operator === '^' && base.kind === 'apply' && exponent.kind === 'number' && exponent.value > 1) {
    const { operator, args } = base;
    const isRamp =
      (operator === 'min' || operator === 'max') &&
      args.length === 2 &&
      args.some((arg) => arg.kind === 'number' && arg.value === 0);
    if (isRamp || operator === 'abs') return args.some(hasKink);
  }
  return KINKED.has(expr.operator) || expr.args.some(hasKink);
}

function noiseUsesControl({ noise, states, controlCount, horizon }: Model): boolean {
  if (!noise) return false;
  const x = Float64Array.from(states, ({ min, max }) => min + 0.63 * (max - min));
  const [one, other] = [0.3, 0.7].map((level) => {
    const sigma = new Float64Array(states.length * noise.count);
    const u = Float64Array.from({ length: controlCount }, (_, j) => level * Math.sqrt(j + 1));
    noise.matrix(x, u, 0.37 * horizon.time, sigma);
    return sigma.join();
  });
  return one !== other;
}

export function whyNotNeural(model: Model): string | undefined {
  if (model.horizon.kind !== 'finite') return 'needs a finite horizon';
  if (model.field || !model.endFormulas) return 'needs an ordinary differential equation, not a PDE';
  if (model.stateCount > MOST_STATES)
    return `takes at most ${MOST_STATES} states; this problem has ${model.stateCount}`;
  if (!(model.writeOut ?? model.formulas)) return 'needs a problem small enough to write out as formulas';
  if (!model.states.every(isBounded))
    return 'needs a min and a max for every state, to draw its points between';
  if (model.boundary.kind !== 'window') return 'needs a box that paths may leave; this one is a boundary';
  if (hasKink(model.endFormulas.terminalCost))
    return 'needs a smooth terminal cost; this one has a kink or a jump';
  if (noiseUsesControl(model)) return 'needs noise that does not depend on the control';
  return undefined;
}

/** The time, and each state; a periodic one as a cosine and a sine. */
export const inputCount = ({ states }: Model): number =>
  states.reduce((sum, { periodic }) => sum + (periodic ? 2 : 1), 1);

export const weightCount = (
  model: Model,
  { layers, width }: Pick<NeuralOptions, 'layers' | 'width'>,
): number => width * (inputCount(model) + 1) + (layers - 1) * width * (width + 1) + width + 1;

const STEPS = {
  'levenberg-marquardt': { all: 80, perPolicy: 4 },
  adam: { all: 3000, perPolicy: 100 },
  'l-bfgs': { all: 1200, perPolicy: 60 },
};

export function fitNeural({ model }: Setting, given: Partial<NeuralOptions>): NeuralOptions {
  const n = model.stateCount;
  const { optimiser = 'levenberg-marquardt', sampling = 'closed-loop' } = given;
  const { layers = n === 1 || n > 6 ? 2 : 3, width = n > 6 ? 20 : n > 2 ? 16 : 12 } = given;
  const enough = 100 * Math.ceil(weightCount(model, { layers, width }) / 25);
  return {
    scheme: given.scheme ?? 'policy-iteration',
    optimiser,
    layers,
    width,
    points: given.points ?? Math.min(enough, optimiser === 'adam' ? 500 : 10_000),
    maxIterations: given.maxIterations ?? STEPS[optimiser].all,
    policySteps: given.policySteps ?? STEPS[optimiser].perPolicy,
    tolerance: given.tolerance ?? 1e-4,
    acceptedError: given.acceptedError ?? 0.05,
    sampling,
    margin: given.margin ?? (sampling === 'uniform' ? 0.25 : 2),
    diagonalShare: given.diagonalShare ?? 0,
    frequency: given.frequency ?? 1,
    annealing: given.annealing ?? 1,
    growth: given.growth ?? 0.4,
    learningRate: given.learningRate ?? 1e-3,
    referenceNodes: given.referenceNodes ?? 0,
    referenceMargin: given.referenceMargin ?? 1,
  };
}

export const channelCount = (model: Model): number => 2 + (model.noise?.count ?? 0);

export function neuralMemory({ model }: Setting, options: NeuralOptions): { bytes: number; option: string } {
  const weights = weightCount(model, options);
  const network = weights * (300 + (options.optimiser === 'levenberg-marquardt' ? 7 * weights : 0));
  const points = 2 * options.points * (inputCount(model) + 2) * (channelCount(model) + 2);
  return {
    bytes: 8 * (network + points + 80 * options.referenceNodes ** 2),
    option: network > points ? 'width' : 'points',
  };
}

export function neuralSeconds({ model }: Setting, options: NeuralOptions): number {
  const weights = weightCount(model, options);
  const gram = options.optimiser === 'levenberg-marquardt' ? weights * (1 + weights / options.points) : 0;
  const perStep = 1.5e-10 * options.points * weights * (gram + 20 * channelCount(model));
  return options.maxIterations * perStep + 1e-6 * options.referenceNodes ** 3;
}
