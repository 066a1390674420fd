import type { Model } from '../../../model/model';
import { Grid } from '../../../numerics/grid';
import { perAxis } from '../options';
import { controlSamples, probePoints, scalesOf, velocity } from '../scales';
import { gridWithMargin } from '../window';

/** Whether the state never moves across this side, as at a population of zero. */
function isInvariant(model: Model, k: number, side: number): boolean {
  if (model.disturbances || model.traits.dynamicsUseTime) return false;
  const controls = controlSamples(model, scalesOf(model).controlBox, perAxis(3, model.controlCount));
  const f = new Float64Array(model.stateCount);
  return probePoints(model.states)
    .slice(0, 20)
    .every((x) => controls.every((u) => velocity(model, x.with(k, side), u, 0, f)[k] === 0));
}

/**
 * The grid with its margin, but none beyond an invariant side. V may be vast there, and although no path
 * carries that back into the box, a wide stencil does.
 */
export function gridAround(model: Model, nodes: number[], margin: number): Grid {
  const wide = gridWithMargin(model, nodes, margin);
  const axes = wide.axes.map((axis, k) => {
    const end = (name: 'min' | 'max'): number => {
      const side = model.states[k][name];
      return axis[name] !== side && isInvariant(model, k, side) ? side : axis[name];
    };
    return { ...axis, min: end('min'), max: end('max') };
  });
  return new Grid(
    axes,
    axes.map(({ min, max }, k) => Math.round((max - min) / wide.spacing[k]) + 1),
  );
}
