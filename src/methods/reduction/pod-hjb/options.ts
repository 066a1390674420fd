import { z } from 'zod';
import { restControl } from '../../../model/controls';
import { BASES } from '../../../scenario/document';
import { InputError } from '../../../scenario/input-error';
import { gridOptions, perAxis } from '../../grid/options';
import type { Setting } from '../../method';
import { basisBytes, timeSpan, whyNotBasis } from '../recipe';
import { fastestRate } from '../responses';

const MOST_MODES = 4;
const MOST_SAMPLES = 10_000;
const MOST_STEPS = 100_000;
/** The most time levels that the default step makes. */
export const MOST_DEFAULT_LEVELS = 100;

export const podOptions = z.strictObject({
  basis: z.enum(BASES).optional().meta({
    title: 'Basis',
    description:
      '"pod": the shapes in the snapshots. "balanced": what the control can reach and the cost can see. "riccati": where the linearised value function is steepest.',
  }),
  modes: z.number().int().min(1).max(MOST_MODES).optional().meta({
    title: 'Modes',
    description: 'The dimension of the reduced model. The grid grows as a power of it.',
  }),
  nodes: gridOptions.shape.nodes,
  controls: gridOptions.shape.controls,
  minimisation: z.enum(['refined', 'samples']).optional().meta({
    title: 'Minimisation over u',
    description:
      '"samples" takes the best sample, and is the default when the samples are given; "refined" also searches between them.',
  }),
  step: z.number().positive().optional().meta({
    title: 'Δt',
    description: 'The time step of the HJB scheme. By default it is fitted to the reduced dynamics.',
  }),
  snapshots: z.enum(['pilot', 'free', 'constant']).optional().meta({
    title: 'Snapshots',
    description:
      '"pilot": a rough closed loop and the input directions. "free": the uncontrolled path, as in the thesis. "constant": the paths under the constant controls.',
  }),
  box: z.enum(['pilot', 'constant']).optional().meta({
    title: 'Reduced box',
    description:
      'Around the rough closed loop, or, as in the thesis, around the paths under the constant controls.',
  }),
  constantControls: z.array(z.number()).min(1).max(200).optional().meta({
    title: 'Constant controls',
    description: 'One control vector after another. By default the ends and the middle of each range.',
  }),
  margin: z.number().min(0).max(4).optional().meta({
    title: 'Margin',
    description: 'The reduced box reaches this share of its width beyond the paths, on each side.',
  }),
  eulerStep: z.number().positive().optional().meta({
    title: 'Euler step',
    description:
      'Step the snapshots, the feet and the metric eulerCost by forward Euler, as the thesis does.',
  }),
  tolerance: gridOptions.shape.tolerance,
  maxIterations: gridOptions.shape.maxIterations,
});

export type GivenPodOptions = z.infer<typeof podOptions>;
type Unfitted = 'step' | 'constantControls' | 'eulerStep' | 'tolerance' | 'maxIterations';
export type PodOptions = GivenPodOptions & Required<Omit<GivenPodOptions, Unfitted>>;

/** By the number of modes. Marching, and searching over several controls, cost more per node. */
const NODES = { coarse: [201, 61, 21, 11], fine: [401, 101, 31, 15] };
/** By the number of controls. */
const SAMPLES = [21, 7, 5];

const product = (factors: number[]): number => factors.reduce((a, b) => a * b, 1);

export function checkLength(name: string, value: number | number[], wanted: number, what: string): void {
  if (!Array.isArray(value) || value.length === wanted) return;
  throw InputError.at(
    [name],
    `has ${value.length} entries; give one number, or one per ${what} (${wanted}).`,
  );
}

function checkSteps(setting: Setting, { step, eulerStep }: GivenPodOptions): void {
  const { model, starts } = setting;
  for (const [name, length] of Object.entries({ step, eulerStep })) {
    if (length && timeSpan(setting) / length > MOST_STEPS) {
      throw InputError.at([name], `makes more than ${MOST_STEPS} steps. Try a longer one.`);
    }
  }
  if (!eulerStep) return;
  const longest =
    2 / Math.max(...starts.map((start) => fastestRate(model, start, restControl(model.controls))), 0);
  if (eulerStep > longest) {
    throw InputError.at(
      ['eulerStep'],
      `makes forward Euler unstable on this problem. Keep it under ${longest.toPrecision(2)}, or leave it out.`,
    );
  }
}

export function fitPodOptions(setting: Setting, given: GivenPodOptions): PodOptions {
  const { stateCount, controlCount, horizon } = setting.model;
  const modes =
    given.modes ??
    (Array.isArray(given.nodes) ? Math.min(given.nodes.length, MOST_MODES) : Math.min(3, stateCount));
  const nodes =
    given.nodes ?? NODES[horizon.kind === 'finite' || controlCount > 1 ? 'coarse' : 'fine'][modes - 1];
  const controls = given.controls ?? SAMPLES[controlCount - 1] ?? 3;
  checkLength('nodes', nodes, modes, 'mode');
  checkLength('controls', controls, controlCount, 'control');
  if (product(perAxis(controls, controlCount)) > MOST_SAMPLES) {
    throw InputError.at(['controls'], `makes more than ${MOST_SAMPLES} control samples. Try fewer.`);
  }
  if (given.constantControls && given.constantControls.length % controlCount !== 0) {
    throw InputError.at(['constantControls'], `needs ${controlCount} numbers for each control vector.`);
  }
  checkSteps(setting, given);
  const basis = given.basis ?? 'pod';
  const lack = whyNotBasis(setting.model, basis);
  if (lack) throw InputError.at(['basis'], `The method ${lack}.`);
  const box = given.box ?? (given.constantControls ? 'constant' : 'pilot');
  return {
    ...given,
    basis,
    modes,
    nodes,
    controls,
    minimisation: given.minimisation ?? (given.controls === undefined ? 'refined' : 'samples'),
    snapshots: given.snapshots ?? 'pilot',
    box,
    margin: given.margin ?? (box === 'constant' ? 0.1 : 0.2),
  };
}

export function podMemory(setting: Setting, options: PodOptions): { bytes: number; option: string } {
  const { model, starts } = setting;
  const { modes, step, eulerStep, snapshots, constantControls } = options;
  const { set } = model.controls;
  const size = product(perAxis(options.nodes, modes));
  const samples =
    set?.kind === 'list' ? set.vectors.length : product(perAxis(options.controls, model.controlCount));
  const levels = step ? timeSpan(setting) / step : MOST_DEFAULT_LEVELS;
  const grid = model.horizon.kind === 'finite' ? 4 * size * (levels + samples * (modes + 2)) : 300 * size;
  const paths =
    starts.length *
    (snapshots === 'constant' || options.box === 'constant'
      ? (constantControls?.length ?? 3 ** model.controlCount)
      : 1);
  const states = 24 * model.stateCount * paths * (eulerStep ? timeSpan(setting) / eulerStep : 200);
  return {
    bytes: grid + states + basisBytes(model, options.basis),
    option: grid >= states ? 'nodes' : eulerStep ? 'eulerStep' : 'snapshots',
  };
}
