/** A model of the shape that the reduced one will have, for questions that cannot wait for the basis. */
import { restControl } from '../../../model/controls';
import { findEquilibrium } from '../../../model/equilibrium';
import type { Model, Vector } from '../../../model/model';
import { Grid } from '../../../numerics/grid';
import { controlRange } from '../box';
import { galerkin } from '../galerkin';
import { precompute } from '../precompute';
import { Subspace } from '../subspace';

export const MOST_CONTROLS = 12;

type StandIn = { model: Model; starts: Vector[] };
const made = new WeakMap<Model, Map<number, StandIn>>();

function make(full: Model, count: number): StandIn {
  const { stateCount: n, weights, traits } = full;
  const equilibrium = traits.dynamicsUseTime || traits.costUsesTime ? undefined : findEquilibrium(full);
  // Cosines at the midpoints of n cells are orthonormal.
  const modes = Array.from({ length: count }, (_, k) =>
    weights.map((weight, i) => Math.cos((Math.PI * k * (i + 0.5)) / n) * Math.sqrt((k ? 2 : 1) / n / weight)),
  );
  const projected = galerkin(full, new Subspace(equilibrium?.state ?? new Float64Array(n), modes, weights));
  const axes = projected.states.map((axis) => ({ ...axis, min: -1, max: 1 }));
  const range = controlRange(full.controls, [restControl(full.controls)]);
  const model = precompute(projected, new Grid(axes, Array(count).fill(3)), range);
  if (equilibrium) model.equilibrium = { state: new Float64Array(count), control: equilibrium.control };
  return { model, starts: [new Float64Array(count).fill(0.5)] };
}

export function standIn(full: Model, modes: number): StandIn {
  const known = made.get(full) ?? new Map<number, StandIn>();
  made.set(full, known);
  if (!known.has(modes)) known.set(modes, make(full, modes));
  return known.get(modes)!;
}
