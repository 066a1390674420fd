/** What the finite-difference scheme asks of a problem, its default options, and what a solve will cost. */
import type { Model } from '../../../model/model';
import { InputError } from '../../../scenario/input-error';
import type { Setting } from '../../method';
import { product, whyNotOnGrid } from '../fit';
import { perAxis } from '../options';
import { scalesOf } from '../scales';
import { hasConvexHamiltonian } from '../smooth/convexity';
import { checkLengths, whyNotWindow } from '../smooth/requirements';
import type { GivenOptions, LaxFriedrichsOptions } from './options';

export const MAX_STEPS = 1_000_000;

/** By dimension. A Hamiltonian that has to be searched for is dearer, and gets fewer. */
const NODES = { formula: [201, 41, 15, 8], searched: [101, 25, 9, 6] };
const MARGINS = [0.25, 0.2, 0.15, 0.1];

export function whyNotLaxFriedrichs(model: Model): string | undefined {
  if (model.horizon.kind !== 'finite') return 'marches back from the end, so it needs a finite horizon';
  return whyNotOnGrid(model) ?? whyNotWindow(model);
}

const hasFormula = ({ traits, controls, disturbances }: Model): boolean =>
  traits.controlAffine && traits.quadraticInControl && !controls.set && !disturbances;

export function fitLaxFriedrichs({ model }: Setting, given: GivenOptions): LaxFriedrichsOptions {
  checkLengths(model, given);
  if (given.step && model.horizon.time / given.step > MAX_STEPS)
    throw InputError.at(
      ['step'],
      `cuts the horizon into more than ${MAX_STEPS} steps. Try a longer step or a shorter horizon.`,
    );
  const d = model.stateCount - 1;
  const differences = given.differences ?? (model.disturbances ? 'first-order' : 'third-order');
  return {
    ...given,
    differences,
    nodes: given.nodes ?? NODES[hasFormula(model) ? 'formula' : 'searched'][d],
    ghosts: given.ghosts ?? 'linear',
    readout:
      given.readout ??
      (differences === 'third-order' && hasConvexHamiltonian(model) ? 'cubic' : 'multilinear'),
    slices:
      given.slices ??
      Math.min(Math.max(50, Math.ceil((8 * model.horizon.time) / scalesOf(model).crossingTime)), 1000),
    margin: given.margin ?? MARGINS[d],
  };
}

const nodeCount = (
  { states, stateCount }: Model,
  { nodes, margin }: LaxFriedrichsOptions,
  padding: number,
): number =>
  product(perAxis(nodes, stateCount).map((n, k) => padding + n * (states[k].periodic ? 1 : 1 + 2 * margin)));

export function laxFriedrichsMemory(
  { model }: Setting,
  options: LaxFriedrichsOptions,
): { bytes: number; option: string } {
  const perNode = 1.5 * options.slices + 8 + (model.stateCount + 2) * (model.controlCount + 3);
  return { bytes: 8 * perNode * nodeCount(model, options, 2), option: 'nodes' };
}

export function laxFriedrichsSeconds({ model }: Setting, options: LaxFriedrichsOptions): number {
  const cells = perAxis(options.nodes, model.stateCount);
  const rate = Math.max(
    ...scalesOf(model).speeds.map((row) => row.reduce((sum, speed, k) => sum + speed * cells[k], 0)),
  );
  const steps = Math.max(options.slices, model.horizon.time * (options.step ? 1 / options.step : rate));
  const perHamiltonian = hasFormula(model) ? 3e-8 : model.disturbances ? 1e-5 : 1e-6;
  return 3 * steps * nodeCount(model, options, 0) * (1 + 2 * model.stateCount) * perHamiltonian;
}
