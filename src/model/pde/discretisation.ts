/**
 * What all formulas of one PDE share. They read one vector of "columns": the states, the controls, the values
 * of the edge conditions node by node, and last each formula's own integrals.
 */
import { simplify } from '../../formula/simplify';
import { type Expr, number, substitute, variable } from '../../formula/tree';
import type { SparseMatrix } from '../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../numerics/sparse';
import { InputError } from '../../scenario/input-error';
import type { ResolvedPde } from '../../scenario/resolved';
import { lazy } from '../lazy';
import { gaussSites, nodeSites, type Sites } from './gauss-points';
import { isPeriodic, Mesh, type Side } from './mesh';
import { NodalFormula, nodalSlot, positionSlot, sharedSlot } from './nodal-formula';
import { type EdgeColumn, stencil } from './stencils';

/** The axes along which the field is differentiated, for each slot `q<k>`. */
const DERIVATIVES = [[], [0], [0, 0], [1], [1, 1], [0, 1]];

export const derivativeSlot = (...axes: number[]): string =>
  nodalSlot(DERIVATIVES.findIndex((known) => known.join() === axes.join()));

/** The slot after those holds a reference trajectory: known data, so never differentiated. Distributed controls and further fields follow. */
export const REFERENCE = DERIVATIVES.length;

export interface EdgeValues {
  axis: number;
  side: Side;
  formula: NodalFormula;
  firstColumn: number;
}

export class Discretisation {
  readonly mesh: Mesh;
  readonly sites: Sites;
  readonly stateCount: number;
  readonly controlCount: number;
  /** Per entry of u, the declared control that it belongs to. */
  readonly owners: number[];
  /** Without any integrals. */
  readonly columnCount: number;
  /** Only the edges whose value is not always 0. */
  readonly edges: EdgeValues[] = [];
  /** Per slot `q<k>`, the map from the columns to all sites. */
  readonly stencils: (() => SparseMatrix)[];
  private readonly slots = new Map<string, Expr>();

  /** Disturbances are held at 0. */
  constructor(problem: ResolvedPde) {
    const { field, otherFields, space, controls, reference } = problem;
    const mesh = (this.mesh = new Mesh(space, problem.scheme));
    const sites = (this.sites = problem.scheme === 'elements' ? gaussSites(mesh) : nodeSites(mesh));
    this.stateCount = mesh.freeNodes.length * (1 + otherFields.length);
    this.owners = controls.flatMap(({ name }, j) =>
      Array<number>(problem.distributed.includes(name) ? this.stateCount : 1).fill(j),
    );
    this.controlCount = this.owners.length;

    const declare = (name: string, firstSlot: number): void =>
      DERIVATIVES.forEach((axes, k) => {
        if (axes.some((axis) => axis >= space.length)) return;
        const suffix = axes.map((axis) => space[axis].name).join('');
        this.slots.set(suffix ? `${name}_${suffix}` : name, variable(nodalSlot(firstSlot + k)));
      });
    declare(field, 0);
    space.forEach(({ name }, axis) => this.slots.set(name, variable(positionSlot(axis))));
    const firstColumns: number[] = [];
    controls.forEach(({ name }, j) => {
      const column = this.stateCount + this.owners.indexOf(j);
      const isField = problem.distributed.includes(name);
      this.slots.set(
        name,
        variable(isField ? nodalSlot(REFERENCE + firstColumns.push(column)) : sharedSlot(column)),
      );
    });
    for (const { name } of problem.disturbances) this.slots.set(name, number(0));
    if (reference) {
      const meaning =
        reference.kind === 'formula' ? this.inSlots(reference.value) : variable(nodalSlot(REFERENCE));
      this.slots.set(`${field}_ref`, meaning);
    }

    let columnCount = this.stateCount + this.controlCount;
    space.forEach((line, axis) => {
      if (isPeriodic(line)) return;
      for (const side of [0, 1] as const) {
        const edge = line.edges[side];
        if (edge.a === 0 && edge.b === 0) {
          const message =
            'With a = 0 and b = 0 this condition says nothing about the field. Change one of them.';
          throw InputError.at(['problem', 'edges', line.name, side], message);
        }
        const value = this.inSlots(edge.value);
        if (value.kind === 'number' && value.value === 0) continue;
        const formula = new NodalFormula(mesh, value, mesh.edgeNodes(axis, side));
        this.edges.push({ axis, side, formula, firstColumn: columnCount });
        columnCount += formula.nodes.length;
      }
    });
    this.columnCount = columnCount;

    const edgeColumn: EdgeColumn = (axis, side, node) => {
      const edge = this.edges.find((known) => known.axis === axis && known.side === side);
      return edge && edge.firstColumn + (space.length > 1 ? mesh.indexAlong(1 - axis, node) : 0);
    };
    const atNodes = DERIVATIVES.map((axes) => lazy(() => stencil(mesh, edgeColumn, columnCount, axes)));
    this.stencils = DERIVATIVES.map((axes, k) =>
      lazy(() =>
        axes.length === 1 ? sites.extend(atNodes[k](), atNodes[0](), axes[0]) : sites.extend(atNodes[k]()),
      ),
    );
    firstColumns.forEach((first, k) => {
      // Where an edge condition gives the field, a control has nothing to act on and counts as 0.
      const entries = Array.from(mesh.stateAt).flatMap((state, node): Entry[] =>
        state < 0 ? [] : [[node, first + state, 1]],
      );
      this.stencils[REFERENCE + 1 + k] = lazy(() =>
        sites.extend(fromEntries(mesh.nodeCount, columnCount, entries)),
      );
    });
    otherFields.forEach(({ name }, f) => {
      const firstSlot = REFERENCE + 1 + firstColumns.length + f * DERIVATIVES.length;
      declare(name, firstSlot);
      DERIVATIVES.forEach((axes, k) => {
        this.stencils[firstSlot + k] = lazy(() => {
          const own = stencil(mesh, () => undefined, columnCount, axes);
          return { ...own, column: own.column.map((state) => state + (f + 1) * mesh.freeNodes.length) };
        });
      });
    });
  }

  /** Rewrites a formula from the user's names to slots, and simplifies it. */
  inSlots(expr: Expr): Expr {
    return simplify(substitute(expr, this.slots));
  }
}
