/** −div(k ∇u) = a with the cost ½∫(u − z)², its adjoint, and its Lagrangian. */
import type { Vector } from '../../../model/model';
import { dot } from '../../../numerics/dense';
import { KdTree } from '../../../numerics/kd-tree';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import { applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import { SolverFailure } from '../../solution';
import { geometryOf, type Mesh, type Point, type Site, sitesOf } from './meshes';

export type Datum = (...at: number[]) => number;

export const inner = (a: Point, b: Point): number => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
export const valueOn = ({ nodes, hats }: Pick<Site, 'nodes' | 'hats'>, u: Vector): number =>
  nodes.reduce((sum, node, k) => sum + hats[k] * u[node], 0);
export const slopeOn = ({ nodes, slopes }: Site, u: Vector): Point =>
  slopes[0].map((_, axis) => nodes.reduce((sum, node, k) => sum + slopes[k][axis] * u[node], 0));

export class Poisson {
  readonly mesh: Mesh;
  readonly sites: Site[];
  readonly load: Vector;
  private readonly aims: number[];
  private readonly K: SparseMatrix;
  private readonly factors: SparseLu;
  private tree?: KdTree;

  constructor(mesh: Mesh, source: Datum, target: Datum, conductivity: Datum = () => 1) {
    const { fixed, nodes } = (this.mesh = mesh);
    const sites = (this.sites = sitesOf(mesh));
    const entries = Array.from(fixed, (node): Entry => [node, node, 1]);
    for (let first = 0; first < sites.length; first += 3) {
      const own = sites.slice(first, first + 3);
      const [{ nodes: corners, slopes }, size] = [
        own[0],
        own.reduce((sum, { weight, at }) => sum + weight * conductivity(...at), 0),
      ];
      corners.forEach((i, a) =>
        corners.forEach(
          (j, b) => fixed.has(i) || fixed.has(j) || entries.push([i, j, size * inner(slopes[a], slopes[b])]),
        ),
      );
    }
    this.K = fromEntries(nodes.length, nodes.length, entries);
    const factors = sites.every(({ weight }) => weight > 0) && factorSparse(this.K);
    if (!factors)
      throw new SolverFailure(
        'The moved mesh folds over. Make the motion of the domain smaller or smoother.',
      );
    this.factors = factors;
    this.aims = sites.map(({ at }) => target(...at));
    this.load = this.loadOf(({ at }) => source(...at));
  }

  loadOf(density: (site: Site, k: number) => number, sites: Site[] = this.sites): Vector {
    const load = new Float64Array(this.mesh.nodes.length);
    sites.forEach((site, k) => {
      const part = site.weight * density(site, k);
      site.nodes.forEach((node, j) => (load[node] += part * site.hats[j]));
    });
    for (const node of this.mesh.fixed) load[node] = 0;
    return load;
  }

  solve = (load: Vector): Vector => this.factors.solve({ rows: load.length, cols: 1, data: load }).data;
  cost = (u: Vector): number =>
    this.sites.reduce((sum, site, k) => sum + (site.weight * (valueOn(site, u) - this.aims[k]) ** 2) / 2, 0);
  adjoint = (u: Vector): Vector => this.solve(this.loadOf((site, k) => this.aims[k] - valueOn(site, u)));

  lagrangian(u: Vector, p: Vector, load: Vector): number {
    const image = u.slice();
    applySparse(this.K, u, image);
    return this.cost(u) + dot(p, image) - dot(p, load);
  }

  /** A point as a site of this weight. Nothing outside the mesh. */
  locate(at: Point, weight: number = 1): Site | undefined {
    const { mesh } = this;
    this.tree ??= new KdTree(
      mesh.cells.map((cell) =>
        Float64Array.from(
          at,
          (_, axis) => cell.reduce((sum, node) => sum + mesh.nodes[node][axis], 0) / cell.length,
        ),
      ),
    );
    let found: Site | undefined;
    this.tree.within(Float64Array.from(at), 2 / mesh.cells.length ** (1 / at.length), (index) => {
      if (found) return;
      const nodes = mesh.cells[index];
      const { slopes } = geometryOf(mesh, nodes);
      const hats = nodes.map(
        (node, k) =>
          1 +
          inner(
            slopes[k],
            at.map((value, axis) => value - mesh.nodes[node][axis]),
          ),
      );
      if (hats.every((hat) => hat > -1e-9)) found = { at, weight, nodes, hats, slopes };
    });
    return found;
  }
}
