/** The short path behind one Bellman update: where it ends and what it costs. */
import { toCode } from '../../../formula/code';
import { derivative } from '../../../formula/derivative';
import type { Expr } from '../../../formula/tree';
import { controlSlot, type Model, stateSlot, type Vector } from '../../../model/model';
import type { TimeScheme } from './schemes';

export interface Path {
  /** Sets the start, its time, and the signed length. */
  begin(x: Vector, t: number, h: number): void;
  /** The discounted cost under these controls, or NaN. Leaves the end in `foot`. */
  follow(u: Vector): number;
  foot: Vector;
  /** Its one entry counts the evaluations of the dynamics. */
  calls: Float64Array;
}

const MAX_NEWTON_STEPS = 20;
/** Newton's method squares the error, so after a correction this small, in box widths, only rounding is left. */
const LAST_CORRECTION = 3e-8;

function determinantCode(rows: string[][]): string {
  if (rows.length === 1) return rows[0][0];
  const terms = rows[0].map(
    (entry, j) =>
      `${j % 2 ? '-' : '+'} ${entry} * ${determinantCode(rows.slice(1).map((row) => row.toSpliced(j, 1)))}`,
  );
  return `(${terms.join(' ')})`;
}

const code = (expr: Expr): string => toCode(expr, (name) => name);

/** Solves m = x + (h/2) f(m, u) by Newton's method and Cramer's rule, from the midpoint of the control before. */
export function midpointPath(model: Model): Path {
  const { dynamics, runningCost } = model.formulas!;
  const each = (line: (k: number) => string, joint = '\n'): string =>
    dynamics.map((_, k) => line(k)).join(joint);
  const matrix = dynamics.map((_, i) => dynamics.map((_entry, k) => `a${i}${k}`));
  const slopes = dynamics.map((f) => dynamics.map((_, k) => derivative(f, stateSlot(k))));
  const isLinear = slopes.flat().every(({ kind }) => kind === 'number') && model.traits.dynamicsDegree <= 1;
  const isDone = each(
    (k) => `Math.abs(d${k}) < ${LAST_CORRECTION * (model.states[k].max - model.states[k].min)}`,
    ' && ',
  );
  const source = `'use strict';
    const vector = (length) => new Float64Array(length);
    const start = vector(${dynamics.length}), middle = vector(${dynamics.length}), foot = vector(${dynamics.length});
    const stage = vector(3), calls = vector(1);
    function begin(x, t, h) {
      ${each((k) => `middle[${k}] = start[${k}] = x[${k}];`)}
      if (stage[1] !== h / 2) stage[2] = h * Math.exp(${-model.horizon.discount / 2} * h);
      stage[0] = t + h / 2;
      stage[1] = h / 2;
    }
    function follow(u) {
      const t = stage[0], half = stage[1];
      ${model.controls.axes.map((_, j) => `const ${controlSlot(j)} = u[${j}];`).join('\n')}
      ${each((k) => `let ${stateSlot(k)} = middle[${k}];`)}
      for (let round = 0; round < ${MAX_NEWTON_STEPS}; round++) {
        calls[0]++;
        ${each((i) => `const r${i} = start[${i}] + half * ${code(dynamics[i])} - ${stateSlot(i)};`)}
        ${each((i) => each((k) => `const a${i}${k} = ${Number(i === k)} - half * ${code(slopes[i][k])};`))}
        const inverse = 1 / ${determinantCode(matrix)};
        ${each((k) => `const d${k} = inverse * ${determinantCode(matrix.map((row, i) => row.with(k, `r${i}`)))};`)}
        ${each((k) => `${stateSlot(k)} += d${k};`)}
        if (${isLinear ? 'inverse - inverse === 0' : isDone}) {
          ${each((k) => `middle[${k}] = ${stateSlot(k)}; foot[${k}] = 2 * ${stateSlot(k)} - start[${k}];`)}
          return stage[2] * ${code(runningCost)};
        }
      }
      return NaN;
    }
    return { begin, follow, foot, calls };`;
  return new Function(source)() as Path;
}

/** Its controls are those of all stages, one after another. */
export function rungeKuttaPath(model: Model, { nodes, weights }: NonNullable<TimeScheme['tableau']>): Path {
  const [start, point, slope, foot] = [0, 1, 2, 3].map(() => new Float64Array(model.stateCount));
  const control = new Float64Array(model.controlCount);
  const calls = new Float64Array(1);
  let [time, length] = [0, 0];
  return {
    foot,
    calls,
    begin(x, t, h) {
      start.set(x);
      [time, length] = [t, h];
    },
    follow(u) {
      let cost = 0;
      for (let i = 0; i < nodes.length; i++) {
        const lead = nodes[i] * length;
        for (let j = 0; j < control.length; j++) control[j] = u[i * control.length + j];
        for (let k = 0; k < start.length; k++) point[k] = i === 0 ? start[k] : start[k] + lead * slope[k];
        model.dynamics(point, control, time + lead, slope);
        cost +=
          weights[i] *
          Math.exp(-model.horizon.discount * lead) *
          model.runningCost(point, control, time + lead);
        for (let k = 0; k < start.length; k++)
          foot[k] = (i === 0 ? start[k] : foot[k]) + weights[i] * length * slope[k];
      }
      calls[0] += nodes.length;
      return length * cost;
    },
  };
}
