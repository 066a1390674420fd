/** The linear system of all products of the unknowns, up to a level and a total weight. */
import type { Vector } from '../../../model/model';
import { rowOf } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';

/** c' = rates · terms, where a term is a product of no, one or two unknowns. */
export interface Quadratic {
  /** Of each unknown, rising. */
  weights: number[];
  /** A product may weigh this much. */
  budget: number;
  terms: number[][];
  /** A row per unknown, and a column per term. */
  rates: Matrix;
  start: Vector;
}

/** Sorted tuples of unknowns, by rising length. The empty one comes first, and the unknowns themselves next. */
export function productsOf(
  { weights, budget }: Pick<Quadratic, 'weights' | 'budget'>,
  level: number,
): number[][] {
  const products: number[][] = [[]];
  for (const product of products) {
    const left = product.reduce((sum, i) => sum - weights[i], budget);
    for (let i = product.at(-1) ?? 0; product.length < level && weights[i] <= left; i++)
      products.push([...product, i]);
  }
  return products;
}

/** By the product rule. What falls outside the kept products is dropped. */
export function* lifted(system: Quadratic, products: number[][]): Generator<void, SparseMatrix, void> {
  const { weights, budget, terms, rates } = system;
  const level = products.at(-1)!.length;
  const places = new Map(products.map((product, k) => [product.join(), k]));
  const weigh = (product: number[]): number => product.reduce((sum, i) => sum + weights[i], 0);
  const termWeights = terms.map(weigh);
  const reached = new Map<string, [term: number, column: number][]>();
  const rowStart = new Int32Array(products.length + 1);
  const [columns, values]: number[][] = [[], []];
  for (const [row, product] of products.entries()) {
    for (const i of new Set(product)) {
      const rest = product.toSpliced(product.indexOf(i), 1);
      const left = budget - weigh(rest);
      if (!reached.has(rest.join())) {
        const fitting = [...terms.keys()].filter(
          (k) => termWeights[k] <= left && rest.length + terms[k].length <= level,
        );
        reached.set(
          rest.join(),
          fitting.map((k) => [k, places.get([...rest, ...terms[k]].sort((a, b) => a - b).join())!]),
        );
      }
      const [copies, own] = [product.filter((j) => j === i).length, rowOf(rates, i)];
      for (const [term, column] of reached.get(rest.join())!) {
        if (own[term] === 0) continue;
        columns.push(column);
        values.push(copies * own[term]);
      }
    }
    rowStart[row + 1] = columns.length;
    if (row % 100 === 0) yield;
  }
  return {
    rows: products.length,
    cols: products.length,
    rowStart,
    column: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
}
