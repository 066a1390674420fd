/** One step of the scheme at one state, compiled for the grid: the best mean of ϑ over the 2p feet. */
import type { Model, Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import { confineCode, eachAxis, interpolateCode } from '../stencil-code';
import type { ReachOptions } from './options';

export interface ReachStep {
  /** The largest mean over the controls. The index of the first control that gives it is left in `chosen[0]`. */
  best(values: Float32Array, x: Vector, t: number): number;
  chosen: Int32Array;
  /** Leaves in `centre` where the drift alone leads, and in `sigma` the noise at x. */
  move(x: Vector, u: Vector, t: number): void;
  centre: Vector;
  sigma: Vector;
}

export function compileStep(
  model: Model,
  grid: Grid,
  controls: Vector[],
  h: number,
  drift: ReachOptions['drift'],
): ReachStep {
  const d = grid.dimension;
  const p = model.noise!.count;
  const heun = `dynamics(centre, u, t + ${h}, second);
    ${eachAxis(grid, (k) => `centre[${k}] = x[${k}] + ${h / 2} * (first[${k}] + second[${k}]);`)}`;
  const position = (k: number): string =>
    `const p${k} = (centre[${k}] + kick * sigma[${k * p} + (foot >> 1)] - (${grid.axes[k].min})) * ${1 / grid.spacing[k]};`;
  const source = `'use strict';
    const vector = (length) => new Float64Array(length), chosen = new Int32Array(1);
    const first = vector(${d}), second = vector(${d}), centre = vector(${d}), sigma = vector(${d * p});
    function move(x, u, t) {
      dynamics(x, u, t, first);
      ${eachAxis(grid, (k) => `centre[${k}] = x[${k}] + ${h} * first[${k}];`)}
      ${drift === 'heun' ? heun : ''}
      noise(x, u, t, sigma);
    }
    function best(values, x, t) {
      let most = -1;
      for (let sample = 0; sample < ${controls.length}; sample++) {
        move(x, controls[sample], t);
        let sum = 0;
        for (let foot = 0; foot < ${2 * p}; foot++) {
          const kick = (1 - 2 * (foot & 1)) * ${Math.sqrt(p * h)};
          ${eachAxis(grid, position)}
          ${confineCode(grid)}
          ${interpolateCode(grid)}
          ${model.boundary.kind === 'window' ? '' : 'if (!outside)'} sum += interpolated;
        }
        if (sum > most) { most = sum; chosen[0] = sample; }
      }
      return most / ${2 * p};
    }
    return { best, chosen, move, centre, sigma };`;
  return new Function('dynamics', 'noise', 'controls', source)(
    model.dynamics,
    model.noise!.matrix,
    controls,
  ) as ReachStep;
}
