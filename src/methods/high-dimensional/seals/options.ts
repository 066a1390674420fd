import { z } from 'zod';
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import { checkLength, product } from '../../grid/fit';
import { perAxis } from '../../grid/options';
import type { Setting } from '../../method';
import { type Chord, lostLength, targetExtent, type Extent } from './target-extent';

const nodeCount = z.number().int().min(8).max(1001);

export const sealsOptions = z.strictObject({
  nodes: z
    .union([nodeCount, z.array(nodeCount).min(1)])
    .optional()
    .meta({
      title: 'Nodes per axis',
      per: 'state',
      description: 'Both ends counted. The work grows with their sum, not their product.',
    }),
  order: z.number().int().min(2).max(6).optional().meta({
    title: 'Order of the differences',
    description: '2, 4 or 6. An upwinded axis is of first order whatever stands here.',
  }),
  upwind: z.enum(['automatic', 'all', 'none']).optional().meta({
    title: 'Upwinding',
    description:
      'Artificial diffusion keeps Ψ from oscillating. "automatic" adds it on axes with too little noise.',
  }),
  rescale: z.boolean().optional().meta({
    title: 'Rescale the boundary rows',
    description: 'Give the rows of edges and target the size of the others. Without it they have size 1.',
  }),
  boundaryWeight: z
    .number()
    .min(1e-6)
    .max(1e6)
    .optional()
    .meta({
      title: 'Boundary weight',
      description:
        'A further factor on rescaled rows. A large one lowers the residual by hiding the interior.',
      slider: { min: 1e-4, max: 100, log: true },
    }),
  tolerance: z.number().min(1e-8).max(0.5).optional().meta({
    title: 'Tolerance',
    description: 'Stop when |AΨ − G| is below this share of |G|.',
  }),
  maxIterations: z.number().int().min(1).max(20_000).optional().meta({
    title: 'Sweep limit',
    description: 'A sweep refits every axis once.',
  }),
  rank: z.number().int().min(1).max(400).optional().meta({
    title: 'Rank limit',
    description: 'The most products that Ψ may have in all.',
  }),
  stall: z.number().gt(0).lt(1).optional().meta({
    title: 'Stall threshold',
    description: 'A term is added when a sweep lowers the residual by less than this share.',
  }),
  restarts: z.boolean().optional().meta({
    title: 'Restart',
    description:
      'When the fit is ill-conditioned, set its terms aside and fit the rest. Plain ALS stops there.',
  }),
  restartRank: z.number().int().min(1).max(60).optional().meta({
    title: 'Restart rank',
    description:
      'Also restart when so many terms are being fitted together, which bounds the cost of a sweep.',
  }),
  direct: z.boolean().optional().meta({
    title: 'Check by a direct solve',
    description:
      'With one or two states: also solve on the full grid, which shows the true error of the fit.',
  }),
  paths: z.number().int().min(0).max(10_000).optional().meta({
    title: 'Noisy paths',
    description: 'Flown from the first start, with the feedback and without, to count how they end.',
  }),
  step: z.number().positive().optional().meta({
    title: 'Δt of the paths',
    description: 'By default the duration over 2,000.',
  }),
});

type Given = z.infer<typeof sealsOptions>;
export type SealsOptions = Required<Omit<Given, 'step'>> & Pick<Given, 'step'>;

export const MOST_SWEEP_BYTES = 8e8;
const MOST_DIRECT_NODES = 70_000;
const MOST_PATH_STEPS = 1e6;

/** By the number of states, where a target that raises the rank counts as more. The last entry serves the rest. */
const NODES = [201, 81, 41, 31, 21];
const TOLERANCES = [1e-6, 1e-6, 1e-5, 1e-4, 1e-3];

const entryFor = (table: number[], states: number): number => table[Math.min(states, table.length) - 1];

/** Counts that put nodes on the edges of the target, or as near as may be. */
function fitNodes({ stateCount }: Model, target?: Extent): number | number[] {
  const least = entryFor(NODES, stateCount + Number(target?.isBox === false));
  const cells = Array.from({ length: Math.ceil(least / 2) }, (_, more) => least - 1 + more);
  const fitting = (chord: Chord): number =>
    1 +
    cells.reduce((best, count) => (lostLength(chord, count) < lostLength(chord, best) - 1e-9 ? count : best));
  return target?.chords.map(fitting) ?? least;
}

export function fitSealsOptions({ model, duration }: Setting, given: Given): SealsOptions {
  const d = model.stateCount;
  const target = targetExtent(model);
  const nodes = given.nodes ?? fitNodes(model, target);
  checkLength('nodes', nodes, d, 'state');
  if (given.order !== undefined && given.order % 2 === 1)
    throw InputError.at(['order'], `must be 2, 4 or 6, not ${given.order}.`);
  const isSmall = d <= 2 && product(perAxis(nodes, d)) <= MOST_DIRECT_NODES;
  if (given.direct && !isSmall)
    throw InputError.at(['direct'], `needs at most 2 states and ${MOST_DIRECT_NODES} nodes in all.`);
  if (given.step !== undefined && duration / given.step > MOST_PATH_STEPS)
    throw InputError.at(['step'], 'makes more than a million steps per path. Try a longer one.');
  return {
    nodes,
    // Ψ has a kink at a target's edge, which wide differences would straddle.
    order: model.targetMargin ? 2 : 4,
    upwind: 'automatic',
    rescale: true,
    boundaryWeight: 1,
    tolerance: entryFor(TOLERANCES, d + (target ? (target.isBox ? 1 : 2) : 0)),
    maxIterations: 600,
    rank: 100,
    stall: 0.05,
    restarts: true,
    restartRank: 20,
    direct: isSmall,
    paths: 200,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
}
