import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import { product } from '../../grid/fit';
import { perAxis } from '../../grid/options';
import type { Setting } from '../../method';
import { fitPodOptions, podOptions } from '../pod-hjb/options';

const { modes, nodes, controls, step } = podOptions.shape;

export const adaptiveOptions = z.strictObject({
  tolerance: z
    .number()
    .positive()
    .max(1)
    .optional()
    .meta({
      title: 'Energy tolerance',
      description:
        'A window is halved while its modes miss more than this share of its snapshots’ energy. At 1 no window is cut for that.',
      slider: { min: 1e-5, max: 1, log: true },
    }),
  residualTolerance: z.number().positive().optional().meta({
    title: 'Residual tolerance',
    description:
      'A window is halved once more if its reduced path misses the full equation by more than this, in L¹ over space and time. By default a quarter of the largest L¹ norm of a snapshot.',
  }),
  modes,
  nodes,
  controls,
  step,
  guess: z.array(z.number()).min(1).max(1000).optional().meta({
    title: 'Guessed control',
    description:
      'The snapshots are taken under these control vectors, each held for an equal part of the horizon. Without it a rough optimal control is used.',
  }),
  costates: z.boolean().optional().meta({
    title: 'Costates as snapshots',
    description:
      'The modes then also hold the shapes to which the cost is sensitive. On by default, unless the control is guessed.',
  }),
  coordinates: z.enum(['deviation', 'state']).optional().meta({
    title: 'Grid over',
    description:
      '"deviation": the difference from the guessed path, which needs only a small box. "state": the state itself, as in the thesis.',
  }),
  reach: z.number().positive().optional().meta({
    title: 'Reach',
    description:
      'Half the width of the box of deviations. By default it is fitted to the path, and widened if the closed loop leaves it.',
  }),
  windowEnd: z.enum(['next-value', 'free']).optional().meta({
    title: 'Cost at a cut',
    description:
      '"next-value": a window ends on the next one’s V, so the control looks ahead. "free": it ends at no cost, as in the thesis.',
  }),
  eulerStep: podOptions.shape.eulerStep.meta({
    title: 'Euler step',
    description: 'Step the snapshots, the feet and the measured errors by forward Euler, as the thesis does.',
  }),
});

export type GivenOptions = z.infer<typeof adaptiveOptions>;
type Unfitted = 'residualTolerance' | 'step' | 'guess' | 'reach' | 'eulerStep';
export type AdaptiveOptions = GivenOptions & Required<Omit<GivenOptions, Unfitted>>;

/** By the number of modes. Odd, so that the guessed path lies on a node. */
const NODES = [101, 21, 11, 7];
/** By the number of controls. */
const SAMPLES = [11, 5];
const SNAPSHOT_STEPS = 192;
const DEFAULT_LEVELS = 48;
/** Each start gets windows of its own, up to so many. */
export const MOST_DESIGNS = 6;

export function fitAdaptiveOptions(setting: Setting, given: GivenOptions): AdaptiveOptions {
  const { controlCount } = setting.model;
  const shared = fitPodOptions(setting, {
    modes: given.modes,
    nodes: given.nodes,
    controls: given.controls ?? SAMPLES[controlCount - 1] ?? 3,
    step: given.step,
    eulerStep: given.eulerStep,
  });
  if (given.guess && given.guess.length % controlCount !== 0)
    throw InputError.at(['guess'], `needs ${controlCount} numbers for each control vector.`);
  return {
    ...given,
    tolerance: given.tolerance ?? 1e-3,
    modes: shared.modes,
    nodes: given.nodes ?? NODES[shared.modes - 1],
    controls: shared.controls,
    costates: given.costates ?? !given.guess,
    coordinates: given.coordinates ?? 'deviation',
    windowEnd: given.windowEnd ?? 'next-value',
  };
}

export const snapshotSteps = ({ model }: Setting, { eulerStep }: AdaptiveOptions): number =>
  eulerStep ? Math.max(1, Math.ceil(model.horizon.time / eulerStep - 1e-9)) : SNAPSHOT_STEPS;

export const levelStep = ({ model }: Setting, options: AdaptiveOptions): number =>
  options.step ?? model.horizon.time / DEFAULT_LEVELS;

function sizesOf(setting: Setting, options: AdaptiveOptions) {
  const { model, starts } = setting;
  const { set } = model.controls;
  return {
    size: product(perAxis(options.nodes, options.modes)),
    samples:
      set?.kind === 'list' ? set.vectors.length : product(perAxis(options.controls, model.controlCount)),
    levels: model.horizon.time / levelStep(setting, options) + DEFAULT_LEVELS,
    designs: Math.min(starts.length, MOST_DESIGNS),
  };
}

export function adaptiveMemory(
  setting: Setting,
  options: AdaptiveOptions,
): { bytes: number; option: string } {
  const { size, samples, levels, designs } = sizesOf(setting, options);
  const grid = 4 * size * ((designs + 1) * levels + samples * (options.modes + 2));
  const paths = 80 * setting.model.stateCount * snapshotSteps(setting, options) * designs;
  return { bytes: grid + paths, option: grid >= paths ? 'nodes' : 'eulerStep' };
}

export function adaptiveSeconds(setting: Setting, options: AdaptiveOptions): number {
  const { size, samples, levels, designs } = sizesOf(setting, options);
  return 5e-7 * size * samples * levels * designs;
}
