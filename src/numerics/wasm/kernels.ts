/** The exports of `kernels/index.ts`, where each is described. */

/** Counts doubles from the start of the kernels' memory. */
export type Address = number;
type Flag = 0 | 1;

// prettier-ignore
export interface Kernels {
  memory: WebAssembly.Memory;
  releaseAll(): void;
  release(address: Address): void;
  transpose(rows: number, cols: number, a: Address, target: Address): void;
  reserve(count: number): Address;
  normalise(n: number, x: Address): number;
  addProduct(
    rows: number, inner: number, cols: number, factor: number,
    a: Address, aDown: number, aAcross: number,
    b: Address, bDown: number, bAcross: number,
    c: Address, stride: number, upper: boolean,
  ): void;
  networkResiduals(
    batch: number, channels: number, inputs: number, width: number, depth: number,
    weights: Address, data: Address, residuals: Address, jacobian: Address, stride: number,
  ): void;
  factorLu(n: number, a: Address, count: number, pivots: Address): Flag;
  solveLu(n: number, cols: number, a: Address, pivots: Address, x: Address): void;
  evaluateTrain(count: number, n: number, ranks: Address, cores: Address, point: Address, gradient: Address): number;
  factorCholesky(n: number, a: Address): Flag;
  factorQr(n: number, count: number, a: Address, r: Address): void;
  factorPivotedQr(n: number, count: number, a: Address, r: Address, order: Address, tolerance: number): number;
  formBasis(n: number, count: number, v: Address, q: Address): void;
  symmetricEigen(n: number, a: Address, values: Address, vectors: Address): Flag;
  orthogonaliseRows(count: number, n: number, rows: Address, companions: Address): void;
  triangularise(n: number, t: Address, basis: Address): Flag;
  solveSylvester(rows: number, cols: number, s: Address, m: number, t: Address, n: number, y: Address): void;
  discretise(n: number, a: Address, g: Address, q: Address, rate: number): void;
  double(n: number, a: Address, g: Address, q: Address, most: number): number;
  checkRiccati(n: number, a: Address, g: Address, q: Address, x: Address, discrete: boolean): number;
  addRemainder(count: number, remainder: Address, places: Address, size: number, a: Address): void;
  splitFront(size: number, count: number, a: Address, remainder: Address): number;
  substituteFront(
    size: number, count: number, record: Address, cols: number, x: Address, forward: boolean, transposed: boolean,
  ): void;
  factorBand(
    n: number, bandwidth: number, from: number, to: number,
    band: Address, rowBase: Address, lastColumn: Address, pivots: Address,
  ): Flag;
}
