import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { basisBytes, timeSpan } from '../recipe';

const MOST_VARIED = 3;
const MOST_CELLS = 256;
const whole = (min: number, max: number): z.ZodOptional<z.ZodNumber> =>
  z.number().int().min(min).max(max).optional();
const positive = z.number().positive().optional();

export const parametricOptions = z.strictObject({
  vary: z.array(z.number().int().min(1)).max(MOST_VARIED).optional().meta({
    title: 'Varied parameters',
    description:
      'The places, from 1, of the sliders whose whole range is prepared offline. By default the first two.',
  }),
  modes: whole(1, 5).meta({ title: 'Modes', description: 'The most basis vectors in one cell.' }),
  basisTolerance: positive.meta({
    title: 'Basis tolerance',
    description: 'A cell is split while the relative Riccati residual of its basis is above this.',
  }),
  depth: whole(0, 6).meta({
    title: 'Depth',
    description: 'How often a cell may be halved in every parameter.',
  }),
  nodes: whole(5, 2001).meta({ title: 'Nodes per axis', description: 'Of the online grid. One lies at 0.' }),
  coarseNodes: whole(3, 2001).meta({
    title: 'Offline nodes per axis',
    description: 'Of the grid on which the centre of each cell is solved in advance.',
  }),
  spacing: z.enum(['quantile', 'uniform']).optional().meta({
    title: 'Node spacing',
    description: '"quantile" leaves equal probability between neighbours; "uniform" leaves equal distances.',
  }),
  reach: z.number().min(0.5).max(6).optional().meta({
    title: 'Reach',
    description: 'The grid ends this many standard deviations from the mean of each coordinate.',
  }),
  variance: positive.meta({
    title: 'Variance of the states',
    description:
      'Fit the grids to random initial states with this variance, and not to the scenario’s starts.',
  }),
  roughness: z.number().min(0).optional().meta({
    title: 'Roughness',
    description: 'γ in the correlation exp(−γ·distance²) between two places of a random field.',
  }),
  envelope: z.enum(['bubble', 'flat']).optional().meta({
    title: 'Envelope',
    description: '"bubble" lets a random field fall to 0 at the edges, like a parabola.',
  }),
  mean: z.array(z.number()).min(1).optional().meta({
    title: 'Mean of the states',
    description: 'Of the random states, measured from the rest point: one number per field, or per state.',
  }),
  samples: whole(2, 1000).meta({
    title: 'Random states',
    description: 'How many are followed in each cell.',
  }),
  sampleTime: z.number().min(0).optional().meta({
    title: 'Sampling time',
    description: 'How long each state is followed. With 0 the grids fit the initial states alone.',
  }),
  controls: whole(3, 2001).meta({
    title: 'Samples per control',
    description: 'Confine the control to so many values, spaced as cubes between its bounds.',
  }),
  foot: z.enum(['trapezoid', 'implicit', 'explicit']).optional().meta({
    title: 'Time scheme',
    description: 'The paper takes implicit or explicit Euler steps; the trapezoid rule allows longer ones.',
  }),
  step: positive.meta({ title: 'Δt', description: 'By default it is fitted to the reduced dynamics.' }),
  online: z.enum(['tables', 'direct', 'none']).optional().meta({
    title: 'Online phase',
    description:
      'Policy iteration on the stored "tables", or on "direct" evaluations of the full model; "none" keeps the offline V of the cell’s centre.',
  }),
  tolerance: positive.meta({
    title: 'Tolerance',
    description: 'Stop when an improvement changes V by less than this share at every node.',
  }),
  maxIterations: whole(1, 100_000).meta({ title: 'Iteration limit', description: 'Of policy iteration.' }),
  trials: whole(0, 1000).meta({
    title: 'Test states',
    description: 'Fly so many random states under this feedback, under LQR and without control. It is slow.',
  }),
});

export type GivenOptions = z.infer<typeof parametricOptions>;
type Unfitted = 'variance' | 'mean' | 'controls' | 'step';
export type ParametricOptions = GivenOptions & Required<Omit<GivenOptions, Unfitted>>;

/** By the number of modes. */
const NODES = [201, 61, 17, 11, 7];
const COARSE_NODES = [41, 15, 9, 5, 5];
/** By the number of varied parameters. */
const DEPTH = [0, 3, 2, 1];

function fitVaried({ family }: Setting, given?: number[]): number[] {
  const parameters = family?.parameters ?? [];
  if (!given) return parameters.flatMap(({ derived }, k) => (derived ? [] : [k + 1])).slice(0, 2);
  if (given.some((place) => place > parameters.length)) {
    const places = parameters.map(({ name }, k) => `${k + 1} for ${name}`).join(', ');
    throw InputError.at(
      ['vary'],
      places ? `takes ${places}.` : 'must be empty: the problem has no parameter.',
    );
  }
  if (new Set(given).size < given.length) throw InputError.at(['vary'], 'names a parameter twice.');
  return given;
}

function checkDistribution({ model }: Setting, { variance, mean, trials }: GivenOptions): void {
  if (variance === undefined && (mean || trials)) {
    throw InputError.at([mean ? 'mean' : 'trials'], 'concerns random states. Give their "variance" too.');
  }
  const wanted = model.field ? 1 + (model.field.others?.length ?? 0) : model.stateCount;
  if (mean && mean.length !== wanted) {
    throw InputError.at(['mean'], `needs one number per ${model.field ? 'field' : 'state'} (${wanted}).`);
  }
}

export function fitParametricOptions(setting: Setting, given: GivenOptions): ParametricOptions {
  checkDistribution(setting, given);
  const { stateCount } = setting.model;
  const vary = fitVaried(setting, given.vary);
  const modes = given.modes ?? Math.min(3, stateCount);
  const nodes = given.nodes ?? NODES[modes - 1];
  const depth = given.depth ?? Math.max(0, DEPTH[vary.length] - (stateCount > 200 ? 2 : 0));
  if (2 ** (depth * vary.length) > MOST_CELLS) {
    throw InputError.at(
      ['depth'],
      `allows more than ${MOST_CELLS} cells. Try less, or vary fewer parameters.`,
    );
  }
  return {
    vary,
    modes,
    basisTolerance: 0.01,
    depth,
    nodes,
    coarseNodes: Math.min(nodes, COARSE_NODES[modes - 1]),
    spacing: 'quantile',
    reach: given.variance === undefined ? 2 : 4,
    roughness: 2,
    envelope: 'bubble',
    samples: 100,
    sampleTime: timeSpan(setting),
    foot: 'trapezoid',
    online: 'tables',
    tolerance: 1e-3,
    maxIterations: 100,
    trials: 0,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
}

/** Reduced models up to this degree have coefficients, from which their rows follow quickly. */
export const hasCoefficients = ({ traits }: Setting['model']): boolean =>
  Math.max(traits.dynamicsDegree, traits.costDegree) <= 4;

/** A large table is written again from the coefficients whenever it is needed. */
export const storesTables = (model: Setting['model'], nodeCount: number): boolean =>
  nodeCount <= 5000 || !hasCoefficients(model);

export const mostCells = ({ depth, vary }: ParametricOptions): number => 2 ** (depth * vary.length);

export function parametricMemory(
  { model }: Setting,
  options: ParametricOptions,
): { bytes: number; option: string } {
  const { modes, nodes, coarseNodes, vary } = options;
  const m = model.controlCount;
  const row = 8 * (modes * (m + 1) + 1 + m + m * m);
  const stored = storesTables(model, nodes ** modes) ? mostCells(options) * 3 ** vary.length : 0;
  const fine = nodes ** modes * (row * (2 + stored) + 16 * (modes + m + 4));
  const coarse = coarseNodes ** modes * (4 * row + 8 * mostCells(options));
  return {
    bytes: fine + coarse + 3 * basisBytes(model, 'riccati'),
    option: fine > coarse ? 'nodes' : 'coarseNodes',
  };
}
