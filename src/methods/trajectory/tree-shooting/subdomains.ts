/**
 * Poisson's equation in mixed form on square cells (RT0–P0), in 4 × 2 subdomains. A subdomain holds the fluxes on its
 * edges and, with a control, y and u on its cells and y on its shared edges. Without one it minimises the flux's energy.
 */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { dot } from '../../../numerics/dense';
import { applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import { groupsOf, indices, joint, type Piece } from './glued';
import type { TreeOptions } from './method';

/** A piece, with the names of the variables that it shares and their places. */
interface Part {
  piece: Piece;
  shared: Map<string, number>;
}

export interface Subdomain extends Part {
  /** Each cell's index in the whole square. */
  cells: number[];
  fluxCount: number;
}

function subdomain(data: TemplateData, left: number, bottom: number): Subdomain {
  const N = data.number('cells');
  const [h, wide, high, isControlled] = [1 / N, N / 4, N / 2, data.has('beta')];
  const cells = indices(0, wide * high).map((k) => (bottom + Math.floor(k / wide)) * N + left + (k % wide));
  const fluxes = new Map<string, number>();
  const sidesOf = (cell: number): string[][] => {
    const [i, j] = [cell % N, Math.floor(cell / N)];
    return [
      [`x ${i} ${j}`, `x ${i + 1} ${j}`],
      [`y ${j} ${i}`, `y ${j + 1} ${i}`],
    ];
  };
  const signs = new Map<string, number>();
  for (const pair of cells.flatMap(sidesOf)) {
    pair.forEach((name, side) => {
      if (!fluxes.has(name)) fluxes.set(name, fluxes.size);
      signs.set(name, (signs.get(name) ?? 0) + 2 * side - 1);
    });
  }
  const cut = [...fluxes.keys()].filter(
    (name) => signs.get(name) !== 0 && Number(name.split(' ')[1]) % N !== 0,
  );
  const [q, c] = [fluxes.size, cells.length];
  // All is divided by h², so that the proximal terms weigh alike on any mesh.
  const mass: Entry[] = [];
  const divergence: Entry[] = [];
  cells.forEach((cell, k) =>
    sidesOf(cell).forEach((pair) =>
      pair.forEach((name, side) => {
        divergence.push([k, fluxes.get(name)!, (2 * side - 1) / h]);
        for (const other of pair)
          mass.push([fluxes.get(name)!, fluxes.get(other)!, name === other ? 1 / 3 : 1 / 6]);
      }),
    ),
  );
  const onCells = (name: string): number[] => {
    const at = data.formula(name);
    return cells.map((cell) => at(((cell % N) + 0.5) * h, (Math.floor(cell / N) + 0.5) * h));
  };
  const size = isControlled ? q + 2 * c + cut.length : q;
  const hessian: Entry[] = isControlled
    ? indices(q, 2 * c).map((k) => [k, k, k < q + c ? 1 : data.number('beta')])
    : mass;
  const jacobian: Entry[] = isControlled
    ? [
        ...divergence,
        ...indices(0, c).map((k): Entry => [k, q + c + k, -1]),
        ...mass.map(([i, j, value]): Entry => [c + i, j, value]),
        ...divergence.map(([k, edge, value]): Entry => [c + edge, q + k, -value]),
        ...cut.map((name, k): Entry => [c + fluxes.get(name)!, q + 2 * c + k, signs.get(name)! / h]),
      ]
    : divergence;
  const [H, A] = [fromEntries(size, size, hessian), fromEntries(isControlled ? c + q : c, size, jacobian)];
  const [aim, source] = [new Float64Array(size), onCells('source')];
  if (isControlled) aim.set(onCells('target'), q);
  const at: Piece['at'] = (values) => {
    const [away, gradient, defects] = [
      values.map((value, k) => value - aim[k]),
      values.slice(),
      new Float64Array(A.rows),
    ];
    applySparse(H, away, gradient);
    applySparse(A, values, defects);
    source.forEach((value, k) => (defects[k] -= value));
    return { cost: dot(away, gradient) / 2, gradient, defects, hessian, jacobian };
  };
  const shared = cut.flatMap((name, k): [string, number][] => [
    [name, fluxes.get(name)!],
    ...(isControlled ? [[`${name} trace`, q + 2 * c + k] as [string, number]] : []),
  ]);
  return {
    piece: { values: new Float64Array(size), at, children: [] },
    shared: new Map(shared),
    cells,
    fluxCount: q,
  };
}

function glue(group: Part[], shape: TreeOptions['shape']): Part {
  if (group.length === 1) return group[0];
  const parts = groupsOf(group, shape).map((some) => glue(some, shape));
  const all = parts.flatMap(({ shared }) => [...shared.keys()]);
  const places = new Map([...new Set(all)].map((name, k) => [name, k]));
  const children = parts.map(({ piece, shared }) => ({
    piece,
    own: [...shared.keys()].map((name) => places.get(name)!),
    theirs: [...shared.values()],
  }));
  return {
    piece: joint(new Float64Array(places.size), children),
    shared: new Map([...places].filter(([name]) => all.indexOf(name) === all.lastIndexOf(name))),
  };
}

export function subdomains(
  data: TemplateData,
  shape: TreeOptions['shape'],
): { root: Piece; leaves: Subdomain[]; ticks: Vector } {
  const N = data.number('cells');
  // In this order, each half of a group is a rectangle.
  const leaves = indices(0, 8).map((k) =>
    subdomain(data, (((k >> 2) * 2 + (k % 2)) * N) / 4, (((k >> 1) % 2) * N) / 2),
  );
  return { root: glue(leaves, shape).piece, leaves, ticks: linspace(0.5 / N, 1 - 0.5 / N, N) };
}
