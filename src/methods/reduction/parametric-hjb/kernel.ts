/** The two inner loops of the scheme, unrolled for one grid. */
import type { Vector } from '../../../model/model';
import type { Matrix } from '../../../numerics/matrix-types';
import { eachAxis, interpolateCode } from '../../grid/stencil-code';
import type { GradedGrid } from './graded-grid';
import { layoutOf } from './tables';

/** A node that stays put has no finite value of its own. It is relaxed this strongly. */
const MOST_GAIN = 1e6;

const MOST_KEPT = 20;

type Make = (data: KernelData, nodes: Vector[]) => Kernel;
const compiled = new Map<string, Make>();

export interface KernelData {
  /** Rows as in a table, but of the foot and of the cost of one step. */
  steps: Vector;
  values: Vector;
  /** Per node: the foot in node numbers, the cost, and 1 / (1 − the node's own weight). */
  policy: Vector;
  order: Int32Array;
  P: Matrix;
  factor: number;
  ceiling: number;
  /** Changes are relative to V plus this. */
  floor: number;
}

export interface Kernel {
  moveTo(node: number): void;
  /** The cost of a step under v, plus V at its foot. With `keep`, v becomes the policy, and the node's own weight is solved out. */
  bracket(v: Vector, keep: boolean): number;
  /** One Gauss–Seidel pass of the policy's equations. Returns the largest relative change. */
  relax(): number;
}

export function compileKernel(grid: GradedGrid, controls: number, data: KernelData): Kernel {
  const { numbered, dimension: l } = grid;
  const { input, cost, slope, weight, width } = layoutOf(l, controls);
  const axes = (line: (k: number) => string, separator?: string): string =>
    eachAxis(numbered, line, separator);
  const sum = (count: number, term: (j: number) => string): string =>
    Array.from({ length: count }, (_, j) => term(j)).join(' + ');
  const form = (w: string): string =>
    sum(l, (i) => `${w}${i} * (${sum(l, (k) => `P[${i * l + k}] * ${w}${k}`)})`);
  const source = `'use strict';
    const { steps, values, policy, order, factor, ceiling, floor } = data, P = data.P.data;
    ${axes((k) => `const nodes${k} = nodes[${k}]; let own${k} = 0;`)}
    let node = 0;
    function moveTo(next) {
      node = next;
      ${axes((k) => `own${k} = ((node / ${numbered.strides[k]}) | 0) % ${numbered.counts[k]};`)}
    }
    function bracket(v, keep) {
      const at = node * ${width};
      let cost = steps[at + ${cost}] + ${sum(controls, (j) => `v[${j}] * (steps[at + ${slope + j}] + ${sum(controls, (i) => `steps[at + ${weight + j * controls + i}] * v[${i}]`)})`)};
      let stays = factor;
      ${axes((k) => {
        const last = numbered.counts[k] - 1;
        return `const w${k} = steps[at + ${k}] + ${sum(controls, (j) => `steps[at + ${input + j * l + k}] * v[${j}]`)};
          const c${k} = w${k} < nodes${k}[0] ? nodes${k}[0] : w${k} > nodes${k}[${last}] ? nodes${k}[${last}] : w${k};
          let n${k} = own${k} < ${last} ? own${k} : ${last - 1};
          while (c${k} < nodes${k}[n${k}]) n${k}--;
          while (c${k} > nodes${k}[n${k} + 1]) n${k}++;
          const q${k} = n${k} + (c${k} - nodes${k}[n${k}]) / (nodes${k}[n${k} + 1] - nodes${k}[n${k}]);
          const apart${k} = Math.abs(q${k} - own${k});
          stays = apart${k} < 1 ? stays * (1 - apart${k}) : 0;`;
      })}
      if (${axes((k) => `c${k} !== w${k}`, ' || ')}) cost += factor * Math.max(0, ${form('w')} - (${form('c')}));
      ${interpolateCode(numbered)}
      if (!keep) return cost + factor * interpolated;
      const gain = stays < ${1 - 1 / MOST_GAIN} ? 1 / (1 - stays) : ${MOST_GAIN};
      const row = node * ${l + 2};
      ${axes((k) => `policy[row + ${k}] = q${k};`)}
      policy[row + ${l}] = cost;
      policy[row + ${l + 1}] = gain;
      return values[node] + (cost + factor * interpolated - values[node]) * gain;
    }
    function relax() {
      let change = 0;
      for (let place = 0; place < order.length; place++) {
        const node = order[place], row = node * ${l + 2};
        ${axes((k) => `const q${k} = policy[row + ${k}];`)}
        ${interpolateCode(numbered)}
        const old = values[node];
        let next = old + (policy[row + ${l}] + factor * interpolated - old) * policy[row + ${l + 1}];
        if (next > ceiling) next = ceiling;
        values[node] = next;
        const moved = Math.abs(next - old) / (Math.abs(next) + floor);
        if (moved > change) change = moved;
      }
      return change;
    }
    return { moveTo, bracket, relax };`;
  const make = compiled.get(source) ?? (new Function('data, nodes', source) as Make);
  // The same function stays optimised from one slider move to the next.
  if (compiled.size >= MOST_KEPT) compiled.clear();
  compiled.set(source, make);
  return make(data, grid.nodes);
}
