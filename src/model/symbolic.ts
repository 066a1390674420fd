/** A model's formulas, for methods that expand or integrate them. A small PDE is written out node by node. */
import type { Formulas, Model } from './model';

/** States and controls together, of a PDE or a linear problem. */
export const MOST_WRITTEN_VARIABLES = 130;

export const hasFormulas = (model: Model): boolean => (model.writeOut ?? model.formulas) !== undefined;

/** In a game they use `disturbanceSlot(k)` too. Parts may be shared between formulas. */
export const formulasOf = (model: Model): Formulas => model.writeOut?.() ?? model.formulas!;
