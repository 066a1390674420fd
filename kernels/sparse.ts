/** The dense work inside sparse elimination. */
import { solveTriangular } from './elimination';
import { bytes, get, increase, release, reserve, set } from './memory';
import { addProduct } from './product';
import { addScaled, copy, maxNorm, swap } from './vector';

/** Adds a child's remainder to the rows and columns of a front that `places` names. */
export function addRemainder(count: i32, remainder: i32, places: i32, size: i32, a: i32): void {
  const offsets = bytes(reserve(count));
  for (let j = 0; j < count; j++) store<i32>(offsets + 4 * j, i32(get(places + j)));
  for (let i = 0; i < count; i++) {
    const row = a + load<i32>(offsets + 4 * i) * size;
    for (let j = 0; j < count; j++) increase(row + load<i32>(offsets + 4 * j), get(remainder++));
  }
  release(i32(offsets >> 3));
}

/** Moves the remainder out of a factored front, and closes up its multipliers. Returns the largest of them. */
export function splitFront(size: i32, count: i32, a: i32, remainder: i32): f64 {
  const rest = size - count;
  const below = a + count * size;
  for (let i = 0; i < rest; i++) {
    copy(rest, remainder + i * rest, below + i * size + count);
    copy(count, below + i * count, below + i * size);
  }
  return maxNorm(rest * count, below);
}

/**
 * One front's share of a forward or backward substitution on the rows of x. Its record holds the `count` pivot
 * rows, the multipliers below them, the `size` unknowns and the pivots.
 */
export function substituteFront(
  size: i32,
  count: i32,
  record: i32,
  cols: i32,
  x: i32,
  forward: bool,
  transposed: bool,
): void {
  const rest = size - count;
  const multipliers = record + count * size;
  const unknowns = multipliers + rest * count;
  const pivots = unknowns + size;
  const own = reserve(size * cols);
  const others = own + count * cols;
  const down = transposed ? 1 : size;
  const across = transposed ? size : 1;
  const withL = forward !== transposed;
  const coupling = withL ? multipliers : record + count;
  const stride = withL ? count : size;
  const couplingDown = transposed ? 1 : stride;
  const couplingAcross = transposed ? stride : 1;
  for (let i = 0; i < size; i++) copy(cols, own + i * cols, x + i32(get(unknowns + i)) * cols);
  if (forward) {
    if (withL) for (let k = 0; k < count; k++) swap(cols, own + k * cols, own + i32(get(pivots + k)) * cols);
    solveTriangular(count, cols, record, down, across, own, cols, true, withL);
    addProduct(
      rest,
      count,
      cols,
      -1,
      coupling,
      couplingDown,
      couplingAcross,
      own,
      cols,
      1,
      others,
      cols,
      false,
    );
  } else {
    addProduct(
      count,
      rest,
      cols,
      -1,
      coupling,
      couplingDown,
      couplingAcross,
      others,
      cols,
      1,
      own,
      cols,
      false,
    );
    solveTriangular(count, cols, record, down, across, own, cols, false, withL);
    if (withL)
      for (let k = count - 1; k >= 0; k--) swap(cols, own + k * cols, own + i32(get(pivots + k)) * cols);
  }
  const changed = forward ? size : count;
  for (let i = 0; i < changed; i++) copy(cols, x + i32(get(unknowns + i)) * cols, own + i * cols);
  release(own);
}

function eliminateInBand(k: i32, lastRow: i32, band: i32, rowBase: i32, lastColumn: i32, pivots: i32): bool {
  const source = band + i32(get(rowBase + k)) + k;
  let best = k;
  let bestAt = source;
  for (let i = k + 1; i <= lastRow; i++) {
    const at = band + i32(get(rowBase + i)) + k;
    if (abs(get(at)) > abs(get(bestAt))) {
      best = i;
      bestAt = at;
    }
  }
  set(pivots + k, best);
  swap(i32(max(get(lastColumn + k), get(lastColumn + best))) - k + 1, source, bestAt);
  swap(1, lastColumn + k, lastColumn + best);
  const end = get(lastColumn + k);
  const pivot = get(source);
  if (pivot === 0 || !isFinite(pivot)) return false;
  for (let i = k + 1; i <= lastRow; i++) {
    const target = band + i32(get(rowBase + i)) + k;
    const multiplier = get(target) / pivot;
    set(target, multiplier);
    if (multiplier === 0) continue;
    addScaled(i32(end) - k, target + 1, -multiplier, source + 1);
    if (end > get(lastColumn + i)) set(lastColumn + i, end);
  }
  return true;
}

/** Eliminates the columns from `from` up to `to` of a `BandedLu`, whose arrays these are. */
export function factorBand(
  n: i32,
  bandwidth: i32,
  from: i32,
  to: i32,
  band: i32,
  rowBase: i32,
  lastColumn: i32,
  pivots: i32,
): bool {
  for (let k = from; k < to; k++) {
    if (!eliminateInBand(k, min(n - 1, k + bandwidth), band, rowBase, lastColumn, pivots)) return false;
  }
  return true;
}
