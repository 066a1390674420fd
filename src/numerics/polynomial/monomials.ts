/** How many monomials in so many variables have at most this degree. */
export function monomialCount(variables: number, degree: number): number {
  let count = degree < 0 ? 0 : 1;
  for (let k = 1; k <= degree; k++) count = Math.round((count * (variables + k)) / k);
  return count;
}

/**
 * Numbers the monomials up to a degree: 1, x, y, x², xy, y², x³, … A polynomial is a `Float64Array` of coefficients
 * in this order, and one of lower degree may be shorter. Each monomial is its `parent` times its `last` variable.
 */
export class Monomials {
  readonly variables: number;
  readonly degree: number;
  readonly count: number;
  /** Degree k has the indices from `start[k]` up to `start[k + 1]`. */
  readonly start: number[];
  readonly parent: Int32Array;
  readonly last: Uint8Array;
  /** At `variables · i + j`: the index of monomial i times variable j, for those below the top degree. */
  readonly raised: Int32Array;

  constructor(variables: number, degree: number) {
    const n = (this.variables = variables);
    this.degree = degree;
    this.start = Array.from({ length: degree + 2 }, (_, k) => monomialCount(n, k - 1));
    this.count = this.start[degree + 1];
    const parent = (this.parent = new Int32Array(this.count));
    const last = (this.last = new Uint8Array(this.count));
    const raised = (this.raised = new Int32Array(n * this.start[degree]));
    for (let k = 0, next = 1; k < degree; k++) {
      for (let i = this.start[k]; i < this.start[k + 1]; i++) {
        for (let j = last[i]; j < n; j++, next++) {
          raised[n * i + j] = next;
          parent[next] = i;
          last[next] = j;
        }
        // The same product with its factors in order, which came earlier.
        for (let j = 0; j < last[i]; j++) raised[n * i + j] = raised[n * raised[n * parent[i] + j] + last[i]];
      }
    }
  }

  degreeOf(index: number): number {
    let degree = 0;
    while (index >= this.start[degree + 1]) degree++;
    return degree;
  }

  exponents(index: number): number[] {
    const exponents = Array<number>(this.variables).fill(0);
    for (let i = index; i > 0; i = this.parent[i]) exponents[this.last[i]]++;
    return exponents;
  }

  indexOf(exponents: ArrayLike<number>): number {
    let index = 0;
    for (let j = 0; j < this.variables; j++) {
      for (let e = exponents[j]; e > 0; e--) index = this.raised[this.variables * index + j];
    }
    return index;
  }

  /** The index of a product, whose degree must not pass the top. */
  times(first: number, second: number): number {
    const { raised, parent, last, variables } = this;
    let index = first;
    for (let i = second; i > 0; i = parent[i]) index = raised[variables * index + last[i]];
    return index;
  }

  exponentOf(index: number, variable: number): number {
    let exponent = 0;
    for (let i = index; i > 0 && this.last[i] >= variable; i = this.parent[i]) {
      if (this.last[i] === variable) exponent++;
    }
    return exponent;
  }

  /** The leading monomials at a point, as many as `out` holds. A polynomial's value is its dot product with them. */
  evaluate(point: ArrayLike<number>, out: Float64Array = new Float64Array(this.count)): Float64Array {
    const { parent, last } = this;
    out[0] = 1;
    for (let i = 1; i < out.length; i++) out[i] = out[parent[i]] * point[last[i]];
    return out;
  }
}
