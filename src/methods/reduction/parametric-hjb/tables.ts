/**
 * The reduced problem at the nodes. With v the control less its resting value, a node's row holds a, b, c, d and E of
 * ẇ = a + Σ bⱼvⱼ and ℓ = c + dᵀv + vᵀEv. A cell stores the tables of a few members, and any other member's table is a
 * weighted sum of those: the paper's (17), found by empirical interpolation so that formulas need no special form.
 */
import type { Model, Vector } from '../../../model/model';
import { addScaled, dot, fromRows, maxNorm, norm, transpose } from '../../../numerics/dense';
import { Grid } from '../../../numerics/grid';
import { leftDivide } from '../../../numerics/lu';
import { Random } from '../../../numerics/random';
import type { Solver } from '../../method';
import { galerkin } from '../galerkin';
import { precompute } from '../precompute';
import { Subspace } from '../subspace';
import type { GradedGrid } from './graded-grid';
import type { Member } from './members';
import { hasCoefficients, storesTables } from './options';

const PROBES = 8;
/** A member is a sum of the stored ones if their probes explain its own to this share. */
const SEPARABLE = 1e-9;
const NODES_PER_REPORT = 2000;

/** Where b, c, d and E begin in a row. */
export type Layout = Record<'input' | 'cost' | 'slope' | 'weight' | 'width', number>;

export function layoutOf(modes: number, controls: number): Layout {
  const cost = modes * (controls + 1);
  return {
    input: modes,
    cost,
    slope: cost + 1,
    weight: cost + 1 + controls,
    width: cost + 1 + controls * (controls + 1),
  };
}

export type RowWriter = (x: Vector, row: Vector) => void;

/** Exact, since the dynamics are affine and the cost is quadratic in the control. */
export function rowWriter(
  { dynamics, runningCost }: Pick<Model, 'dynamics' | 'runningCost'>,
  modes: number,
  { rest: { control }, restCost }: Member,
): RowWriter {
  const m = control.length;
  const { input, cost, slope, weight } = layoutOf(modes, m);
  const u = control.slice();
  const rate = new Float64Array(modes);
  return (x, row) => {
    dynamics(x, u, 0, rate);
    for (let k = 0; k < modes; k++) row[k] = rate[k];
    const idle = runningCost(x, u, 0);
    row[cost] = idle - restCost;
    for (let j = 0; j < m; j++) {
      u[j] = control[j] - 1;
      const down = runningCost(x, u, 0);
      u[j] = control[j] + 1;
      const up = runningCost(x, u, 0);
      dynamics(x, u, 0, rate);
      for (let k = 0; k < modes; k++) row[input + j * modes + k] = rate[k] - row[k];
      row[slope + j] = (up - down) / 2;
      row[weight + j * m + j] = (up + down) / 2 - idle;
      for (let i = 0; i < j; i++) {
        u[i] = control[i] + 1;
        const mixed = runningCost(x, u, 0) - up - row[slope + i] - row[weight + i * m + i];
        row[weight + i * m + j] = row[weight + j * m + i] = mixed / 2;
        u[i] = control[i];
      }
      u[j] = control[j];
    }
  };
}

export interface Frame {
  modes: Vector[];
  weights: Vector;
  grid: GradedGrid;
}

export const subspaceOf = ({ modes, weights }: Omit<Frame, 'grid'>, member: Member): Subspace =>
  new Subspace(member.rest.state, modes, weights);

const widthOf = ({ grid }: Frame, { model }: Member): number =>
  layoutOf(grid.dimension, model.controlCount).width;

/** Each row is worked out in the full dimension. */
export function directRows(frame: Frame, member: Member): RowWriter {
  return rowWriter(galerkin(member.model, subspaceOf(frame, member)), frame.modes.length, member);
}

/** A polynomial model's rows come from its reduced coefficients. */
export function quickRows(frame: Frame, member: Member): RowWriter {
  if (!hasCoefficients(member.model)) return directRows(frame, member);
  const reduced = galerkin(member.model, subspaceOf(frame, member));
  const axes = reduced.states.map((axis, k) => ({
    ...axis,
    min: frame.grid.nodes[k][0],
    max: frame.grid.nodes[k].at(-1)!,
  }));
  const controls = reduced.controls.axes.map((axis) => ({ ...axis, min: -1, max: 1 }));
  return rowWriter(
    precompute(reduced, new Grid(axes, frame.grid.numbered.counts), controls),
    axes.length,
    member,
  );
}

function* addRows(table: Vector, factor: number, write: RowWriter, grid: GradedGrid): Solver<Vector> {
  const w = new Float64Array(grid.dimension);
  const row = new Float64Array(table.length / grid.size);
  for (let node = 0, at = 0; node < grid.size; node++) {
    write(grid.point(node, w), row);
    for (let i = 0; i < row.length; i++) table[at++] += factor * row[i];
    if (node % NODES_PER_REPORT === NODES_PER_REPORT - 1) yield { iteration: 0 };
  }
  return table;
}

export function tabulate(frame: Frame, member: Member, write: RowWriter): Solver<Vector> {
  return addRows(new Float64Array(frame.grid.size * widthOf(frame, member)), 1, write, frame.grid);
}

export interface Terms {
  /** A table, or for a polynomial model the far smaller means to write it. */
  tables: (Vector | RowWriter)[];
  /** Each stored member's rows at a few points, with every column over its `units`. */
  probes: Vector[];
  /** An orthonormal basis of those. */
  span: Vector[];
  units: Vector;
}

function probe(frame: Frame, member: Member): Vector {
  const [write, width, random] = [directRows(frame, member), widthOf(frame, member), new Random(1)];
  const rows = new Float64Array(PROBES * width);
  for (let p = 0; p < PROBES; p++) {
    const w = Float64Array.from(
      frame.grid.nodes,
      (along) => along[0] + random.uniform() * (along.at(-1)! - along[0]),
    );
    write(w, rows.subarray(p * width, (p + 1) * width));
  }
  return rows;
}

const inUnits = (rows: Vector, units: Vector): Vector =>
  rows.map((value, i) => value / units[i % units.length]);

function remainder(vector: Vector, span: Vector[]): Vector {
  const left = vector.slice();
  for (const known of [...span, ...span]) addScaled(left, -dot(known, left), known);
  return left;
}

/** Stores the member that the stored ones explain worst, until they explain all. */
export function* separate(frame: Frame, members: Member[]): Solver<Terms> {
  const raw = members.map((member) => probe(frame, member));
  const { cost, width } = layoutOf(frame.modes.length, members[0].model.controlCount);
  const largest = (ofCost: boolean): number =>
    Math.max(...raw.map((rows) => maxNorm(rows.filter((_, i) => i % width >= cost === ofCost)))) || 1;
  const units = new Float64Array(width).fill(largest(false)).fill(largest(true), cost);
  const probes = raw.map((rows) => inUnits(rows, units));
  const terms: Terms = { tables: [], probes: [], span: [], units };
  for (;;) {
    const left = probes.map((rows) => remainder(rows, terms.span));
    const lengths = left.map(norm);
    const worst = lengths.indexOf(Math.max(...lengths));
    if (!(lengths[worst] > SEPARABLE / 10)) return terms;
    const member = members[worst];
    const write = quickRows(frame, member);
    terms.tables.push(
      storesTables(member.model, frame.grid.size) ? yield* tabulate(frame, member, write) : write,
    );
    terms.probes.push(probes[worst]);
    terms.span.push(left[worst].map((value) => value / lengths[worst]));
    yield { iteration: 0 };
  }
}

/** The member's table from the stored ones; nothing if it is no sum of them. */
export function* assemble(
  frame: Frame,
  { tables, probes, span, units }: Terms,
  member: Member,
): Solver<Vector | undefined> {
  const own = inUnits(probe(frame, member), units);
  if (!(norm(remainder(own, span)) <= SEPARABLE * norm(own))) return undefined;
  const inSpan = (rows: Vector): number[] => span.map((known) => dot(known, rows));
  const factors = leftDivide(
    transpose(fromRows(probes.map(inSpan))),
    transpose(fromRows([inSpan(own)])),
  ).data;
  const table = new Float64Array(frame.grid.size * units.length);
  for (const [q, term] of tables.entries()) {
    if (typeof term === 'function') yield* addRows(table, factors[q], term, frame.grid);
    else addScaled(table, factors[q], term);
  }
  return table;
}
