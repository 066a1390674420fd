/** The order p of an error that behaves like hᵖ, where the data bear one out. */
import { brief } from '../../model/describe';
import { bisect } from '../../numerics/scalar-search';

export interface Refinement {
  /** Falls from one level to the next. */
  h: number;
  /** Against the exact value, or else the difference from the level before; `null` where there is none. */
  error: number | null;
}

export interface ObservedOrder {
  /** From each level and those before it. */
  local: (number | null)[];
  order: number | null;
  /** The order in words, or why none is given. */
  verdict: string;
}

const HIGHEST_ORDER = 20;

/** Differences shrink like h₀ᵖ − h₁ᵖ, which differs from hᵖ unless h falls by a fixed ratio. */
function orderOfDifferences([h0, h1, h2]: number[], ratio: number): number | null {
  const excess = (p: number): number => ratio - ((h0 / h1) ** p - 1) / (1 - (h2 / h1) ** p);
  return excess(1e-3) > 0 && excess(HIGHEST_ORDER) < 0 ? bisect(excess, 1e-3, HIGHEST_ORDER) : null;
}

/** `floor` is the size of error that rounding alone could explain. */
export function observeOrder(levels: readonly Refinement[], isExact: boolean, floor: number): ObservedOrder {
  const local = levels.map(({ h, error }, k) => {
    const before = levels[k - 1]?.error;
    if (!before || !error || error <= floor || !Number.isFinite(before / error)) return null;
    if (isExact) return Math.log(before / error) / Math.log(levels[k - 1].h / h);
    return k < 2 ? null : orderOfDifferences([levels[k - 2].h, levels[k - 1].h, h], before / error);
  });
  const refuse = (reason: string): ObservedOrder => ({
    local,
    order: null,
    verdict: `No order is given: ${reason}`,
  });
  const [needed, what] = isExact ? [3, 'errors'] : [4, 'differences'];
  if (levels.length < needed) return refuse(`it takes at least ${needed} levels to confirm one.`);
  const errors = levels.slice(-3).map(({ error }) => error ?? NaN);
  if (!errors.every(Number.isFinite)) return refuse('one of the last levels has no result to compare.');
  if (errors[2] <= floor)
    return refuse(`the ${what} are down to rounding, so this option no longer matters.`);
  const [earlier, last] = local.slice(-2);
  if (earlier === null || last === null || Math.min(earlier, last) < 0.1) {
    return refuse(
      `the ${what} do not fall steadily. Something other than this option may limit the accuracy.`,
    );
  }
  if (Math.abs(last - earlier) > 0.2 * Math.max(last, earlier)) {
    return refuse(
      `the last two estimates, ${brief(earlier, 2)} and ${brief(last, 2)}, disagree. Try finer levels.`,
    );
  }
  const source = isExact ? 'against the exact value' : 'from successive differences';
  return { local, order: last, verdict: `The observed order is ${last.toFixed(2)}, ${source}.` };
}
