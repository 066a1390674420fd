/** Galerkin projection: ẇ = Ψᵀ W f(centre + Ψw, u, t), with the costs of the lifted state. */
import type { Derivatives, Model, Vector } from '../../model/model';
import { dot, fromRows, multiply, rowOf, transpose, zeros } from '../../numerics/dense';
import type { SparseMatrix } from '../../numerics/matrix-types';
import { applySparse, onPattern, toSparse } from '../../numerics/sparse';
import type { Subspace } from './subspace';

function projectDerivatives(model: Model, subspace: Subspace): Derivatives {
  const { derivatives: full, stateCount: n, controlCount: m } = model;
  const { modes, dimension } = subspace;
  const basis = fromRows(modes);
  const duals = fromRows(subspace.duals);
  const x = new Float64Array(n);
  const column = new Float64Array(n);
  const image = new Float64Array(dimension);
  const jacobian = onPattern(full.statePattern());
  const input = zeros(n, m);
  const pattern = toSparse({
    rows: dimension,
    cols: dimension,
    data: new Float64Array(dimension ** 2).fill(1),
  });

  const alongModes = (gradient: Vector, out: Vector): void =>
    modes.forEach((mode, k) => (out[k] = dot(mode, gradient)));
  const restrict = (hessian: SparseMatrix): SparseMatrix => {
    const images = zeros(dimension, n);
    modes.forEach((mode, k) => applySparse(hessian, mode, rowOf(images, k)));
    return toSparse(multiply(basis, transpose(images)));
  };
  return {
    statePattern: () => pattern,
    stateJacobian(w, u, t, values) {
      full.stateJacobian(subspace.lift(w, x), u, t, jacobian.values);
      modes.forEach((mode, k) => {
        applySparse(jacobian, mode, column);
        subspace.projectRate(column, image);
        image.forEach((value, i) => (values[i * dimension + k] = value));
      });
    },
    controlJacobian(w, u, t, out) {
      full.controlJacobian(subspace.lift(w, x), u, t, input.data);
      out.set(multiply(duals, input).data);
    },
    costGradient(w, u, t, byState, byControl) {
      full.costGradient(subspace.lift(w, x), u, t, column, byControl);
      alongModes(column, byState);
    },
    costHessian(w, u, t) {
      const { xx, xu, uu } = full.costHessian(subspace.lift(w, x), u, t);
      return { xx: restrict(xx), xu: multiply(basis, xu), uu };
    },
    terminalGradient(w, t, out) {
      full.terminalGradient(subspace.lift(w, x), t, column);
      alongModes(column, out);
    },
    terminalHessian: (w, t) => restrict(full.terminalHessian(subspace.lift(w, x), t)),
  };
}

/**
 * The reduced model of a deterministic, continuous-time model without a target or walls. Every call works in the
 * full dimension: `precompute` removes that cost once the box is known.
 */
export function galerkin(model: Model, subspace: Subspace): Model {
  const x = new Float64Array(model.stateCount);
  const rate = new Float64Array(model.stateCount);
  return {
    stateCount: subspace.dimension,
    controlCount: model.controlCount,
    states: subspace.modes.map((_, k) => ({
      name: `w${k + 1}`,
      min: -Infinity,
      max: Infinity,
      periodic: false,
    })),
    controls: model.controls,
    weights: new Float64Array(subspace.dimension).fill(1),
    discrete: false,
    sign: model.sign,
    horizon: model.horizon,
    boundary: { kind: 'window' },
    traits: model.traits,
    dynamics(w, u, t, out) {
      model.dynamics(subspace.lift(w, x), u, t, rate);
      subspace.projectRate(rate, out);
    },
    runningCost: (w, u, t) => model.runningCost(subspace.lift(w, x), u, t),
    terminalCost: (w, t) => model.terminalCost(subspace.lift(w, x), t),
    derivatives: projectDerivatives(model, subspace),
  };
}
