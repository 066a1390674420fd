/** The pieces of a level set: segments in the plane, triangles in space. Each keeps its own corners. */
import type { Vector } from '../../../model/model';
import { norm } from '../../../numerics/dense';

export type Face = Vector[];

export const centroid = (points: Vector[]): Vector =>
  points[0].map((_, i) => points.reduce((sum, point) => sum + point[i], 0) / points.length);

export const between = (a: Vector, b: Vector): Vector => b.map((value, i) => value - a[i]);

function icosahedron(): Face[] {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = [1, -1].flatMap((a) =>
    [golden, -golden].flatMap((b) => [
      Float64Array.of(0, a, b),
      Float64Array.of(a, b, 0),
      Float64Array.of(b, 0, a),
    ]),
  );
  const neighbours = (k: number): number[] =>
    [...corners.keys()].filter((j) => j > k && norm(between(corners[k], corners[j])) < 2.1);
  return corners.flatMap((corner, i) =>
    neighbours(i).flatMap((j) =>
      neighbours(j)
        .filter((k) => neighbours(i).includes(k))
        .map((k) => [corner, corners[j], corners[k]]),
    ),
  );
}

/** At least `count` faces about the origin. Only the directions of their corners matter. */
export function sphereFaces(dimension: number, count: number): Face[] {
  if (dimension === 2) {
    const corner = (k: number): Vector =>
      Float64Array.of(Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count));
    return Array.from({ length: count }, (_, k) => [corner(k), corner(k + 1)]);
  }
  const parts = Math.ceil(Math.sqrt(count / 20));
  return icosahedron().flatMap(([a, b, c]) => {
    const at = (i: number, j: number): Vector => a.map((v, k) => v * (parts - i - j) + b[k] * i + c[k] * j);
    const faces: Face[] = [];
    for (let i = 0; i < parts; i++) {
      for (let j = 0; i + j < parts; j++) {
        faces.push([at(i, j), at(i + 1, j), at(i, j + 1)]);
        if (i + j < parts - 1) faces.push([at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
      }
    }
    return faces;
  });
}

/** In two or in four. `place` moves a new corner onto the level. */
export function quarter(face: Face, place: (x: Vector) => Vector): Face[] {
  if (face.length === 2) return halve(face, 0, place);
  const middles = face.map((corner, k) => place(centroid([corner, face[(k + 1) % 3]])));
  return [middles, ...face.map((corner, k) => [corner, middles[k], middles[(k + 2) % 3]])];
}

/** Across the edge that begins at the given corner. */
export function halve(face: Face, edge: number, place: (x: Vector) => Vector): Face[] {
  const ends = [edge, (edge + 1) % face.length];
  const middle = place(centroid(ends.map((k) => face[k])));
  return ends.map((k) => face.with(k, middle));
}
