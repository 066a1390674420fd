import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scattered } from '../arnoldi';
import {
  add,
  frobeniusNorm,
  fromRows,
  identity,
  multiply,
  scale,
  shift,
  toRows,
  transpose,
  zeros,
} from '../dense';
import { finish } from '../sliced-product';
import { solveCare, solveDare, withoutCrossTerm } from './algebraic';
import { solveByDenseDoubling } from './dense-doubling';
import { solveByDoubling } from './doubling';
import { defectOf } from './equation';
import { solveDiscreteLyapunov, solveLyapunov } from './lyapunov';
import { solveBySchur } from './schur-method';

const problem = (A, B, Q, R) => ({ A: fromRows(A), B: fromRows(B), Q: fromRows(Q), R: fromRows(R) });
const relativeError = (X, exact) => frobeniusNorm(add(X, exact, -1)) / frobeniusNorm(exact);
const sample = (rows, cols = rows) => ({ rows, cols, data: scattered(rows * cols) });
const referenceData = process.env.REFERENCE_DATA;

describe.skipIf(!referenceData)('the benchmark collections', () => {
  it.each([
    ['carex', solveCare],
    ['darex', solveDare],
  ])('%s is solved within ten times the error of SciPy, or 1e-12', (name, solve) => {
    const { cases } = JSON.parse(readFileSync(`${referenceData}/${name}.json`, 'utf8'));
    expect(cases.length).toBeGreaterThan(0);
    for (const { id, A, B, Q, R, X, scipyRelativeError = 0 } of cases) {
      const error = relativeError(solve(problem(A, B, Q, R)).X, fromRows(X));
      expect(error, id).toBeLessThan(Math.max(10 * scipyRelativeError, 1e-12));
    }
  });
});

describe('the algebraic Riccati equations', () => {
  it('stabilise a mode that the cost does not see', () => {
    expect(solveCare(problem([[1]], [[1]], [[0]], [[1]])).X.data[0]).toBeCloseTo(2, 13);
    expect(solveDare(problem([[2]], [[1]], [[0]], [[1]])).X.data[0]).toBeCloseTo(3, 13);
  });

  it('say why there is no solution', () => {
    const saddle = [
      [1, 0],
      [0, -1],
    ];
    const turnedSaddle = [
      [0.28, 0.96],
      [0.96, -0.28],
    ];
    const spring = [
      [0, 1],
      [-1, 0],
    ];
    const [I, O] = [toRows(identity(2)), toRows(zeros(2))];
    const unreached = { reason: 'not-stabilisable', mode: { re: expect.closeTo(1, 9), im: 0 } };
    expect(solveCare(problem(saddle, [[0], [1]], I, [[1]]))).toMatchObject(unreached);
    expect(solveCare(problem(turnedSaddle, [[-0.6], [0.8]], I, [[1]]))).toMatchObject(unreached);
    expect(solveDare(problem([[1]], [[0]], [[1]], [[1]]))).toMatchObject(unreached);
    expect(solveCare(problem(spring, [[0], [1]], O, [[1]])).reason).toBe('unseen-mode');
    expect(solveCare(problem([[0]], [[1]], [[-1]], [[1]])).reason).toBe('unexplained');
    expect(solveCare(problem([[0]], [[1]], [[1]], [[0]])).reason).toBe('control-weight');
  });

  it.each([
    [false, 1],
    [false, 0],
    [true, 1],
    [true, 0],
  ])('have one solution by doubling and by the Schur method (discrete %s, Q = %i)', (discrete, weight) => {
    const A = discrete ? scale(sample(20), 0.4) : shift(sample(20), -1.5);
    const data = { A, B: sample(20, 3), Q: scale(identity(20), weight), R: identity(3) };
    const equation = withoutCrossTerm(data, discrete);
    const { X } = finish(solveByDoubling(equation));
    expect(frobeniusNorm(X)).toBeGreaterThan(0.1);
    expect(relativeError(X, finish(solveBySchur(equation)))).toBeLessThan(1e-8);
  });
});

describe.each([false, true])('dense doubling (discrete %s)', (discrete) => {
  const equationOf = (n) => {
    const A = discrete ? scale(sample(n), 1.2 / Math.sqrt(n)) : shift(sample(n), -0.5 * Math.sqrt(n));
    return withoutCrossTerm({ A, B: sample(n, 3), Q: identity(n), R: identity(3) }, discrete);
  };

  it.each([1, 2, 7, 13])('matches the Schur method and the plain closed loop at size %i', (n) => {
    const equation = equationOf(n);
    const { X, defect } = solveByDenseDoubling(equation);
    expect(relativeError(X, finish(solveBySchur(equation)))).toBeLessThan(1e-12);
    const plain = finish(defectOf(equation, X));
    expect(relativeError(defect.A, plain.A)).toBeLessThan(1e-13);
    expect(Math.abs(defect.relativeResidual - plain.relativeResidual)).toBeLessThan(1e-15);
  });

  it('declines NaN, and a mode that it cannot stabilise', () => {
    expect(solveByDenseDoubling({ ...equationOf(3), Q: scale(identity(3), NaN) })).toBeUndefined();
    expect(
      solveByDenseDoubling({ A: scale(identity(2), 2), G: zeros(2), Q: identity(2), discrete }),
    ).toBeUndefined();
  });
});

it('the Lyapunov equations leave no residual', () => {
  const [A, Q] = [scale(shift(sample(15), -4), 0.1), identity(15)];
  const AtX = multiply(transpose(A), solveLyapunov(A, Q));
  expect(frobeniusNorm(add(add(AtX, transpose(AtX)), Q))).toBeLessThan(1e-11);
  const X = solveDiscreteLyapunov(A, Q);
  expect(relativeError(add(multiply(transpose(A), multiply(X, A)), Q), X)).toBeLessThan(1e-12);
});
