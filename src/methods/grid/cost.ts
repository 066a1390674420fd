/** What a grid solve will cost, before it starts. */
import type { Model } from '../../model/model';
import type { Setting } from '../method';
import { type GridSolver, product, timeStep } from './fit';
import { type GridOptions, perAxis } from './options';
import { branchCount, isExtended } from './uncertainty';

const SECONDS_PER_CORNER = 1e-9;
/** Brackets per control beyond the samples, weighted by their slower path. */
const SEARCH = { samples: 0, 'closed-form': 40, refined: 60 };

/** The work of one bracket, in plain brackets. */
export const effortOf = (model: Model): number =>
  isExtended(model) ? 4 * branchCount(model) * 30 ** (model.disturbances?.axes.length ?? 0) : 1;

function nodeCount(model: Model, options: GridOptions): number {
  const margin = model.boundary.kind === 'window' ? options.margin : 0;
  const counts = perAxis(options.nodes, model.stateCount);
  return product(counts.map((count, k) => count * (model.states[k].periodic ? 1 : 1 + 2 * margin)));
}

export function gridMemory({ model }: Setting, options: GridOptions): { bytes: number; option: string } {
  const perNode =
    model.horizon.kind === 'finite'
      ? 24 + (4 * model.horizon.time) / timeStep(model, options)
      : 8 * (branchCount(model) * (model.stateCount + 2) + model.controlCount + 4);
  // The coarser grids add a geometric series.
  return { bytes: nodeCount(model, options) * perNode * (1 + 0.5 ** model.stateCount), option: 'nodes' };
}

export function gridSeconds({ model }: Setting, options: GridOptions, solver: GridSolver): number {
  const { kind, time, discount } = model.horizon;
  const { set } = model.controls;
  const samples =
    set?.kind === 'list' ? set.vectors.length : product(perAxis(options.controls, model.controlCount));
  const search = effortOf(model) * (samples + model.controlCount * SEARCH[options.minimisation]);
  const step = timeStep(model, options);
  const longest = Math.max(...perAxis(options.nodes, model.stateCount));
  const sweeps = discount > 0 ? 5 / (discount * step) : (kind === 'target' ? 1 : 10) * longest;
  const stationary = {
    'value-iteration': Math.min(sweeps, options.maxIterations) * search,
    'policy-iteration': 20 * search + 5 * sweeps,
    accelerated: 8 * search + 200,
  };
  const perNode = kind === 'finite' ? (search * time) / step : stationary[solver];
  return nodeCount(model, options) * perNode * 2 ** model.stateCount * SECONDS_PER_CORNER;
}
