/** The block of one frequency, solved roughly. A complex level is its real part and then its imaginary part. */
import type { Vector } from '../../../model/model';
import { addScaled, transpose } from '../../../numerics/dense';
import { gmres } from '../../../numerics/krylov/gmres';
import type { Operator } from '../../../numerics/krylov/iteration';
import type { SparseMatrix } from '../../../numerics/matrix-types';
import type { Complex } from '../../../numerics/schur';
import { ShiftedSystems } from '../../../numerics/shifted-systems';
import { addSparse } from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import { addImage, regular, solveEach, type Spaces } from './spaces';

const UZAWA_STEPS = 6;
const MOST_INNER_ITERATIONS = 100;

export type Block = (right: Vector) => { x: Vector; iterations: number };

/** Per part of a level, a new array with its real and then its imaginary values. */
function split(spaces: Spaces, level: Vector): Vector[] {
  const [re, im] = [level.subarray(0, spaces.levelSize), level.subarray(spaces.levelSize)].map((half) =>
    spaces.parts(half),
  );
  return re.map((part, k) => {
    const both = new Float64Array(2 * part.length);
    both.set(part);
    both.set(im[k], part.length);
    return both;
  });
}

function join(
  spaces: Spaces,
  parts: Vector[],
  level: Vector = new Float64Array(2 * spaces.levelSize),
): Vector {
  [level.subarray(0, spaces.levelSize), level.subarray(spaces.levelSize)].forEach((half, side) =>
    spaces
      .parts(half)
      .forEach((part, k) => part.set(parts[k].subarray(side * part.length, (side + 1) * part.length))),
  );
  return level;
}

/** Adds (re + i·im) x. */
function addTurned(out: Vector, re: number, im: number, x: Vector): Vector {
  const half = x.length / 2;
  for (let k = 0; k < half; k++) {
    out[k] += re * x[k] - im * x[half + k];
    out[half + k] += re * x[half + k] + im * x[k];
  }
  return out;
}

const scaled = (x: Vector, factor: number): Vector => x.map((value) => factor * value);

function image(A: SparseMatrix, x: Vector, factor: number = 1): Vector {
  const out = new Float64Array((x.length / A.cols) * A.rows);
  addImage(out, factor, A, x);
  return out;
}

/** Adds factor · (dM + τL) x. */
function addMotion(
  out: Vector,
  factor: number,
  [M, L]: SparseMatrix[],
  d: Complex,
  tau: number,
  x: Vector,
): Vector {
  addImage(out, factor * tau, L, x);
  return addTurned(out, factor * d.re, factor * d.im, image(M, x));
}

/** GMRES from the left, as the tolerance is then on the error rather than on equations of unlike scales. */
function roughly(
  apply: Operator,
  precondition: (r: Vector) => Vector,
  right: Vector,
  tolerance: number,
): ReturnType<Block> {
  const work = right.slice();
  const operator: Operator = (x, out) => {
    apply(x, work);
    out.set(precondition(work));
  };
  return gmres(operator, precondition(right), {
    tolerance,
    maxIterations: MOST_INNER_ITERATIONS,
    restart: MOST_INNER_ITERATIONS,
  });
}

/** G = T Z Tᴴ with a real Z. A tolerance of 1 takes Z's block diagonal preconditioner for Z itself. */
export function stokesBlock(spaces: Spaces, d: Complex, tau: number, tolerance: number): Block {
  const { M, L, B, Bt, beta, nu, pressures } = spaces;
  const c2 = (1 / beta + (d.im / tau) ** 2) ** -0.5;
  const [c1, s] = [(c2 * d.re) / tau, Math.sqrt(tau)];
  const H = addSparse({ ...M, values: scaled(M.values, c1) }, L, c2);
  const factors = regular(factorSparse(addSparse(M, H)));
  const apply: Operator = (x, out) => {
    out.fill(0);
    for (const at of [0, spaces.levelSize]) {
      const [[x1, x2, x3, x4], [r1, r2, r3, r4]] = [x, out].map((v) =>
        spaces.parts(v.subarray(at, at + spaces.levelSize)),
      );
      addImage(r1, 1, M, x1);
      addImage(r1, 1, H, x2);
      addImage(r1, 1, Bt, x4);
      addImage(r2, 1, H, x1);
      addImage(r2, -1, M, x2);
      addImage(r2, 1, Bt, x3);
      addImage(r3, 1, B, x2);
      addImage(r4, 1, B, x1);
    }
  };
  const schur = (r: Vector): Vector => {
    const [x, byMass] = [scaled(spaces.solvePressureLaplace(r), 1 + c1), spaces.solvePressureMass(r)];
    return x.map((value, k) => value + nu * c2 * (byMass[k] - byMass[k - (k % pressures)]));
  };
  const precondition = (r: Vector): Vector =>
    join(
      spaces,
      split(spaces, r).map((part, k) => (k < 2 ? solveEach(factors, M.rows, part) : schur(part))),
    );
  return (right) => {
    const [r1, r2, r3, r4] = split(spaces, right);
    const turn = d.im / tau;
    const w = join(spaces, [
      scaled(r1, 1 / s),
      scaled(addTurned(r2, 0, -turn, r1), c2 / s),
      scaled(r3, 1 / (s * c2)),
      scaled(addTurned(r4, 0, -turn, r3), 1 / s),
    ]);
    const { x, iterations } =
      tolerance < 1 ? roughly(apply, precondition, w, tolerance) : { x: precondition(w), iterations: 0 };
    const [x1, x2, x3, x4] = split(spaces, x).map((z, k) => scaled(z, [1, c2, 1 / c2, 1][k] / s));
    return { x: join(spaces, [addTurned(x1, 0, turn, x2), x2, addTurned(x3, 0, turn, x4), x4]), iterations };
  };
}

/** The block G itself. */
export function blockOperator(spaces: Spaces, d: Complex, tau: number): Operator {
  const { M, L, Lt, B, Bt, beta } = spaces;
  return (x, out) => {
    const [x1, x2, x3, x4] = split(spaces, x);
    const r1 = addMotion(image(M, x1, tau), 1, [M, Lt], { re: d.re, im: -d.im }, tau, x2);
    const r2 = addMotion(image(M, x2, -tau / beta), 1, [M, L], d, tau, x1);
    addImage(r1, tau, Bt, x4);
    addImage(r2, tau, Bt, x3);
    join(spaces, [r1, r2, image(B, x2, tau), image(B, x1, tau)], out);
  };
}

/** Uzawa steps for the velocities, and a commutator for the pressures. `mass` factors M. */
export function oseenBlock(
  spaces: Spaces,
  mass: SparseLu,
  d: Complex,
  tau: number,
  tolerance: number,
): Block {
  const { M, L, Lt, B, Mp, Lp, Lpt, beta } = spaces;
  const conjugate = { re: d.re, im: -d.im };
  const Q = regular(
    new ShiftedSystems({ ...L, values: scaled(L.values, tau) }, M).factorComplex({
      re: d.re + tau / Math.sqrt(beta),
      im: d.im,
    }),
  );
  const solveQ = (r: Vector, isAdjoint: boolean): Vector => {
    const [half, sign] = [r.length / 2, isAdjoint ? -1 : 1];
    const [re, im] = [r.subarray(0, half), scaled(r.subarray(half), sign)].map((data) =>
      transpose({ rows: 2, cols: M.rows, data }),
    );
    const [found, x] = [Q.solve({ re, im }, { transposed: isAdjoint }), r.slice()];
    x.set(transpose(found.re).data);
    x.set(scaled(transpose(found.im).data, sign), half);
    return x;
  };
  const precondition = (r: Vector): Vector => {
    const [r1, r2, r3, r4] = split(spaces, r);
    let x1 = r1;
    const x2 = new Float64Array(r2.length);
    for (let step = 0; step < UZAWA_STEPS; step++) {
      x1 = scaled(solveEach(mass, M.rows, addMotion(r1.slice(), -1, [M, Lt], conjugate, tau, x2)), 1 / tau);
      const left = addMotion(r2.slice(), -1, [M, L], d, tau, x1);
      addImage(left, tau / beta, M, x2);
      addScaled(x2, (-4 / 3) * tau, solveQ(image(M, solveQ(left, false)), true));
    }
    addImage(r4, -tau, B, x1);
    addImage(r3, -tau, B, x2);
    const [a, b] = [r4, r3].map((left) => scaled(spaces.solvePressureMass(left), 1 / tau));
    const loads = [
      addMotion(image(Mp, b, -tau / beta), 1, [Mp, Lp], d, tau, a),
      addMotion(image(Mp, a, tau), 1, [Mp, Lpt], conjugate, tau, b),
    ];
    return join(spaces, [
      x1,
      x2,
      ...loads.map((load) => scaled(spaces.solvePressureLaplace(load), -1 / tau)),
    ]);
  };
  const apply = blockOperator(spaces, d, tau);
  return (right) => roughly(apply, precondition, right, tolerance);
}
