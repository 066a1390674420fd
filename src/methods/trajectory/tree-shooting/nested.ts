/** The preconditioners that follow the tree's recursion. */
import type { Vector } from '../../../model/model';
import { add, addScaled, multiply } from '../../../numerics/dense';
import { factorLu, type Lu, solveLu } from '../../../numerics/lu';
import type { NESTED } from './method';
import { arcMatrix, type Vertex } from './system';

/** On the unknowns of a subtree. */
type Solve = (vertex: Vertex, r: Vector) => Vector;

export function nested(root: Vertex, kind: (typeof NESTED)[number], delta: number): (r: Vector) => Vector {
  const schur = new Map<Vertex, Lu>();
  for (const vertex of kind === 'nested-diagonal'
    ? []
    : root.all().filter(({ children }) => children.length > 0)) {
    const S = arcMatrix(
      vertex,
      (child) =>
        schur.has(child)
          ? add(
              child.coupling('in', 'in'),
              multiply(child.coupling('in', 'out'), solveLu(schur.get(child)!, child.coupling('out', 'in'))),
              -1,
            )
          : child.coupling('in', 'in'),
      delta,
    );
    schur.set(vertex, factorLu(S));
  }

  function solveChildren({ children, first }: Vertex, r: Vector, x: Vector, solve: Solve): void {
    for (const child of children)
      x.set(solve(child, r.subarray(child.first - first, child.end - first)), child.first - first);
  }

  /** Solves the children, then the vertex, then its arcs. */
  function hook(vertex: Vertex, r: Vector, solve: Solve): Vector {
    const [{ first, arcsAt }, x] = [vertex, new Float64Array(r.length)];
    solveChildren(vertex, r, x, solve);
    vertex.solve(r, x, first);
    const [f, factors] = [r.subarray(arcsAt - first), schur.get(vertex)];
    x.set(
      factors
        ? solveLu(
            factors,
            vertex.gaps(x, first).map((gap, k) => gap - f[k]),
          )
        : f.map((value) => -value / delta),
      arcsAt - first,
    );
    return x;
  }

  const once: Solve = (vertex, r) => hook(vertex, r, once);
  const direct: Solve = (vertex, r) => {
    const x = hook(vertex, r, direct);
    if (vertex.children.length === 0) return x;
    const [y, pulled] = [x.subarray(vertex.arcsAt - vertex.first), r.slice()];
    vertex.solve(r, x, vertex.first, y);
    vertex.below.forEach((index, k) => (pulled[index - vertex.first] += y[k]));
    solveChildren(vertex, pulled, x, direct);
    return x;
  };
  // With exact children, two Richardson steps of the hook are exact.
  const recursive: Solve = (vertex, r) => {
    const x = hook(vertex, r, recursive);
    if (vertex.children.length === 0) return x;
    const image = new Float64Array(r.length);
    vertex.apply(x, image, vertex.first, delta);
    addScaled(
      x,
      1,
      hook(
        vertex,
        r.map((value, k) => value - image[k]),
        recursive,
      ),
    );
    return x;
  };
  const solve = kind === 'direct' ? direct : kind === 'recursive' ? recursive : once;
  return (r) => solve(root, r);
}
