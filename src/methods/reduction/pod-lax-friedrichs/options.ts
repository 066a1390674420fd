import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import { product } from '../../grid/fit';
import { MAX_STEPS } from '../../grid/lax-friedrichs/fit';
import { laxFriedrichsOptions } from '../../grid/lax-friedrichs/options';
import { perAxis } from '../../grid/options';
import type { Setting } from '../../method';
import { checkLength, podOptions } from '../pod-hjb/options';

const { differences, nodes, step, ghosts, readout } = laxFriedrichsOptions.shape;

export const podLaxFriedrichsOptions = z.strictObject({
  modes: podOptions.shape.modes,
  nodes: nodes.meta({ title: 'Nodes per mode', description: 'Across the reduced box, both ends counted.' }),
  differences,
  step,
  ghosts,
  readout,
  snapshots: z.enum(['pilot', 'free']).optional().meta({
    title: 'Snapshots',
    description:
      '"pilot": a rough closed loop and the input directions. "free": the uncontrolled path, as in the paper.',
  }),
  box: z.enum(['pilot', 'free']).optional().meta({
    title: 'Reduced box',
    description:
      'Around a rough closed loop, or, as in the paper, around the uncontrolled path, which a good control may leave.',
  }),
  margin: podOptions.shape.margin,
  noiseOnStart: z.number().min(0).max(1e6).optional().meta({
    title: 'Noise on the start',
    description:
      'An experiment: add a random number between 0 and this to each state of the first start, and compare the feedback with a blind replay of its control.',
  }),
  noiseOnRate: z.number().min(0).max(1e6).optional().meta({
    title: 'Noise on the equation',
    description:
      'The same experiment with random numbers between 0 and this on the right-hand side, during the first fifth of the horizon.',
  }),
});

export type GivenOptions = z.infer<typeof podLaxFriedrichsOptions>;
type Unfitted = 'step' | 'readout' | 'noiseOnStart' | 'noiseOnRate';
export type PodLaxFriedrichsOptions = GivenOptions & Required<Omit<GivenOptions, Unfitted>>;

/** By the number of modes. */
const NODES = [61, 21, 11, 8];
export const SLICES = 60;

export function fitPodLaxFriedrichs({ model }: Setting, given: GivenOptions): PodLaxFriedrichsOptions {
  const modes =
    given.modes ??
    (Array.isArray(given.nodes) ? Math.min(given.nodes.length, NODES.length) : Math.min(3, model.stateCount));
  const counts = given.nodes ?? NODES[modes - 1];
  checkLength('nodes', counts, modes, 'mode');
  if (given.step && model.horizon.time / given.step > MAX_STEPS)
    throw InputError.at(['step'], `makes more than ${MAX_STEPS} steps. Try a longer one.`);
  return {
    ...given,
    modes,
    nodes: counts,
    differences: given.differences ?? 'third-order',
    ghosts: given.ghosts ?? 'quadratic',
    snapshots: given.snapshots ?? 'pilot',
    box: given.box ?? 'pilot',
    margin: given.margin ?? 0.3,
  };
}

export function podLaxFriedrichsMemory(
  { model, starts }: Setting,
  options: PodLaxFriedrichsOptions,
): { bytes: number; option: string } {
  const size = product(perAxis(options.nodes, options.modes).map((count) => count + 2));
  // A refit holds two solutions at once.
  const grid = 8 * size * (3 * SLICES + (options.modes + 2) * (model.controlCount + 3));
  const snapshots = 5000 * model.stateCount * starts.length;
  return { bytes: grid + snapshots, option: grid >= snapshots ? 'nodes' : 'snapshots' };
}

export function podLaxFriedrichsSeconds({ model }: Setting, options: PodLaxFriedrichsOptions): number {
  const counts = perAxis(options.nodes, options.modes);
  const steps = options.step ? model.horizon.time / options.step : 30 * counts.reduce((a, b) => a + b, 0);
  return 5e-7 * steps * product(counts) * (model.controls.set ? 30 : 1);
}
