/**
 * The POD-DEIM model of a PDE: the Galerkin model with linear terms and quadratic costs as small matrices, and all
 * other terms interpolated from a few sites. Each formula is prepared when it is first evaluated.
 */
import { restControl } from '../../../model/controls';
import { lazy } from '../../../model/lazy';
import type { Model, Vector } from '../../../model/model';
import type { FieldFormula } from '../../../model/pde/field-formula';
import { maxNorm, rowOf, submatrix, symmetrise, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { toSparse } from '../../../numerics/sparse';
import { galerkin } from '../galerkin';
import type { Subspace } from '../subspace';
import { ReducedFormula } from './reduced-formula';
import type { DeimReport, Training } from './sampled-piece';

/** With more controls, a Hessian is quicker on the mesh than by differences. */
const MOST_DIFFERENCED = 12;

export interface Deim {
  model: Model;
  /** One per nonlinear part of the dynamics. */
  reports(): DeimReport[];
}

/** By central differences of an exact gradient. */
function hessianOf(gradient: (z: Vector, out: Vector) => void, z: Vector): Matrix {
  const step = 1e-5 * Math.max(maxNorm(z), 1e-2);
  const hessian = zeros(z.length);
  const below = new Float64Array(z.length);
  z.forEach((value, i) => {
    const row = rowOf(hessian, i);
    gradient(z.with(i, value + step), row);
    gradient(z.with(i, value - step), below);
    row.forEach((above, j) => (row[j] = (above - below[j]) / (2 * step)));
  });
  return symmetrise(hessian);
}

/** `full` must have `nodal`. `forCosts` trains the costs, if not on the dynamics' own samples. */
export function deimModel(
  full: Model,
  subspace: Subspace,
  training: Training,
  forCosts: Training = training,
): Deim {
  const { nodal, horizon, traits, controlCount: m } = full;
  const { dimension: n } = subspace;
  const plain = galerkin(full, subspace);
  const rest = restControl(full.controls);
  const parts = lazy(() =>
    nodal!.ratesAlong(subspace.duals).map((sums) => new ReducedFormula(sums, subspace, training)),
  );
  const scalar = (formula: FieldFormula, own: Training): ReducedFormula =>
    new ReducedFormula({ formula, weights: [Float64Array.of(1)] }, subspace, own);
  const running = lazy(() => scalar(nodal!.runningCost, forCosts));
  const terminal = lazy(() => {
    const [anchor, ...samples] = [forCosts.anchor, ...forCosts.samples].map(({ x }) => ({
      x,
      u: rest,
      t: horizon.time,
    }));
    return scalar(nodal!.terminalCost, { anchor, samples });
  });

  const [price, rate] = [new Float64Array(1), new Float64Array(n)];
  const priceOf = (formula: ReducedFormula, w: Vector, u: Vector, t: number): number => {
    price[0] = 0;
    formula.addTo(price, w, u, t);
    return price[0];
  };
  const jacobian =
    (by: 'state' | 'control', count: number): Model['dynamics'] =>
    (w, u, t, out) => {
      out.fill(0);
      for (const part of parts()) {
        part.addTo(rate, w, u, t);
        part.addJacobian(out, by, count);
      }
    };
  const costGradient: Model['derivatives']['costGradient'] = (w, u, t, byState, byControl) => {
    priceOf(running(), w, u, t);
    running().addJacobian(byState.fill(0), 'state', n);
    running().addJacobian(byControl.fill(0), 'control', m);
  };
  const terminalGradient = (w: Vector, t: number, out: Vector): void => {
    priceOf(terminal(), w, rest, t);
    terminal().addJacobian(out.fill(0), 'state', n);
  };
  const costHessian: Model['derivatives']['costHessian'] = (w, u, t) => {
    if (m > MOST_DIFFERENCED) return plain.derivatives.costHessian(w, u, t);
    const H = hessianOf(
      (z, out) => costGradient(z.subarray(0, n), z.subarray(n), t, out.subarray(0, n), out.subarray(n)),
      Float64Array.of(...w, ...u),
    );
    return {
      xx: toSparse(submatrix(H, 0, 0, n, n)),
      xu: submatrix(H, 0, n, n, m),
      uu: submatrix(H, n, n, m, m),
    };
  };
  const constantHessian = lazy(() => plain.derivatives.costHessian(new Float64Array(n), rest, 0));
  const isFinite = horizon.kind === 'finite';

  return {
    reports: () => parts().flatMap(({ reports }) => reports),
    model: {
      ...plain,
      dynamics(w, u, t, out) {
        for (let k = 0; k < n; k++) out[k] = 0;
        for (const part of parts()) part.addTo(out, w, u, t);
      },
      runningCost: (w, u, t) => priceOf(running(), w, u, t),
      terminalCost: isFinite ? (w, t) => priceOf(terminal(), w, rest, t) : () => 0,
      derivatives: {
        ...plain.derivatives,
        stateJacobian: jacobian('state', n),
        controlJacobian: jacobian('control', m),
        costGradient,
        costHessian: traits.costDegree <= 2 && !traits.costUsesTime ? constantHessian : costHessian,
        ...(isFinite && {
          terminalGradient,
          terminalHessian: (w, t) => toSparse(hessianOf((z, out) => terminalGradient(z, t, out), w)),
        }),
      },
    },
  };
}
