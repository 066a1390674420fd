import { z } from 'zod';
import { restControl } from '../../../model/controls';
import type { Model } from '../../../model/model';
import { clamp, isBounded } from '../../../numerics/axis';
import { InputError } from '../../../scenario/input-error';
import { fitGridOptions, whyNotOnGrid } from '../../grid/fit';
import type { GridOptions } from '../../grid/options';
import type { Setting } from '../../method';

export const MOST_STEPS = 2000;
export const MOST_BRANCHES = 4096;

export const treeOptions = z.strictObject({
  steps: z
    .number()
    .int()
    .min(1)
    .max(MOST_STEPS)
    .optional()
    .meta({
      title: 'Time steps',
      slider: { min: 5, max: 80, log: true },
      description: 'The levels of the tree. Δt is the horizon divided by this.',
    }),
  controls: z.number().int().min(2).max(MOST_BRANCHES).optional().meta({
    title: 'Control values',
    description: 'Evenly spaced values of each control. Every combination is a branch of every node.',
  }),
  mergeFactor: z
    .number()
    .min(0)
    .max(1e12)
    .optional()
    .meta({
      title: 'Merge factor',
      slider: { min: 0.25, max: 64, log: true },
      description:
        'Nodes within ε = this × Δt² become one. The paper takes 1, and 0 keeps the full tree. ' +
        'If left out, ε is halved for as long as the tree stays small.',
    }),
  scope: z.enum(['level', 'tree']).optional().meta({
    title: 'Merge within',
    description:
      '"level" merges nodes of the same time. "tree" merges with earlier nodes too, and needs formulas free of t.',
  }),
  scheme: z.enum(['explicit', 'implicit']).optional().meta({
    title: 'Euler scheme',
    description: '"implicit" stays stable on PDEs and other stiff systems.',
  }),
  maxNodes: z.number().int().min(10).max(5e7).optional().meta({
    title: 'Node budget',
    description: 'The run stops, with advice, when the tree outgrows this.',
  }),
  gridNodes: z.number().int().min(3).max(10_000).optional().meta({
    title: 'Compare with a grid',
    description: 'Nodes per axis of a grid on the box. Its V is set against the tree’s, node by node.',
  }),
});

type Given = z.infer<typeof treeOptions>;
export type TreeOptions = Required<Pick<Given, 'scope' | 'maxNodes'>> & Given;

/** The default budget keeps within both. */
const PATIENCE = { seconds: 4, bytes: 140e6 };

export const stepCount = (model: Model, { steps }: Given): number =>
  model.discrete ? model.horizon.time : steps!;

export function branchCount({ controls: { set, axes } }: Model, { controls = 2 }: Given): number {
  if (set?.kind === 'list') return set.vectors.length;
  return set
    ? controls ** axes.length + 1
    : controls ** axes.filter((a) => isBounded(a) && a.min < a.max).length;
}

/** Roughly, to expand one node. A formula and no clock, so that a link gives the same tree everywhere. */
export function nodeSeconds(model: Model, options: Given): number {
  const { stateCount: n, field, allCoupled, traits } = model;
  const band = allCoupled ? n : field?.space.length === 2 ? 2 * Math.sqrt(n) : 0;
  const solves =
    options.scheme !== 'implicit' ? 0 : traits.dynamicsDegree <= 1 && !traits.dynamicsUseTime ? 1 : 6;
  return branchCount(model, options) * (5e-7 + 3e-8 * n + solves * (2e-7 + n * (3e-8 + 2e-9 * band)));
}

/** Its state, search keys, branches and values, with room for arrays that grow, and its best branches. */
export function nodeBytes(model: Model, options: Given): number {
  const branches = branchCount(model, options);
  const decisions = options.scope === 'tree' ? stepCount(model, options) : 1;
  return 12 * model.stateCount + 18 * branches + 80 + (decisions * bitsFor(branches)) / 8;
}

/** A power of two, so that no entry straddles two words. */
export const bitsFor = (branches: number): number => [1, 2, 4, 8].find((bits) => branches <= 2 ** bits) ?? 16;

/** Some state decays within one step, so that an explicit step would overshoot. */
function isStiff({ model, starts }: Setting, step: number): boolean {
  const { rowStart, column } = model.derivatives.statePattern();
  const values = new Float64Array(column.length);
  return starts.slice(0, 4).some((start) => {
    model.derivatives.stateJacobian(start, restControl(model.controls), 0, values);
    return start.some((_, i) => {
      const k = column.subarray(rowStart[i], rowStart[i + 1]).indexOf(i);
      return k >= 0 && values[rowStart[i] + k] * step < -1;
    });
  });
}

function usualControls({ stateCount: n, controlCount: m }: Model): number {
  if (m > 1) return m > 3 ? 2 : n <= 2 && m === 2 ? 5 : 3;
  return n === 1 ? 21 : n <= 3 ? 5 : 3;
}

/** The grid tries the tree's control values, so that the two solve one problem. */
export const gridOptionsFor = (setting: Setting, { gridNodes: nodes, controls }: Given): GridOptions =>
  fitGridOptions(setting, { nodes, controls, minimisation: 'samples' }, 'value-iteration');

export function fitTreeOptions(setting: Setting, given: Given): TreeOptions {
  const { model } = setting;
  const { discrete, traits, horizon } = model;
  if (given.scope === 'tree' && (traits.dynamicsUseTime || traits.costUsesTime)) {
    throw InputError.at(
      ['scope'],
      'The formulas use t, so nodes of different times cannot be merged. Use "level".',
    );
  }
  const noGrid = given.gridNodes && whyNotOnGrid(model);
  if (noGrid) throw InputError.at(['gridNodes'], `The comparison ${noGrid}. Leave this out.`);
  const steps = discrete ? undefined : (given.steps ?? (model.stateCount === 1 ? 50 : 20));
  const fitted = {
    steps,
    controls: model.controls.set?.kind === 'list' ? undefined : (given.controls ?? usualControls(model)),
    mergeFactor: given.mergeFactor,
    scope: given.scope ?? 'level',
    ...(given.gridNodes && { gridNodes: given.gridNodes }),
    scheme: discrete
      ? undefined
      : (given.scheme ?? (model.field || isStiff(setting, horizon.time / steps!) ? 'implicit' : 'explicit')),
  };
  const branches = branchCount(model, fitted);
  if (branches > MOST_BRANCHES) {
    throw InputError.at(
      ['controls'],
      `That gives each node ${branches} branches; the limit is ${MOST_BRANCHES}.`,
    );
  }
  const affordable = Math.min(
    PATIENCE.seconds / nodeSeconds(model, fitted),
    PATIENCE.bytes / nodeBytes(model, fitted),
  );
  return { ...fitted, maxNodes: given.maxNodes ?? Number(clamp(affordable, 500, 1e6).toPrecision(2)) };
}
