/** How fast a problem moves, which sets the default sample time and scheme. */
import { restControl } from '../../../model/controls';
import { nearestToOrigin } from '../../../model/equilibrium';
import { linearise, type Linearisation } from '../../../model/linearise';
import type { Model } from '../../../model/model';
import { factorCholesky } from '../../../numerics/cholesky';
import { allFinite, dot, fromBlocks, multiply, rowOf, scale, transpose } from '../../../numerics/dense';
import { leftDivide } from '../../../numerics/lu';
import type { Matrix } from '../../../numerics/matrix-types';
import { eigenvalues } from '../../../numerics/schur';
import { applySparse, sparseRowSumNorm, toDense } from '../../../numerics/sparse';
import type { Setting } from '../../method';

export interface Pace {
  /** Of the fastest motion that the controller has to follow. */
  controlled: number;
  /** Of the fastest motion of all, which an explicit scheme has to follow. */
  free: number;
}

const MOST_FOR_EIGENVALUES = 40;
const MOST_POINTS = 4;

const spectralRadius = (A: Matrix): number =>
  allFinite(A.data) ? Math.max(...eigenvalues(A).map(({ re, im }) => Math.hypot(re, im))) : 0;

/** The poles of the optimal closed loop are eigenvalues of the Hamiltonian matrix. */
function byEigenvalues({ A: sparse, B, Q, R }: Linearisation): Pace {
  const A = toDense(sparse);
  const free = spectralRadius(A);
  if (!factorCholesky(R)) return { controlled: free, free };
  const reach = multiply(B, leftDivide(R, transpose(B)));
  const hamiltonian = fromBlocks([
    [A, reach],
    [toDense(Q), scale(transpose(A), -1)],
  ]);
  return { controlled: Math.max(free, spectralRadius(hamiltonian)), free };
}

/** The fast modes of a mesh die out by themselves. What counts is the motion along each control's own shape. */
function byControlShapes({ A, B, Q, R }: Linearisation): Pace {
  const shapes = transpose(B);
  const image = new Float64Array(B.rows);
  let controlled = 0;
  for (let j = 0; j < B.cols; j++) {
    const shape = rowOf(shapes, j);
    applySparse(Q, shape, image);
    const authority = Math.sqrt(dot(shape, image) / R.data[j * (R.cols + 1)]);
    applySparse(A, shape, image);
    const growth = Math.max(0, dot(shape, image) / dot(shape, shape));
    if (Number.isFinite(authority + growth)) controlled = Math.max(controlled, authority + growth);
  }
  return { controlled, free: sparseRowSumNorm(A) || 0 };
}

const paceOf = (model: Model): typeof byEigenvalues =>
  model.field || model.stateCount > MOST_FOR_EIGENVALUES ? byControlShapes : byEigenvalues;

export function measurePace({ model, starts }: Setting): Pace {
  const control = restControl(model.controls);
  const states = [model.equilibrium?.state ?? nearestToOrigin(model).state, ...starts].slice(0, MOST_POINTS);
  const paces = states.map((state) => paceOf(model)(linearise(model, { state, control })));
  return {
    controlled: Math.max(...paces.map(({ controlled }) => controlled)),
    free: Math.max(...paces.map(({ free }) => free)),
  };
}
