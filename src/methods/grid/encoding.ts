import type { Model } from '../../model/model';
import type { GridOptions } from './options';
import { scalesOf, usesKruzhkov } from './scales';

/** How V is stored at the nodes. Storage is increasing in V, so the scheme minimises it just the same. */
export interface Encoding {
  /** Set when the nodes hold -exp(-V/scale): Kruzhkov's transform less 1, which keeps its digits near 0. */
  kruzhkovScale?: number;
  /** What stands for "no control will do". Infinity itself would spread through the interpolation. */
  ceiling: number;
  /** Without Kruzhkov's transform: the stored value from which on V counts as infinite. */
  dearest?: number;
  encode(value: number): number;
  decode(stored: number): number;
  /** A change is measured as |Δ| / (absolute + relative · |stored|), which puts it in the tolerance's units. */
  absolute: number;
  relative: number;
}

/** Beyond this many scales, exp(-V/scale) is numerical diffusion rather than a path to the target. */
const KRUZHKOV_REACH = 35;
/** An undiscounted cost counts as infinite when it equals this many crossings of the box at the worst rate. */
const CROSSINGS = 100;
/** How much dearer a broken constraint is than the dearest feasible run. */
const PENALTY = 10;

function kruzhkov(scale: number, paperMode: boolean): Encoding {
  const least = Math.exp(-KRUZHKOV_REACH);
  return {
    kruzhkovScale: scale,
    ceiling: 0,
    encode: (value) => -Math.exp(-value / scale),
    decode: (stored) => (stored > -least ? Infinity : -scale * Math.log(-stored) + 0),
    absolute: paperMode ? 1 : (1e3 * least) / scale,
    relative: paperMode ? 0 : 1 / scale,
  };
}

/** `knownValue` is a finite value that the problem is known to reach in its box. */
export function encodingOf(model: Model, options: GridOptions, knownValue: number): Encoding {
  if (usesKruzhkov(model)) return kruzhkov(options.kruzhkovScale ?? 1, options.paperMode ?? false);
  const { lowestCost, highestCost, finalCost, crossingTime } = scalesOf(model);
  const { kind, discount, time } = model.horizon;
  const rate = Math.max(Math.abs(lowestCost), Math.abs(highestCost));
  const lifetime = Math.min(time, 1 / discount + (model.discrete ? 1 : 0));
  const endless = kind !== 'finite' && discount === 0;
  const constrained = model.boundary.kind === 'constraint' || (model.obstacle && !model.obstacle.cost);

  const span = constrained || endless ? Math.min(lifetime, CROSSINGS * crossingTime) : Infinity;
  const dearest = span < Infinity ? 2 * Math.max(rate * span + finalCost, knownValue) || 1 : Infinity;
  return {
    ceiling: (endless ? 2 : PENALTY) * dearest,
    dearest,
    encode: (value) => value,
    decode: (stored) => (stored >= dearest ? Infinity : stored),
    absolute: 1,
    relative: 0,
  };
}
