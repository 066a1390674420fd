/** Single steps of the BDF and Rosenbrock schemes for a Riccati equation (Mena 2007, chapter 4). */
import { type Attempt, type Equation, excessOf, type Term } from './equation';

export interface Point<S> {
  s: number;
  X: S;
}

const NEWTON_TOLERANCE = 1e-8;
const MOST_NEWTON_STEPS = 40;
/** A factorisation is kept for as long as each correction is this much smaller than the last. */
const GOOD_CONTRACTION = 0.05;

/** The polynomial through X(s) and the `past` points has the slope F(s, X): an algebraic Riccati equation. */
export function* bdfStep<S>(equation: Equation<S>, past: Point<S>[], s: number): Attempt<S> {
  const { storage } = equation;
  const factor = 1 / past.reduce((sum, point) => sum + 1 / (s - point.s), 0);
  const history = storage.combine(
    ...past.map((point): Term<S> => {
      const others = past.filter((other) => other !== point);
      const share = others.reduce((product, other) => (product * (s - other.s)) / (point.s - other.s), 1);
      return [(factor * share) / (s - point.s), point.X];
    }),
  );
  const at = equation.at(s);
  let { X } = past[past.length - 1];
  let solve = storage.lyapunov(at, X, factor);
  let [last, isFresh] = [Infinity, true];
  for (let k = 0; k < MOST_NEWTON_STEPS; k++) {
    const correction = yield* solve(storage.combine([factor, storage.rate(at, X)], [1, history], [-1, X]));
    if (!correction) return undefined;
    const next = storage.combine([1, X], [1, correction]);
    const change = excessOf(equation, correction, next, (size) => size);
    if (change <= NEWTON_TOLERANCE) return next;
    const isSlow: boolean = !(change < GOOD_CONTRACTION * last) || change > 0.5;
    // An old factorisation can throw the iterate onto the wrong branch.
    if (isFresh || !isSlow) [X, last] = [next, change];
    if (isSlow) solve = storage.lyapunov(at, X, factor);
    isFresh = isSlow;
  }
  return undefined;
}

/** h · ∂F/∂s with X held fixed, from inside the step, so that a jump at either end is not seen. */
function drift<S>(
  { storage, at, varies }: Equation<S>,
  { s, X }: Point<S>,
  h: number,
  weight: number,
): Term<S>[] {
  if (!varies) return [];
  const share = 1e-3;
  const change = storage.combine([1, storage.rate(at(s + share * h), X)], [-1, storage.rate(at(s), X)]);
  return [[weight / share, change]];
}

/** The linearly implicit Euler step. */
export function* ros1Step<S>(equation: Equation<S>, from: Point<S>, h: number): Attempt<S> {
  const { storage } = equation;
  const at = equation.at(from.s);
  const right = storage.combine([1, storage.rate(at, from.X)], ...drift(equation, from, h, 1));
  const slope = yield* storage.lyapunov(at, from.X, h)(right);
  return slope && storage.combine([1, from.X], [h, slope]);
}

/** Two stages on one factorisation. `error` is the distance to the embedded first-order result. */
export function* ros2Step<S>(
  equation: Equation<S>,
  from: Point<S>,
  h: number,
  gamma: number,
): Attempt<{ X: S; error: S }> {
  const { combine, rate, lyapunov } = equation.storage;
  const { s, X } = from;
  const at = equation.at(s);
  const solve = lyapunov(at, X, gamma * h);
  const forcing = drift(equation, from, h, gamma);
  const first = yield* solve(combine([1, rate(at, X)], ...forcing));
  if (!first) return undefined;
  const ahead = rate(equation.at(s + h), combine([1, X], [h, first]));
  const second = yield* solve(
    combine([1, ahead], [-2, first], ...forcing.map(([weight, term]): Term<S> => [-weight, term])),
  );
  return (
    second && {
      X: combine([1, X], [1.5 * h, first], [0.5 * h, second]),
      error: combine([h / 2, first], [h / 2, second]),
    }
  );
}

/** The local error of the BDF of this order, from the divided difference over the last order + 2 points. */
export function bdfError<S>({ storage }: Equation<S>, points: Point<S>[], order: number): S {
  const used = points.slice(-order - 2).toReversed();
  const [{ s }, before] = used;
  const reach = used.slice(1, -1).reduce((product, point) => product * (s - point.s), s - before.s);
  return storage.combine(
    ...used.map((point): Term<S> => [
      used.reduce((weight, other) => (other === point ? weight : weight / (point.s - other.s)), reach),
      point.X,
    ]),
  );
}
