import { z } from 'zod';
import type { Model } from '../../../model/model';
import { isBounded } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import type { Method } from '../../method';
import { scalesOf } from '../scales';
import { MEMO_LENGTH, STENCIL_LENGTH, TABLE_BYTES } from './limits';

const nodes = z.number().int().min(5).max(10_000).optional();

const options = z.strictObject({
  decomposition: z.enum(['patchy', 'quadrants', 'sorted', 'none']).optional().meta({
    title: 'Decomposition',
    description:
      '"patchy" cuts along optimal paths. The baselines are four "quadrants", one domain "sorted" by the coarse V, and "none".',
  }),
  nodes: nodes.meta({ title: 'Nodes per axis', description: 'Across the box, both ends counted.' }),
  controls: z
    .number()
    .int()
    .min(2)
    .max(1000)
    .optional()
    .meta({ title: 'Samples per control', description: 'Evenly spaced.' }),
  coarseNodes: nodes.meta({
    title: 'Coarse nodes per axis',
    description: 'Of the solve without noise that shapes the patches.',
  }),
  threshold: z.number().positive().max(0.5).optional().meta({
    title: 'Patch threshold τ',
    description:
      'Below 0.5 patches overlap: a node also joins each side that takes more than this share of its paths.',
  }),
  start: z.enum(['coarse', 'large']).optional().meta({
    title: 'First guess',
    description:
      'The "coarse" solution, as for patches, or a "large" constant, as for the paper’s quadrants.',
  }),
  scheme: z.enum(['modified', 'original']).optional().meta({
    title: 'Scheme',
    description: '"modified" solves out each node’s own weight. The fixed point is the same.',
  }),
  diffusion: z.enum(['consistent', 'printed']).optional().meta({
    title: 'Diffusion',
    description: 'The scheme as "printed" divides the diffusion by the number of noises.',
  }),
  workers: z.number().int().min(1).max(4).optional().meta({
    title: 'Workers',
    description: 'Threads that sweep the four parts at the same time.',
  }),
  compareQuadrants: z.boolean().optional().meta({
    title: 'Compare with quadrants',
    description:
      'Further solves on small grids show where quadrants settle first, and the sweeps of both against the noise.',
  }),
  tolerance: z
    .number()
    .positive()
    .optional()
    .meta({ title: 'Tolerance', description: 'The largest change of V in a sweep at which to stop.' }),
  maxIterations: z
    .number()
    .int()
    .min(1)
    .max(1e6)
    .optional()
    .meta({ title: 'Sweep limit', description: 'The solver gives up after this many.' }),
});

export type PatchyOptions = Required<z.infer<typeof options>>;

const MOST_SAMPLES = 10_000;
/** On fewer nodes per axis, a sweep is too short to share. */
const PARALLEL_FROM = 200;

function whyNot(model: Model): string | undefined {
  const { states, controls, horizon, traits } = model;
  if (model.field || states.length !== 2) return 'cuts a plane into patches, and so needs exactly two states';
  if (
    model.boundary.kind !== 'value' ||
    horizon.kind !== 'infinite' ||
    states.some((axis) => axis.periodic || !isBounded(axis))
  ) {
    return 'needs an exit problem: an infinite horizon, and a cost for leaving the box through any side';
  }
  if (traits.dynamicsUseTime || traits.costUsesTime) return 'needs formulas that do not use t';
  if (!controls.set && !controls.axes.every(isBounded))
    return 'samples the controls, and so needs bounds on them';
  if (controls.axes.length > 3) return 'samples the controls, at most three';
  if (horizon.discount === 0 && !(scalesOf(model).lowestCost > 0))
    return 'needs a discount, or a running cost above 0 everywhere';
  return undefined;
}

export const patchyDecomposition: Method<PatchyOptions> = {
  id: 'patchy-decomposition',
  title: 'Patchy domain decomposition',
  family: 'Grid',
  citation:
    'S. Cacace and M. Falcone, A dynamic domain decomposition for a class of second order semi-linear equations (preprint).',
  explanation: {
    idea:
      'A coarse solve shows which side of the box each optimal path leaves by. The states that share a side form a patch. ' +
      'Patches hardly depend on each other, so workers sweep them at once, each in the order in which information travels.',
    equation: String.raw`V_i=\min_u\frac{h\,\ell+\sum_{j\ne i}w_jV_j}{1-w_i},\qquad\text{feet }x_i+hf\pm\sqrt{dh}\,\sigma_k`,
    useWhen:
      'The problem ends when it leaves a box in the plane, the grid is fine, and the drift outweighs the noise.',
    failsWhen:
      'Strong noise couples all nodes, and the sweeps grow as for any decomposition. V is accurate to first order at best.',
  },
  residualName: 'Largest change of V',
  extensions: ['noise'],
  options,
  whyNot,
  fitOptions({ model }, given) {
    const { decomposition = 'patchy', nodes: count = 101 } = given;
    const { controls = model.controlCount > 1 ? 7 : model.controls.axes[0]?.periodic ? 16 : 17 } = given;
    if (controls ** model.controlCount > MOST_SAMPLES) {
      throw InputError.at(['controls'], `makes more than ${MOST_SAMPLES} control samples. Try fewer.`);
    }
    const { typicalCost, crossingTime, finalCost } = scalesOf(model);
    const size = typicalCost * Math.min(crossingTime, 1 / model.horizon.discount) || finalCost || 1;
    const isSplit = decomposition === 'patchy' || decomposition === 'quadrants';
    return {
      decomposition,
      nodes: count,
      controls,
      coarseNodes: given.coarseNodes ?? Math.min(50, count),
      threshold: given.threshold ?? 0.5,
      compareQuadrants: given.compareQuadrants ?? false,
      start: given.start ?? (decomposition === 'patchy' || decomposition === 'sorted' ? 'coarse' : 'large'),
      scheme: given.scheme ?? 'modified',
      diffusion: given.diffusion ?? 'consistent',
      workers: given.workers ?? (isSplit && count >= PARALLEL_FROM ? 2 : 1),
      tolerance: given.tolerance ?? Number((1e-6 * size).toPrecision(1)),
      maxIterations: given.maxIterations ?? 20_000,
    };
  },
  memory: ({ model }, { nodes: count, coarseNodes, controls, workers }) => ({
    bytes:
      (120 + 8 * MEMO_LENGTH + 40 * workers) * count ** 2 +
      40 * coarseNodes ** 2 +
      Math.min(
        TABLE_BYTES,
        8 * STENCIL_LENGTH * controls ** model.controlCount * Math.max(count, coarseNodes) ** 2,
      ),
    option: coarseNodes > count ? 'coarseNodes' : 'nodes',
  }),
  seconds: ({ model }, { nodes: count, controls, decomposition }) =>
    1e-8 *
    count ** 2 *
    controls ** model.controlCount *
    (model.noise || decomposition !== 'patchy' ? count / 2 : 40),
  load: async () => (await import('./solve')).solve,
  loadRoutine: async () => (await import('./team')).routine,
};
