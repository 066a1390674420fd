/** Lays one update open. Every total, foot and minimum comes from the scheme's compiled bracket and search. */
import { admit } from '../../model/controls';
import type { Vector } from '../../model/model';
import { type Axis, displacement, linspace } from '../../numerics/axis';
import type { BellmanUpdate, Candidate, Lens, Trial } from '../lens';
import type { Scheme } from './scheme';

const MOST_CANDIDATES = 300;
/** Points per axis of the landscape, for one control and for two. */
const LANDSCAPE_POINTS = [241, 49];

/** Unlike `decode` this keeps a penalty finite, so that the sums on show add up. */
function inUserUnits({ encoding: { kruzhkovScale }, model }: Scheme, stored: number): number {
  return model.sign * (kruzhkovScale ? -kruzhkovScale * Math.log(Math.max(-stored, 0)) : stored) + 0;
}

const discountOf = ({ model, step }: Scheme): number => Math.exp(-model.horizon.discount * step);

const fromCells = ({ grid }: Scheme, cells: Vector): number[] =>
  grid.axes.map(({ min }, k) => min + cells[k] * grid.spacing[k]);

/** The bracket must stand at the node. */
function candidate(scheme: Scheme, stored: ArrayLike<number>, u: Vector): Candidate {
  const total = inUserUnits(scheme, scheme.bracket.at(stored, u));
  return { control: Array.from(u), foot: fromCells(scheme, scheme.bracket.foot), total };
}

function trial(scheme: Scheme, stored: ArrayLike<number>, x: Vector, t: number, u: Vector): Trial {
  const { grid, model, bracket, step } = scheme;
  const { control, foot, total } = candidate(scheme, stored, u);
  const interpolated = grid.interpolate(stored, fromCells(scheme, bracket.stencil));
  const corners = Array.from(grid.corners, (node, c) => ({
    point: Array.from(grid.point(node, x.slice()), (entry, k) =>
      grid.axes[k].periodic ? foot[k] + displacement(grid.axes[k], foot[k], entry) : entry,
    ),
    weight: grid.weights[c],
    value: inUserUnits(scheme, stored[node]),
  }));
  const runningCost = model.sign * model.runningCost(x, u, t) + 0;
  const cost = step * runningCost;
  const outside = !grid.contains(foot);
  const footValue = outside ? (total - cost) / discountOf(scheme) : inUserUnits(scheme, interpolated);
  const wrapped = grid.axes.some(({ periodic, min, max }, k) => periodic && (foot[k] < min || foot[k] > max));
  return { control, foot, total, runningCost, cost, footValue, corners, outside, wrapped };
}

/** The sampled box, widened where an unbounded search has left it. */
function controlRanges({ search, model }: Scheme, best: Vector): Axis[] {
  return search.spec.controlBox.map((box, j) => {
    const { min, max } = model.controls.axes[j];
    const room = (box.max - box.min) / 4;
    return {
      ...model.controls.axes[j],
      min: Math.max(min, Math.min(box.min, best[j] - room)),
      max: Math.min(max, Math.max(box.max, best[j] + room)),
    };
  });
}

function landscape(
  scheme: Scheme,
  stored: ArrayLike<number>,
  ranges: Axis[],
  least: number,
): BellmanUpdate['landscape'] {
  const { dearest = Infinity } = scheme.encoding;
  const { controls } = scheme.model;
  const points = LANDSCAPE_POINTS[ranges.length - 1];
  if (!points || controls.set?.kind === 'list' || ranges.some(({ min, max }) => min === max))
    return undefined;
  const nodes = ranges.map(({ min, max }) => linspace(min, max, points));
  const totals = Float64Array.from({ length: points ** ranges.length }, (_, index) => {
    const wanted = nodes.map((line, j) => line[Math.floor(index / points ** j) % points]);
    const u = Float64Array.from(wanted);
    admit(controls, u);
    const isAdmissible = wanted.every((entry, j) => Math.abs(entry - u[j]) <= 1e-9 * (1 + Math.abs(entry)));
    if (!isAdmissible) return NaN;
    const total = scheme.bracket.at(stored, u);
    // A penalty would flatten the rest of the picture.
    return total >= dearest && least < dearest ? scheme.model.sign * Infinity : inUserUnits(scheme, total);
  });
  return { nodes, totals };
}

function anchorOf(scheme: Scheme, node: number, x: Vector): BellmanUpdate['anchor'] {
  const { model, grid } = scheme;
  if (!scheme.isAnchored(node)) return undefined;
  if (model.targetMargin && model.targetMargin(x) <= 0) return 'target';
  if (model.boundary.kind === 'value' && !model.discrete && grid.isOnEdge(node)) return 'edge';
  return model.targetMargin ? 'target' : 'rest';
}

function examine(
  scheme: Scheme,
  stored: ArrayLike<number>,
  point: Vector,
  t: number,
  control?: number[],
): BellmanUpdate {
  const { grid, model, encoding, search } = scheme;
  const node = grid.nearestNode(point);
  const x = grid.point(node, point.slice());
  const u = new Float64Array(model.controlCount);
  const anchor = anchorOf(scheme, node, x);
  scheme.bracket.moveTo(x, t);
  const least = Math.min(search.minimise(stored, u), encoding.ceiling);
  const asked = control?.length === u.length ? Float64Array.from(control) : undefined;
  if (asked) admit(model.controls, asked);
  const { samples } = search.spec;
  const stride = Math.ceil(samples.length / MOST_CANDIDATES);
  const ranges = controlRanges(scheme, u);
  return {
    node: Array.from(x),
    axes: [...grid.axes],
    spacing: grid.spacing,
    step: scheme.step,
    discount: discountOf(scheme),
    kruzhkovScale: encoding.kruzhkovScale,
    penalty: Number.isFinite(encoding.dearest) ? model.sign * encoding.dearest! : undefined,
    boundary: model.boundary.kind,
    minimisation: scheme.options.minimisation,
    anchor,
    before: inUserUnits(scheme, stored[node]),
    after: inUserUnits(scheme, least),
    best: trial(scheme, stored, x, t, u),
    tried: asked && trial(scheme, stored, x, t, asked),
    candidates: samples.filter((_, i) => i % stride === 0).map((sample) => candidate(scheme, stored, sample)),
    sampleCount: samples.length,
    controlRanges: ranges,
    landscape: landscape(scheme, stored, ranges, least),
  };
}

export function lensOf(scheme: Scheme, stored: Lens['stored']): Lens {
  const { grid, encoding } = scheme;
  return {
    nodes: scheme.nodes,
    step: scheme.step,
    stored,
    value: (values, x) => encoding.decode(grid.interpolate(values, x)),
    nodeValue: (values, x) => inUserUnits(scheme, values[grid.nearestNode(x)]),
    examine: (...query) => examine(scheme, ...query),
  };
}
