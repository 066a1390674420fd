/** The one loop in which dense linear algebra spends its time. */
import type { Address } from './wasm/kernels';
import { openWorkspace } from './wasm/workspace';

/** A rectangle inside a row-major array: entry (i, j) is `data[offset + i * stride + j]`. */
export interface Block {
  data: Float64Array;
  offset: number;
  stride: number;
}

/** Below this many multiplications, copying to the kernels' memory costs more than they save. */
const LEAST_FOR_KERNEL = 500;
/** Products are cut into tiles of about this side, which bounds that memory. */
const TILE = 512;
const DEPTH = 256;
const panel = new Float64Array(4 * DEPTH);

/**
 * C += factor · A B, where A is rows × inner and B is inner × cols. C must overlap neither. With `transposed`,
 * the block A holds the transpose of the first factor.
 */
export function addProduct(
  rows: number,
  inner: number,
  cols: number,
  factor: number,
  A: Block,
  B: Block,
  C: Block,
  transposed: boolean = false,
): void {
  if (!transposed && rows * inner * cols < LEAST_FOR_KERNEL)
    return addSmallProduct(rows, inner, cols, factor, A, B, C);
  const space = openWorkspace();
  const [mostRows, mostInner, mostCols] = [Math.min(rows, TILE), Math.min(inner, TILE), Math.min(cols, TILE)];
  const a = space.reserve(mostRows * mostInner);
  const b = space.reserve(mostInner * mostCols);
  const c = space.reserve(mostRows * mostCols);
  for (let i = 0; i < rows; i += TILE) {
    const height = Math.min(TILE, rows - i);
    for (let j = 0; j < cols; j += TILE) {
      const width = Math.min(TILE, cols - j);
      load(C, i, j, height, width, space.heap, c);
      for (let k = 0; k < inner; k += TILE) {
        const depth = Math.min(TILE, inner - k);
        if (transposed) load(A, k, i, depth, height, space.heap, a);
        else load(A, i, k, height, depth, space.heap, a);
        load(B, k, j, depth, width, space.heap, b);
        space.kernels.addProduct(
          height,
          depth,
          width,
          factor,
          a,
          transposed ? 1 : depth,
          transposed ? height : 1,
          b,
          width,
          1,
          c,
          width,
          false,
        );
      }
      copyRectangle(height, width, space.heap, c, width, C.data, C.offset + i * C.stride + j, C.stride);
    }
  }
}

function load(
  { data, offset, stride }: Block,
  top: number,
  left: number,
  rows: number,
  cols: number,
  heap: Float64Array,
  address: Address,
): void {
  copyRectangle(rows, cols, data, offset + top * stride + left, stride, heap, address, cols);
}

export function copyRectangle(
  rows: number,
  cols: number,
  source: Float64Array,
  from: number,
  sourceStride: number,
  target: Float64Array,
  to: number,
  targetStride: number,
): void {
  if (sourceStride === cols && targetStride === cols) {
    cols *= rows;
    rows = 1;
  }
  for (let i = 0; i < rows; i++, from += sourceStride, to += targetStride) {
    if (cols > 48) target.set(cols === source.length ? source : source.subarray(from, from + cols), to);
    else for (let j = 0; j < cols; j++) target[to + j] = source[from + j];
  }
}

function addSmallProduct(
  rows: number,
  inner: number,
  cols: number,
  factor: number,
  A: Block,
  B: Block,
  C: Block,
): void {
  for (let from = 0; from < inner; from += DEPTH) {
    const depth = Math.min(DEPTH, inner - from);
    for (let j = 0; j < cols; j += 4) {
      const width = Math.min(4, cols - j);
      for (let k = 0; k < depth; k++) {
        const source = B.offset + (from + k) * B.stride + j;
        for (let w = 0; w < 4; w++) panel[4 * k + w] = w < width ? factor * B.data[source + w] : 0;
      }
      addPanel(rows, depth, width, A.data, A.offset + from, A.stride, C.data, C.offset + j, C.stride);
    }
  }
}

/** Two rows by four columns at a time: the eight sums stay in registers. */
function addPanel(
  rows: number,
  depth: number,
  width: number,
  a: Float64Array,
  aOffset: number,
  aStride: number,
  c: Float64Array,
  cOffset: number,
  cStride: number,
): void {
  for (let i = 0; i < rows; i += 2) {
    const paired = i + 1 < rows;
    const upper = aOffset + i * aStride;
    const lower = paired ? upper + aStride : upper;
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    let t0 = 0;
    let t1 = 0;
    let t2 = 0;
    let t3 = 0;
    for (let k = 0, p = 0; k < depth; k++, p = (p + 4) | 0) {
      const x = a[(upper + k) | 0];
      const y = a[(lower + k) | 0];
      let b = panel[p];
      s0 += x * b;
      t0 += y * b;
      b = panel[(p + 1) | 0];
      s1 += x * b;
      t1 += y * b;
      b = panel[(p + 2) | 0];
      s2 += x * b;
      t2 += y * b;
      b = panel[(p + 3) | 0];
      s3 += x * b;
      t3 += y * b;
    }
    let at = cOffset + i * cStride;
    c[at] += s0;
    if (width > 1) c[at + 1] += s1;
    if (width > 2) c[at + 2] += s2;
    if (width > 3) c[at + 3] += s3;
    if (!paired) break;
    at += cStride;
    c[at] += t0;
    if (width > 1) c[at + 1] += t1;
    if (width > 2) c[at + 2] += t2;
    if (width > 3) c[at + 3] += t3;
  }
}
