/** First-order optimisers. Like `lbfgs`, each yields the start and its iterates until no step lowers the value. */
import { clamp } from './axis';
import { dot, norm } from './dense';
import {
  type Box,
  type Descent,
  descentAt,
  type Objective,
  SUFFICIENT_FALL,
  wolfeSearch,
} from './line-search';

const MOST_HALVINGS = 60;

/** Armijo steps. A given step is only ever halved; without one, it doubles after each success. */
export function* projectedGradient(
  objective: Objective,
  start: Float64Array,
  { lower, upper }: Box,
  step?: number,
): Generator<Descent, void, void> {
  const confined = (x: Float64Array): Float64Array => x.map((value, i) => clamp(value, lower[i], upper[i]));
  let point = descentAt(objective, confined(start));
  for (let length = step ?? 1, halvings = 0; halvings < MOST_HALVINGS;) {
    if (halvings === 0) yield point;
    const { x, value, gradient } = point;
    const next = descentAt(objective, confined(x.map((entry, i) => entry - length * gradient[i])));
    if (next.value < value + SUFFICIENT_FALL * (dot(gradient, next.x) - dot(gradient, x)))
      [point, length, halvings] = [next, step ? length : 2 * length, 0];
    else [length, halvings] = [length / 2, halvings + 1];
  }
}

/** Polak and Ribière's directions, restarted where their weight would be negative. */
export function* nonlinearConjugateGradients(
  objective: Objective,
  start: Float64Array,
): Generator<Descent, void, void> {
  let point = descentAt(objective, start);
  let direction = point.gradient.map((value) => -value);
  for (let fall = norm(direction); ;) {
    yield point;
    const { x, gradient } = point;
    const along = (d: Float64Array): Descent | undefined => {
      const length = -fall / dot(gradient, d);
      return length > 0
        ? wolfeSearch(
            objective,
            point,
            x.map((value, i) => value + length * d[i]),
            { flatness: 0.1 },
          )
        : undefined;
    };
    const next = along(direction) ?? along((direction = gradient.map((value) => -value)));
    if (!next) return;
    const weight = Math.max(
      0,
      (dot(next.gradient, next.gradient) - dot(next.gradient, gradient)) / dot(gradient, gradient),
    );
    direction = direction.map((value, i) => weight * value - next.gradient[i]);
    [fall, point] = [point.value - next.value, next];
  }
}
