import { addScaled, dot, norm } from '../dense';

/** One cycle of GMRES: Arnoldi's basis from a residual, and its least-squares problem by Givens rotations. */
export class Hessenberg {
  readonly basis: Float64Array[];
  private readonly columns: number[][] = [];
  private readonly rotations: [cos: number, sin: number][] = [];
  private readonly right: number[];

  constructor(residual: Float64Array) {
    const length = norm(residual);
    this.basis = [residual.map((value) => value / length)];
    this.right = [length];
  }

  get size(): number {
    return this.columns.length;
  }

  /** The norm of the least residual so far. */
  get residual(): number {
    return Math.abs(this.right[this.size]);
  }

  /** Takes the image of the last basis vector, which it overwrites. False if the matrix is singular on the basis. */
  extend(image: Float64Array): boolean {
    const { basis, right, size } = this;
    const h = basis.map((vector) => {
      const share = dot(vector, image);
      addScaled(image, -share, vector);
      return share;
    });
    const length = norm(image);
    this.rotations.forEach(
      ([cos, sin], k) => ([h[k], h[k + 1]] = [cos * h[k] + sin * h[k + 1], cos * h[k + 1] - sin * h[k]]),
    );
    const pivot = Math.hypot(h[size], length);
    if (!(pivot > 0)) return false;
    const [cos, sin] = [h[size] / pivot, length / pivot];
    this.rotations.push([cos, sin]);
    this.columns.push(h.with(size, pivot));
    right.splice(size, 1, cos * right[size], -sin * right[size]);
    basis.push(image.map((value) => value / length));
    return true;
  }

  /** The least residual itself, by undoing the rotations. */
  residualVector(): Float64Array {
    const out = new Float64Array(this.basis[0].length);
    let share = this.right[this.size];
    for (let k = this.size - 1; k >= 0; k--) {
      const [cos, sin] = this.rotations[k];
      addScaled(out, cos * share, this.basis[k + 1]);
      share *= -sin;
    }
    addScaled(out, share, this.basis[0]);
    return out;
  }

  /** Adds the best mix of the vectors whose images were taken. */
  addMix(out: Float64Array, vectors: Float64Array[] = this.basis): void {
    const right = this.right.slice();
    for (let k = this.size - 1; k >= 0; k--) {
      const share = right[k] / this.columns[k][k];
      this.columns[k].forEach((entry, i) => (right[i] -= share * entry));
      addScaled(out, share, vectors[k]);
    }
  }
}
