/** The convex cells on which each basis function is the largest: a power diagram, cut off by a polytope. */
import type { Vector } from '../../../model/model';
import { dot, norm } from '../../../numerics/dense';
import type { Envelope, Piece } from './basis';

/** A corner lies on as many faces as there are states. */
export interface Corner {
  at: Vector;
  faces: number[];
}

export interface Cell {
  piece: Piece;
  corners: Corner[];
}

/** The faces that two corners share, if an edge joins them. */
export function edgeBetween(a: Corner, b: Corner): number[] | undefined {
  let count = 0;
  for (const face of a.faces) for (const other of b.faces) if (face === other) count++;
  return count === a.at.length - 1 ? a.faces.filter((face) => b.faces.includes(face)) : undefined;
}

/** The part of a polytope on which an affine function is at most 0. */
function clip(corners: Corner[], excess: (x: Vector) => number, face: number): Corner[] {
  if (corners.every(({ at }) => excess(at) <= 0)) return corners;
  const inside = corners.filter(({ at }) => excess(at) <= 0);
  const cuts: Corner[] = [];
  for (const outer of corners) {
    const beyond = excess(outer.at);
    if (beyond <= 0) continue;
    for (const inner of inside) {
      const shared = edgeBetween(inner, outer);
      if (!shared) continue;
      const share = beyond / (beyond - excess(inner.at));
      cuts.push({
        at: outer.at.map((value, i) => value + share * (inner.at[i] - value)),
        faces: [...shared, face],
      });
    }
  }
  return [...inside, ...cuts];
}

/** A polytope just within the unit ball. The rays go through its corners. */
export function unitBall(dimension: number, rays: number): Corner[] {
  if (dimension === 1) return [-1, 1].map((end, k) => ({ at: Float64Array.of(end), faces: [k] }));
  if (dimension === 2) {
    return Array.from({ length: rays }, (_, k) => {
      const angle = (2 * Math.PI * k) / rays;
      return { at: Float64Array.of(Math.cos(angle), Math.sin(angle)), faces: [k, (k + 1) % rays] };
    });
  }
  let corners: Corner[] = Array.from({ length: 8 }, (_, k) => {
    const sides = [0, 1, 2].map((axis) => (k >> axis) & 1);
    return {
      at: Float64Array.from(sides, (side) => 4 * side - 2),
      faces: sides.map((side, axis) => 2 * axis + side),
    };
  });
  for (let k = 0; k < rays; k++) {
    // Fibonacci's spiral spreads the normals evenly.
    const height = 1 - (2 * k + 1) / rays;
    const [ring, angle] = [Math.sqrt(1 - height ** 2), k * Math.PI * (3 - Math.sqrt(5))];
    const normal = Float64Array.of(ring * Math.cos(angle), ring * Math.sin(angle), height);
    corners = clip(corners, (x) => dot(normal, x) - 1, 6 + k);
  }
  const longest = Math.max(...corners.map(({ at }) => norm(at)));
  return corners.map(({ at, faces }) => ({ at: at.map((value) => value / longest), faces }));
}

/** The cells that are not empty. Faces between cells have negative numbers, and those of the ball do not. */
export function tessellate({ pieces }: Envelope, ball: Corner[], radius: number): Cell[] {
  const whole: Corner[] = ball.map(({ at, faces }) => ({ at: at.map((value) => radius * value), faces }));
  return pieces.flatMap((piece) => {
    let corners = whole;
    // The newest lie outermost and cut most.
    for (let j = pieces.length - 1; j >= 0 && corners.length > 0; j--) {
      const { tilt, height } = pieces[j];
      if (pieces[j] === piece) continue;
      corners = clip(corners, (x) => height - piece.height + dot(tilt, x) - dot(piece.tilt, x), -1 - j);
    }
    return corners.length > 0 ? [{ piece, corners }] : [];
  });
}
