/** What every reduction is asked for, and which problems can be reduced at all. Light: no solver is imported. */
import type { Model } from '../../model/model';
import type { BasisKind, ReductionSpec } from '../../scenario/document';
import type { Setting } from '../method';

export interface Recipe {
  basis: BasisKind;
  modes: number;
  /** Of the grid that is laid over the box. */
  nodes: number | number[];
  /** The inner method follows paths, and lays no grid over the box. */
  offGrid?: boolean;
  snapshots: 'pilot' | 'free' | 'constant';
  box: 'pilot' | 'constant';
  margin: number;
  constantControls?: number[];
  eulerStep?: number;
}

export type ReductionTask = Setting & { options: Recipe };

export const BASIS_NAMES: Record<BasisKind, string> = {
  pod: 'POD',
  balanced: 'balanced',
  riccati: 'Riccati',
};

export const onModes = ({ basis = 'pod', modes }: ReductionSpec): string =>
  `on ${modes === undefined ? '' : `${modes} `}${BASIS_NAMES[basis]} mode${modes === 1 ? '' : 's'}`;

/** The balanced and the Riccati basis solve dense matrix equations. */
const MOST_DENSE_STATES = 1000;

/** How long the paths that choose the basis and the box last. */
export function timeSpan({ model, duration }: Setting): number {
  const { kind, time, discount } = model.horizon;
  return kind === 'finite' ? time : Math.min(duration, 10 / discount);
}

export function whyNotReducible({
  horizon,
  boundary,
  states,
  traits,
  controlCount,
}: Model): string | undefined {
  if (horizon.kind === 'target')
    return 'needs a finite or an infinite horizon; a few modes may never meet a target';
  if (boundary.kind !== 'window') return 'needs a problem without a boundary: it chooses a box of its own';
  const angle = states.find((axis) => axis.periodic);
  if (angle) return `needs states that can be added and scaled; ${angle.name} is periodic`;
  if (controlCount === 0) return 'needs a control';
  if (horizon.kind === 'infinite' && (traits.dynamicsUseTime || traits.costUsesTime)) {
    return 'needs a finite horizon when the formulas or the reference change with t';
  }
  return undefined;
}

export function whyNotBasis({ stateCount }: Model, basis: BasisKind): string | undefined {
  if (basis === 'pod' || stateCount <= MOST_DENSE_STATES) return undefined;
  return `finds a ${BASIS_NAMES[basis]} basis for up to ${MOST_DENSE_STATES} states, and this problem has ${stateCount}. The POD basis has no such limit`;
}

export function basisBytes({ stateCount }: Model, basis: BasisKind): number {
  return basis === 'pod' ? 0 : 200 * stateCount ** 2;
}
