/** Grows patches outward from Al'brekht's series, one level set of V after another. */
import type { Vector } from '../../../model/model';
import { addScaled, allFinite, dot, fromRows, transpose } from '../../../numerics/dense';
import { KdTree } from '../../../numerics/kd-tree';
import { factorLu, solveLu } from '../../../numerics/lu';
import { gradient, type Polynomial } from '../../../numerics/polynomial/algebra';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Series } from '../series';
import { between, centroid, type Face, halve, quarter, sphereFaces } from './faces';
import type { Layout } from './layout';
import { MOST_PATCHES, type PatchyOptions } from './method';
import { Breakdown, type Patch, type Patches } from './patch';

const MOST_NEWTON_STEPS = 20;
/** A ring has broken down when its residual, or its jump from the ring before, is this share of V. */
const BROKEN = 0.05;
const PATCHES_PER_SLICE = 20;

export interface Tile extends Patch {
  inner: Face;
  outer: Face;
  /** The largest relative residual at the outer corners. */
  rho: number;
}

export interface Ring {
  tiles: Tile[];
  rho: number;
  /** Of the scaled centres. */
  tree: KdTree;
}

export class Rings {
  readonly rings: Ring[] = [];
  readonly core: Patch;
  readonly patches: Patches;
  readonly layout: Layout;
  count = 0;
  private readonly series: Series;
  private readonly options: PatchyOptions;
  /** The faces of the outermost level, each with the patch inside it. */
  private front: { face: Face; parent: Patch }[] = [];

  constructor(series: Series, patches: Patches, layout: Layout, options: PatchyOptions) {
    this.core = this.series = series;
    this.patches = patches;
    this.layout = layout;
    this.options = options;
  }

  /** The outer level of so many rings. */
  level = (rings: number = this.rings.length): number =>
    (this.layout.core + rings * this.layout.spacing) ** 2;

  scaled = (x: Vector): Vector => x.map((value, i) => value / this.layout.scales[i]);

  /** V above its tangent plane at the rest point, which is V itself unless there is a discount. */
  height(value: number, x: Vector): number {
    const { level, slope, state } = this.series.rest;
    return value - level - dot(slope, x) + dot(slope, state);
  }

  /** Newton's method for the level along a line; by default the line climbs most steeply. */
  private onto(patch: Patch, slopes: Polynomial[], level: number, from: Vector, along?: Vector): Vector {
    const { patches, series, layout } = this;
    const x = from.slice();
    for (let round = 0; round < MOST_NEWTON_STEPS && allFinite(x); round++) {
      const monomials = patches.monomialsAt(patch, x);
      const miss = level - this.height(dot(patch.value, monomials), x);
      if (Math.abs(miss) < 1e-7 * level) return x;
      const slope = x.map((_, i) => dot(slopes[i], monomials) - series.rest.slope[i]);
      const direction = along ?? slope.map((value, i) => value * layout.scales[i] ** 2);
      addScaled(x, miss / dot(slope, direction), direction);
    }
    throw new Breakdown('a patch does not rise to the next level of V');
  }

  private begin(): void {
    const { core, series, options } = this;
    const { values, vectors } = symmetricEigen(series.P);
    const slopes = gradient(series.space, core.value);
    const place = (direction: Vector): Vector => {
      const ray = new Float64Array(direction.length);
      const length = Math.hypot(...direction);
      vectors.forEach((vector, k) => addScaled(ray, direction[k] / length / Math.sqrt(values[k]), vector));
      const guess = core.centre.map((middle, i) => middle + this.layout.core * ray[i]);
      return this.onto(core, slopes, this.level(0), guess, ray);
    };
    this.front = sphereFaces(core.centre.length, options.patches).map((face) => ({
      face: face.map(place),
      parent: core,
    }));
  }

  /** The patch that holds a state at which V is about this value. */
  private holding(x: Vector, value: number): Patch {
    const { core, spacing } = this.layout;
    const place = Math.floor((Math.sqrt(Math.max(0, this.height(value, x))) - core) / spacing);
    if (place > this.rings.length) throw new Breakdown('the closed loop no longer leads inward');
    const ring = this.rings[Math.min(place, this.rings.length - 1)];
    return ring ? ring.tiles[ring.tree.nearest(this.scaled(x)).index] : this.core;
  }

  /** Against the closed loop g, along Dg⁻¹(z − g(z)). */
  private pushed(patch: Patch, slopes: Polynomial[], level: number, z: Vector): Vector {
    const { patches, layout } = this;
    const loop = (x: Vector): Vector => patches.stage.at(x, patches.control(patch, x)).next;
    const image = loop(z);
    const columns = Array.from(layout.scales, (scale, i) =>
      between(image, loop(z.with(i, z[i] + 1e-6 * scale))).map((change) => change / (1e-6 * scale)),
    );
    const back = solveLu(factorLu(transpose(fromRows(columns))), between(image, z));
    const monomials = patches.monomialsAt(patch, z);
    const rise = dot(
      back,
      back.map((_, i) => dot(slopes[i], monomials) - this.series.rest.slope[i]),
    );
    if (!(rise > 0)) return this.onto(patch, slopes, level, z);
    // Where the flow runs nearly along the level, the corner would be carried beyond the patch's reach.
    const wanted = (level - this.height(patches.value(patch, z), z)) / rise;
    const length = Math.min(wanted, 1 / layout.stretch(back));
    const guess = z.map((value, i) => value + length * back[i]);
    const isShort = length < wanted && this.height(patches.value(patch, guess), guess) < level;
    return this.onto(patch, slopes, level, guess, isShort ? undefined : back);
  }

  private tileOn(inner: Face, parent: Patch): { tile: Tile; faces: Face[] } {
    const { patches, layout, options } = this;
    const [level, next] = [this.level(), this.level(this.rings.length + 1)];
    const centre = this.onto(parent, gradient(patches.space, parent.value), level, centroid(inner));
    const guess = patches.control(parent, centre);
    const step = patches.stage.at(centre, guess);
    if (!allFinite(step.next)) throw new Breakdown('the dynamics are not a number there');
    const source = this.holding(
      step.next,
      (patches.value(parent, centre) - step.cost) / patches.stage.factor,
    );
    const patch = patches.expand(source, centre, guess);
    const slopes = gradient(patches.space, patch.value);
    const outer = inner.map((corner) => this.pushed(patch, slopes, next, corner));
    const rho = Math.max(...outer.map((x) => Math.abs(patches.residual(patch, source, x)))) / next;
    const jump = Math.abs(this.height(patch.value[0], centre) / level - 1);
    if (!(Math.max(rho, jump) <= Math.max(BROKEN, options.tolerance)))
      throw new Breakdown('neighbouring patches no longer agree');

    const place = (x: Vector): Vector => this.onto(patch, slopes, next, x);
    const shorten = (face: Face, depth: number): Face[] => {
      const edges = face.map((corner, k) => layout.stretch(between(corner, face[(k + 1) % face.length])));
      const longest = Math.max(...edges);
      if (longest <= 1 || depth === 0) return [face];
      return halve(face, edges.indexOf(longest), place).flatMap((half) => shorten(half, depth - 1));
    };
    const faces = (rho > options.tolerance ? quarter(outer, place) : [outer]).flatMap((face) =>
      shorten(face, 3),
    );
    return { tile: { ...patch, inner, outer, rho }, faces };
  }

  /** Adds one ring, or throws `Breakdown` and leaves the rest as they are. */
  *grow(): Generator<void, void, void> {
    if (this.rings.length === 0) this.begin();
    if (this.count + this.front.length > MOST_PATCHES)
      throw new Breakdown(`it would take more than ${MOST_PATCHES} patches`);
    const tiles: Tile[] = [];
    const front: typeof this.front = [];
    let rho = 0;
    for (const { face, parent } of this.front) {
      const { tile, faces } = this.tileOn(face, parent);
      for (const outer of faces) front.push({ face: outer, parent: tile });
      rho = Math.max(rho, tile.rho);
      if (tiles.push(tile) % PATCHES_PER_SLICE === 0) yield;
    }
    this.rings.push({ tiles, rho, tree: new KdTree(tiles.map(({ centre }) => this.scaled(centre))) });
    this.front = front;
    this.count += tiles.length;
  }
}
