/** Fixed and adaptive steps over a stretch on which the coefficients are smooth. */
import { clamp } from '../../../numerics/axis';
import { type Attempt, type Equation, excessOf } from './equation';
import { isAdaptive, L_STABLE, orderOf, type Scheme, stepsIn } from './schemes';
import { bdfError, bdfStep, type Point, ros1Step, ros2Step } from './steps';

export interface Stepping {
  scheme: Scheme;
  /** For an adaptive scheme, the longest. */
  step: number;
  /** The local error that an adaptive scheme allows, given ‖X‖. */
  allowed?(size: number): number;
  gamma?: number;
  /** How BDF 2 and 3 get their first values. */
  start?: 'substeps' | 'lower-order';
}

/** Yields each accepted point, and nothing in between. Returns whether it reached the end. */
export type March<S> = Generator<Point<S> | void, boolean, void>;

const SUBSTEPS = 8;
const MOST_ATTEMPTS = 200_000;
const SHORTEST_SHARE = 1e-13;

export function march<S>(equation: Equation<S>, from: Point<S>, end: number, stepping: Stepping): March<S> {
  const { scheme, step, start } = stepping;
  if (isAdaptive(scheme)) return adaptively(equation, from, end, stepping);
  const depth = start === 'lower-order' ? 0 : 2 * (orderOf(scheme) - 1);
  return evenly(equation, from, end, stepsIn(end - from.s, step), stepping, depth);
}

/** A start by lower orders would cost BDF 3 its order, so the first steps are split, `depth` times over. */
function* evenly<S>(
  equation: Equation<S>,
  from: Point<S>,
  end: number,
  count: number,
  stepping: Stepping,
  depth: number,
): March<S> {
  const { scheme, gamma = L_STABLE } = stepping;
  const order = scheme.startsWith('bdf') ? orderOf(scheme) : 1;
  const h = (end - from.s) / count;
  const timeOf = (k: number): number => (k === count ? end : from.s + k * h);
  let past = [from];
  const starters = depth > 0 ? Math.min(order - 1, count) : 0;
  if (starters > 0) {
    let taken = 0;
    for (const point of evenly(equation, from, timeOf(starters), SUBSTEPS * starters, stepping, depth - 1)) {
      const isKept = point && ++taken % SUBSTEPS === 0;
      if (isKept) past.push(point);
      yield isKept ? point : undefined;
    }
    if (past.length <= starters) return false;
  }
  for (let k = starters + 1; k <= count; k++) {
    const [s, last] = [timeOf(k), past[past.length - 1]];
    let X: S | undefined;
    if (scheme === 'ros1') X = yield* ros1Step(equation, last, h);
    else if (scheme === 'ros2') X = (yield* ros2Step(equation, last, h, gamma))?.X;
    else X = yield* bdfStep(equation, past, s);
    if (!X) return false;
    past = [...past, { s, X }].slice(-order);
    yield { s, X };
  }
  return true;
}

/** `growth` is the factor for the next step, and `order` the one to take it with. */
interface Verdict<S> {
  X: S;
  accepted: boolean;
  growth: number;
  order: number;
}

type Judge<S> = (error: S, X: S) => number;

function* tryRosenbrock<S>(
  equation: Equation<S>,
  from: Point<S>,
  s: number,
  gamma: number,
  judge: Judge<S>,
): Attempt<Verdict<S>> {
  const result = yield* ros2Step(equation, from, s - from.s, gamma);
  if (!result) return undefined;
  const excess = judge(result.error, result.X);
  return { X: result.X, accepted: excess < 1, growth: Math.cbrt(0.9 / excess), order: 1 };
}

function* tryBdf<S>(
  equation: Equation<S>,
  past: Point<S>[],
  s: number,
  order: number,
  judge: Judge<S>,
): Attempt<Verdict<S>> {
  const X = yield* bdfStep(equation, past.slice(-order), s);
  if (!X) return undefined;
  const { combine, rate } = equation.storage;
  const [first] = past;
  // The first step has no differences yet, and is compared with an explicit one.
  const errorOf = (candidate: number): S =>
    past.length > 1
      ? bdfError(equation, [...past, { s, X }], candidate)
      : combine([0.5, X], [-0.5, first.X], [(first.s - s) / 2, rate(equation.at(first.s), first.X)]);
  const verdicts = [order - 1, order, order + 1]
    .filter((candidate) => candidate >= 1 && candidate <= clamp(past.length - 1, 1, 3))
    .map((candidate) => ({ order: candidate, excess: judge(errorOf(candidate), X) }))
    .map((one) => ({ ...one, growth: (0.9 / one.excess) ** (1 / (one.order + 1)) }));
  const best = verdicts.reduce((a, b) => (b.growth > a.growth ? b : a));
  const accepted = verdicts.some(({ excess }) => excess <= 1);
  // Steps that grow faster make the formula of order 3 unstable.
  return { X, accepted, order: best.order, growth: Math.min(best.growth, best.order === 3 ? 1.5 : 2) };
}

function* adaptively<S>(equation: Equation<S>, from: Point<S>, end: number, stepping: Stepping): March<S> {
  const { scheme, step: longest, gamma = L_STABLE, allowed = (size) => 1e-6 * size } = stepping;
  const judge: Judge<S> = (error, X) => excessOf(equation, error, X, allowed);
  let past = [from];
  let [wanted, order] = [Math.min(longest, end - from.s) / 100, 1];
  for (let attempt = 0; attempt < MOST_ATTEMPTS && wanted > SHORTEST_SHARE * end; attempt++) {
    const last = past[past.length - 1];
    const left = end - last.s;
    const s = left <= 1.001 * wanted ? end : last.s + Math.min(wanted, left / 2);
    const verdict = yield* scheme === 'ros12'
      ? tryRosenbrock(equation, last, s, gamma, judge)
      : tryBdf(equation, past, s, order, judge);
    const growth = clamp(verdict?.growth || 0, 0.2, verdict?.accepted ? 2 : 0.9);
    wanted = Math.min(longest, growth * (s - last.s));
    order = verdict?.order ?? order;
    if (!verdict?.accepted) continue;
    past = [...past.slice(-3), { s, X: verdict.X }];
    yield past[past.length - 1];
    if (s === end) return true;
  }
  return false;
}
