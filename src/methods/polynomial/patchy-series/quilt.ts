/** The patches as one function: a state belongs to the nearest centre. */
import type { Model, Vector } from '../../../model/model';
import { dot, norm } from '../../../numerics/dense';
import { KdTree } from '../../../numerics/kd-tree';
import { between } from './faces';
import { unwrapped } from './layout';
import type { Patch } from './patch';
import type { Rings, Tile } from './rings';

export class Quilt {
  /** The core, and then the tiles. */
  readonly all: (Patch | Tile)[];
  /** Beyond this scaled distance from its centre, no patch is trusted. */
  readonly reach: number;
  readonly rings: Rings;
  private readonly model: Model;
  private readonly top: number;
  private readonly tree: KdTree;

  constructor(model: Model, rings: Rings) {
    this.model = model;
    this.rings = rings;
    this.top = rings.level();
    const tiles = rings.rings.flatMap((ring) => ring.tiles);
    this.all = [rings.core, ...tiles];
    this.tree = new KdTree(this.all.map(({ centre }) => rings.scaled(centre)));
    const distance = (a: Vector, b: Vector): number => norm(rings.scaled(between(a, b)));
    this.reach = tiles.reduce(
      (most, { centre, outer }, k) =>
        Math.max(
          most,
          ...outer.map((corner) => distance(centre, corner)),
          k < rings.rings[0].tiles.length ? distance(centre, rings.core.centre) : 0,
        ),
      0,
    );
  }

  locate(state: Vector): { patch: Patch | Tile; x: Vector; isNear: boolean } {
    const x = unwrapped(this.model, this.rings.core.centre, state);
    const { index, distance } = this.tree.nearest(this.rings.scaled(x));
    return { patch: this.all[Math.max(0, index)], x, isNear: distance <= this.reach };
  }

  /** NaN outside the last ring. */
  value = (state: Vector): number => {
    const { patch, x, isNear } = this.locate(state);
    const value = this.rings.patches.value(patch, x);
    return isNear && this.rings.height(value, x) <= this.top ? value : NaN;
  };

  /** Far from its centre, a patch keeps only its linear terms. */
  control = (state: Vector, _t: number, u: Vector): void => {
    const { patch, x, isNear } = this.locate(state);
    const monomials = this.rings.patches.monomialsAt(patch, x);
    patch.controls.forEach((p, j) => (u[j] = dot(isNear ? p : p.subarray(0, 1 + x.length), monomials)));
  };
}
