/** Vectors at ascending times, joined by straight lines. Two rows at one time make a jump. */
export class Tape {
  readonly times: number[] = [];
  private readonly rows: Float64Array[] = [];

  /** Keeps `row` itself. */
  add(t: number, row: Float64Array): void {
    this.times.push(t);
    this.rows.push(row);
  }

  /** At a jump, the later row; beyond the end, the last. */
  read(t: number, out: Float64Array): void {
    const { times, rows } = this;
    let low = 0;
    for (let high = times.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (times[middle] <= t) low = middle;
      else high = middle;
    }
    const next = Math.min(low + 1, times.length - 1);
    const share = t > times[low] && next > low ? (t - times[low]) / (times[next] - times[low]) : 0;
    for (let i = 0; i < out.length; i++) out[i] = rows[low][i] + share * (rows[next][i] - rows[low][i]);
  }
}
