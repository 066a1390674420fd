import { norm } from '../dense';
import { Hessenberg } from './hessenberg';

/**
 * Restarted flexible GMRES (Saad 1993), in slices. `expand` turns a basis vector into a direction, by any means, and
 * gives that with its image. `isDone` is told the relative residual after each iteration, and NaN at a breakdown.
 */
export function* flexibleGmres<Pause>(
  expand: (v: Float64Array) => Generator<Pause, [direction: Float64Array, image: Float64Array], void>,
  b: Float64Array,
  restart: number,
  isDone: (residual: number) => boolean,
): Generator<Pause, Float64Array, void> {
  const [x, size] = [new Float64Array(b.length), norm(b)];
  for (let residual = b, done = false; !done;) {
    const cycle = new Hessenberg(residual);
    const directions: Float64Array[] = [];
    while (!done && cycle.size < restart) {
      const [direction, image] = yield* expand(cycle.basis[cycle.size]);
      directions.push(direction);
      const isRegular = cycle.extend(image);
      done = isDone(isRegular ? cycle.residual / size : NaN) || !isRegular;
    }
    cycle.addMix(x, directions);
    if (!done) residual = cycle.residualVector();
  }
  return x;
}
