/** A stretch of time as a piece: its states at each step, and then its controls. */
import type { Vector } from '../../../model/model';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Entry } from '../../../numerics/sparse';
import type { Local, Piece } from './glued';

/** Derivatives are by the state followed by the control. */
export interface Stage {
  next: Vector;
  jacobian: Matrix;
  cost: number;
  gradient: Vector;
  hessian: Matrix;
}

export interface Stretch {
  steps: number;
  /** The first guess of every state and control. */
  x: Vector;
  u: Vector;
  stageAt(step: number, x: Vector, u: Vector): Stage;
  ending?(x: Vector): Pick<Stage, 'cost' | 'gradient' | 'hessian'>;
  /** Its first state is `x`. */
  isFixed?: boolean;
}

export function segment({ steps, x: first, u: guess, stageAt, ending, isFixed }: Stretch): Piece {
  const [n, m] = [first.length, guess.length];
  const controlsAt = (steps + 1) * n;
  return {
    values: new Float64Array(controlsAt + steps * m).map((_, k) =>
      k < controlsAt ? first[k % n] : guess[(k - controlsAt) % m],
    ),
    children: [],
    at(values) {
      const local: Local = {
        cost: 0,
        gradient: values.map(() => 0),
        defects: new Float64Array((steps + Number(!!isFixed)) * n),
        hessian: [],
        jacobian: [],
      };
      const placeOf = (step: number, j: number): number =>
        j < n ? step * n + j : controlsAt + step * m + j - n;
      const pay = (
        step: number,
        { cost, gradient, hessian }: Pick<Stage, 'cost' | 'gradient' | 'hessian'>,
      ): void => {
        local.cost += cost;
        gradient.forEach((value, j) => (local.gradient[placeOf(step, j)] += value));
        hessian.data.forEach(
          (value, k) =>
            value !== 0 &&
            local.hessian.push([
              placeOf(step, Math.floor(k / hessian.cols)),
              placeOf(step, k % hessian.cols),
              value,
            ]),
        );
      };
      for (let step = 0; step < steps; step++) {
        const stage = stageAt(
          step,
          values.subarray(step * n, (step + 1) * n),
          values.subarray(placeOf(step, n), placeOf(step, n + m)),
        );
        pay(step, stage);
        stage.jacobian.data.forEach(
          (value, k) =>
            value !== 0 &&
            local.jacobian.push([step * n + Math.floor(k / (n + m)), placeOf(step, k % (n + m)), value]),
        );
        stage.next.forEach((value, i) => {
          local.defects[step * n + i] = value - values[(step + 1) * n + i];
          local.jacobian.push([step * n + i, (step + 1) * n + i, -1]);
        });
      }
      if (ending) pay(steps, ending(values.subarray(steps * n, controlsAt)));
      if (isFixed) {
        local.defects.set(
          first.map((value, i) => values[i] - value),
          steps * n,
        );
        local.jacobian.push(...Array.from(first, (_, i): Entry => [steps * n + i, i, 1]));
      }
      return local;
    },
  };
}
