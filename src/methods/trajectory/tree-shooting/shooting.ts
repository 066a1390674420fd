/** Multiple shooting as a tree: a leaf is an interval, and an inner vertex holds the states at its children's ends. */
import { restControl } from '../../../model/controls';
import type { Model, Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import {
  addScaled,
  fromBlocks,
  multiply,
  rowOf,
  scale,
  submatrix,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { forEachEntry, onPattern, toDense } from '../../../numerics/sparse';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { CLASSICAL, EULER } from '../runge-kutta';
import { groupsOf, indices, joint, type Piece } from './glued';
import type { TreeOptions } from './method';
import { segment, type Stage } from './segments';

/** Passing a bound by its whole range for the whole horizon costs this many times the first guess. */
const BOUND_STIFFNESS = 1e4;

/** Negative curvature is left out. */
function convex(H: Matrix): Matrix {
  if (
    H.data.every((value, k) => (k % (H.cols + 1) ? value === 0 : value >= 0)) ||
    !H.data.every(Number.isFinite)
  )
    return H;
  const { values, vectors } = symmetricEigen(H);
  const kept = zeros(H.rows);
  vectors.forEach((vector, k) =>
    vector.forEach((entry, i) => addScaled(rowOf(kept, i), Math.max(0, values[k]) * entry, vector)),
  );
  return kept;
}

/** One explicit step of the state and the cost, with its derivatives. */
function stepOf(
  model: Model,
  scheme: TreeOptions['scheme'],
  t: number,
  h: number,
  x: Vector,
  u: Vector,
): Stage {
  const { stateCount: n, controlCount: m, derivatives, horizon } = model;
  const { b, c } = scheme === 'euler' ? EULER : CLASSICAL;
  const [A, B, rate] = [
    onPattern(derivatives.statePattern()),
    new Float64Array(n * m),
    new Float64Array(n + 1),
  ];
  // Rows for the state and the control by themselves, and for the rates and the cost's by those.
  const unit = zeros(n + m);
  for (let i = 0; i < n + m; i++) unit.data[i * (n + m + 1)] = 1;
  const [end, slopes] = [
    Float64Array.of(...x, 0),
    fromBlocks([[submatrix(unit, 0, 0, n, n + m)], [zeros(1, n + m)]]),
  ];
  let [point, reach] = [x, unit];
  b.forEach((weight, k) => {
    const [time, local] = [t + c[k] * h, zeros(n + 1, n + m)];
    const [worth, last] = [Math.exp(-horizon.discount * time), rowOf(local, n)];
    model.dynamics(point, u, time, rate.subarray(0, n));
    rate[n] = worth * model.runningCost(point, u, time);
    derivatives.stateJacobian(point, u, time, A.values);
    derivatives.controlJacobian(point, u, time, B);
    derivatives.costGradient(point, u, time, last.subarray(0, n), last.subarray(n));
    last.forEach((value, j) => (last[j] = worth * value));
    forEachEntry(A, (i, j, value) => (local.data[i * (n + m) + j] = value));
    for (let i = 0; i < n; i++) rowOf(local, i).set(B.subarray(i * m, (i + 1) * m), n);
    const change = multiply(local, reach);
    addScaled(end, h * weight, rate);
    addScaled(slopes.data, h * weight, change.data);
    const ahead = h * (c[k + 1] ?? 0);
    point = x.map((value, i) => value + ahead * rate[i]);
    reach = {
      ...unit,
      data: unit.data.map((value, j) => value + (j < n * (n + m) ? ahead * change.data[j] : 0)),
    };
  });
  const { xx, xu, uu } = derivatives.costHessian(x, u, t);
  const hessian = scale(
    convex(
      fromBlocks([
        [toDense(xx), xu],
        [transpose(xu), uu],
      ]),
    ),
    h * Math.exp(-horizon.discount * t),
  );
  return {
    next: end.subarray(0, n),
    cost: end[n],
    jacobian: submatrix(slopes, 0, 0, n, n + m),
    gradient: rowOf(slopes, n),
    hessian,
  };
}

export interface Shooting {
  root: Piece;
  leaves: Piece[];
  step: number;
}

export function shooting(model: Model, start: Vector, options: Required<TreeOptions>): Shooting {
  const { stateCount: n, derivatives, horizon, controls } = model;
  const { steps, scheme, shape } = options;
  const step = horizon.time / (options.leaves * steps);
  const u = Float64Array.from(controls.axes, ({ min, max }) => clamp(options.guess, min, max));
  const size =
    horizon.time * Math.abs(model.runningCost(start, restControl(controls), 0)) +
      Math.abs(model.terminalCost(start, horizon.time)) || 1;
  const worth = Math.exp(-horizon.discount * horizon.time);

  function penalised(stage: Stage, control: Vector): Stage {
    controls.axes.forEach(({ min, max }, j) => {
      const excess = control[j] - clamp(control[j], min, max);
      if (excess === 0) return;
      const stiffness =
        (BOUND_STIFFNESS * size * step) / horizon.time / (max - min < Infinity ? (max - min) ** 2 : 1);
      stage.cost += (stiffness * excess ** 2) / 2;
      stage.gradient[n + j] += stiffness * excess;
      stage.hessian.data[(n + j) * (stage.hessian.cols + 1)] += stiffness;
    });
    return stage;
  }
  function ending(x: Vector): Pick<Stage, 'cost' | 'gradient' | 'hessian'> {
    const gradient = x.slice();
    derivatives.terminalGradient(x, horizon.time, gradient);
    return {
      cost: worth * model.terminalCost(x, horizon.time),
      gradient: gradient.map((value) => worth * value),
      hessian: scale(convex(toDense(derivatives.terminalHessian(x, horizon.time))), worth),
    };
  }
  const leaves = indices(0, options.leaves).map((leaf) =>
    segment({
      steps,
      x: start,
      u,
      stageAt: (k, x, control) =>
        penalised(stepOf(model, scheme, (leaf * steps + k) * step, step, x, control), control),
      ending: leaf === options.leaves - 1 ? ending : undefined,
    }),
  );

  function glue(group: Piece[], fixed?: Vector): Piece {
    const children = groupsOf(group, shape).map((part, k) => {
      const piece = part.length > 1 ? glue(part) : part[0];
      const last = part.length > 1 ? piece.values.length - n : steps * n;
      return { piece, own: indices(k * n, 2 * n), theirs: [...indices(0, n), ...indices(last, n)] };
    });
    return joint(
      new Float64Array((children.length + 1) * n).map((_, k) => start[k % n]),
      children,
      fixed,
    );
  }
  return { root: glue(leaves, start), leaves, step };
}
