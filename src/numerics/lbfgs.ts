/** Limited-memory BFGS (Nocedal 1980), with steps halved until the value falls enough. */
import { addScaled, dot, norm } from './dense';

/** Returns the value, and writes its gradient. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

export interface Descent {
  x: Float64Array;
  value: number;
  gradientNorm: number;
}

const MEMORY = 12;
const MOST_HALVINGS = 40;
const SUFFICIENT_FALL = 1e-4;

/** Yields the start and each iterate, and ends when no step lowers the value. The caller decides when to stop. */
export function* lbfgs(objective: Objective, start: Float64Array): Generator<Descent, void, void> {
  const pairs: { s: Float64Array; y: Float64Array; curvature: number }[] = [];
  let x = start;
  let gradient = new Float64Array(x.length);
  let value = objective(x, gradient);
  for (;;) {
    yield { x, value, gradientNorm: norm(gradient) };
    const direction = gradient.slice();
    const shares = pairs.map(({ s, y, curvature }) => {
      const share = dot(s, direction) / curvature;
      addScaled(direction, -share, y);
      return share;
    });
    const size = pairs.length ? pairs[0].curvature / dot(pairs[0].y, pairs[0].y) : 1 / norm(gradient);
    direction.forEach((entry, i) => (direction[i] = size * entry));
    for (let k = pairs.length - 1; k >= 0; k--)
      addScaled(direction, shares[k] - dot(pairs[k].y, direction) / pairs[k].curvature, pairs[k].s);

    const slope = dot(gradient, direction);
    const [next, nextGradient] = [x.slice(), new Float64Array(x.length)];
    let nextValue = NaN;
    for (let halvings = 0; ; halvings++) {
      if (halvings === MOST_HALVINGS || !(slope > 0)) return;
      next.set(x);
      addScaled(next, -(0.5 ** halvings), direction);
      nextValue = objective(next, nextGradient);
      if (nextValue < value - SUFFICIENT_FALL * 0.5 ** halvings * slope) break;
    }
    const s = next.map((entry, i) => entry - x[i]);
    const y = nextGradient.map((entry, i) => entry - gradient[i]);
    const curvature = dot(s, y);
    if (curvature > 1e-12 * norm(s) * norm(y) && pairs.unshift({ s, y, curvature }) > MEMORY) pairs.pop();
    [x, value, gradient] = [next, nextValue, nextGradient];
  }
}
