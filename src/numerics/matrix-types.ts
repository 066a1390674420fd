/** Dense and row-major: entry (i, j) is `data[i * cols + j]`. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** Compressed rows: row i owns positions `rowStart[i]` to `rowStart[i + 1] - 1`, columns ascending. */
export interface SparsePattern {
  readonly rows: number;
  readonly cols: number;
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
}

export interface SparseMatrix extends SparsePattern {
  readonly values: Float64Array;
}
