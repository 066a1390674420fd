/** A symmetric matrix stored from the first entry of each row to the diagonal, which its Cholesky factor also fits. */
export class Skyline {
  /** Entry (i, j) is `values[rowBase[i] + j]`, for j from `firstColumn[i]` to i. */
  readonly values: Float64Array;
  readonly rowBase: Int32Array;
  private readonly firstColumn: Int32Array;

  constructor(firstColumn: Int32Array) {
    let size = 0;
    this.firstColumn = firstColumn;
    this.rowBase = firstColumn.map((first, i) => (size += i + 1 - first) - i - 1);
    this.values = new Float64Array(size);
  }

  /** Replaces the matrix by L with L Lᵀ = A. False unless it is positive definite. */
  factor(): boolean {
    const { values, rowBase, firstColumn } = this;
    for (let i = 0; i < rowBase.length; i++) {
      const row = rowBase[i];
      for (let j = firstColumn[i]; j <= i; j++) {
        const other = rowBase[j];
        let sum = values[row + j];
        let odd = 0;
        let k = Math.max(firstColumn[i], firstColumn[j]);
        for (; k + 1 < j; k += 2) {
          sum -= values[row + k] * values[other + k];
          odd += values[row + k + 1] * values[other + k + 1];
        }
        if (k < j) odd += values[row + k] * values[other + k];
        sum -= odd;
        if (j < i) values[row + j] = sum / values[other + j];
        else if (sum > 0) values[row + i] = Math.sqrt(sum);
        else return false;
      }
    }
    return true;
  }

  /** After `factor`: replaces the right side by the solution. */
  solve(x: Float64Array): void {
    const { values, rowBase, firstColumn } = this;
    for (let i = 0; i < x.length; i++) {
      let sum = x[i];
      for (let k = firstColumn[i]; k < i; k++) sum -= values[rowBase[i] + k] * x[k];
      x[i] = sum / values[rowBase[i] + i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      const value = (x[i] /= values[rowBase[i] + i]);
      for (let k = firstColumn[i]; k < i; k++) x[k] -= values[rowBase[i] + k] * value;
    }
  }
}
