import { z } from 'zod';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';

export const MOST_BOX_STATES = 3;
const MOST_NODES = 200_000;
const MOST_CONTROL_VALUES = 2000;

const count = (min: number, max: number, title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().int().min(min).max(max).optional().meta({ title, description });
const time = (title: string, description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().min(1e-9).optional().meta({ title, description });
const theta = z.number().min(0.05).max(100);

export const shepardOptions = z.strictObject({
  layout: z.enum(['regular', 'scattered', 'dynamics']).optional().meta({
    title: 'Node layout',
    description:
      '"regular" is a grid, "scattered" takes k-means centres of random points, and "dynamics" follows constant controls from the starts.',
  }),
  nodes: count(
    5,
    MOST_NODES,
    'Nodes',
    'In all, for a regular or scattered layout. A grid takes the nearest power.',
  ),
  controls: count(2, MOST_CONTROL_VALUES, 'Control values', 'Values of each control in the iteration.'),
  feedbackControls: count(
    2,
    MOST_CONTROL_VALUES,
    'Control values in flight',
    'Values of each control that the feedback chooses from.',
  ),
  shape: z
    .union([theta, z.array(theta).min(1).max(50)])
    .optional()
    .meta({
      title: 'Shape parameter θ',
      slider: { min: 0.25, max: 4, log: true },
      description:
        'A node’s weight reaches h/θ far, where h is the spacing of the nodes. From a list, the best is chosen.',
    }),
  selection: z.enum(['cost', 'residual', 'descent']).optional().meta({
    title: 'Choose θ by',
    description:
      '"cost" flies each feedback from the starts. The paper’s "residual", and "descent" on it, mostly measure where the iteration stopped.',
  }),
  refinements: count(
    0,
    10,
    'Refinements of θ',
    'How often to try halfway between the best θ and its neighbours.',
  ),
  scheme: z.enum(['trapezoid', 'euler']).optional().meta({
    title: 'Time scheme',
    description:
      '"euler" is the paper’s, of first order and with the discount 1 − λΔt. "trapezoid" is of second order.',
  }),
  step: time(
    'Time step Δt',
    'If left out, it is fitted to the spacing of the nodes and the speed of the system.',
  ),
  seeds: count(
    1,
    1000,
    'Seed states',
    'Nodes follow the dynamics from the first so many starts. The others are unseen.',
  ),
  seedControls: count(2, 200, 'Constant controls', 'Values of each control whose paths become nodes.'),
  seedStep: time(
    'Time between nodes',
    'Along each path of a constant control. If left out, it is the time step.',
  ),
  policySweeps: count(
    0,
    1000,
    'Sweeps with the control fixed',
    'Cheap sweeps after each full one. 0 is plain value iteration.',
  ),
  tolerance: z.number().min(1e-14).max(0.1).optional().meta({
    title: 'Tolerance',
    description: 'The iteration ends when V changes by less than this share of its largest size.',
  }),
});

type Given = z.infer<typeof shepardOptions>;
type Unfitted = 'step' | 'seedStep' | 'nodes' | 'seeds' | 'seedControls';
export type ShepardOptions = Required<Omit<Given, Unfitted>> & Pick<Given, Unfitted>;

/** Few enough states, all with bounds, for nodes to fill the box. */
export const fillsBox = ({ stateCount, states, field }: Model): boolean =>
  !field && stateCount <= MOST_BOX_STATES && states.every(isBounded);

export function controlValues({ controls: { set }, controlCount }: Model, perControl: number): number {
  return set?.kind === 'list' ? set.vectors.length : perControl ** controlCount;
}

/** The paths of constant controls have at most this many steps. */
export const MOST_SEED_STEPS = 400;

/** Before thinning. */
export function nodeCount({ model, duration }: Setting, options: ShepardOptions): number {
  if (options.layout !== 'dynamics') return options.nodes!;
  const interval = options.seedStep ?? options.step;
  const times = interval ? Math.min(MOST_SEED_STEPS, duration / interval) : 100;
  return options.seeds! * controlValues(model, options.seedControls!) * Math.ceil(times + 1);
}

const SHAPES = { regular: 0.5, scattered: [0.5, 0.75, 1, 1.5], dynamics: [1, 2, 4] };
/** By controls, then states. With fewer, their spacing costs more accuracy than that of the nodes. */
const BOX_CONTROLS = [
  [41, 41, 25],
  [11, 11, 7],
];

export function fitShepardOptions(setting: Setting, given: Given): ShepardOptions {
  const { model, starts } = setting;
  const { stateCount: n, controlCount: m, horizon } = model;
  const layout = given.layout ?? (fillsBox(model) ? 'regular' : 'dynamics');
  if (layout !== 'dynamics' && !fillsBox(model)) {
    throw InputError.at(
      ['layout'],
      `Nodes can fill a box of at most ${MOST_BOX_STATES} states. Use "dynamics".`,
    );
  }
  if (layout === 'dynamics' && starts.length === 0) {
    throw InputError.at(['layout'], 'Nodes that follow the dynamics need a start to set out from. Add one.');
  }
  if (given.scheme === 'euler' && (given.step ?? 0) * horizon.discount > 1) {
    throw InputError.at(
      ['step'],
      `The discount 1 − λΔt would be negative. Use at most ${1 / horizon.discount}.`,
    );
  }
  const controls = given.controls ?? (fillsBox(model) ? BOX_CONTROLS[m > 1 ? 1 : 0][n - 1] : m > 1 ? 5 : 11);
  const options: ShepardOptions = {
    layout,
    controls,
    feedbackControls:
      given.feedbackControls ?? Math.min(m > 1 ? (fillsBox(model) ? 21 : 17) : 401, 4 * controls - 3),
    shape: given.shape ?? SHAPES[layout],
    selection: given.selection ?? 'cost',
    refinements: given.refinements ?? 0,
    scheme: given.scheme ?? 'trapezoid',
    step: given.step,
    policySweeps: given.policySweeps ?? 20,
    tolerance: given.tolerance ?? 1e-7,
    ...(layout === 'dynamics'
      ? {
          seeds: Math.min(starts.length, given.seeds ?? 4),
          seedControls: given.seedControls ?? (m > 1 ? 5 : 11),
          seedStep: given.seedStep,
        }
      : {
          nodes: given.nodes ?? (layout === 'scattered' ? [200, 1600, 3000] : [401, 61 ** 2, 19 ** 3])[n - 1],
        }),
  };
  for (const name of ['controls', 'feedbackControls', 'seedControls'] as const) {
    const values = controlValues(model, options[name] ?? 1);
    if (values > MOST_CONTROL_VALUES) {
      throw InputError.at([name], `That makes ${values} combinations; the limit is ${MOST_CONTROL_VALUES}.`);
    }
  }
  return options;
}
