/** Searches on an interval, for functions that need only be continuous. */

/** Given f(outside) > 0 ≥ f(inside), a point next to a crossing at which f ≤ 0. */
export function bisect(f: (t: number) => number, outside: number, inside: number): number {
  for (let round = 0; round < 52; round++) {
    const middle = (outside + inside) / 2;
    if (f(middle) <= 0) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The minimiser of a function with one valley, by golden sections that each keep 62% of the interval. */
export function goldenMinimum(f: (t: number) => number, from: number, to: number, rounds: number): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let left = to - ratio * (to - from);
  let right = from + ratio * (to - from);
  let atLeft = f(left);
  let atRight = f(right);
  for (let round = 0; round < rounds; round++) {
    if (atLeft <= atRight) {
      to = right;
      right = left;
      atRight = atLeft;
      left = to - ratio * (to - from);
      atLeft = f(left);
    } else {
      from = left;
      left = right;
      atLeft = atRight;
      right = from + ratio * (to - from);
      atRight = f(right);
    }
  }
  return atLeft <= atRight ? left : right;
}
