/** The series of the action S in 1/δ, in units where the mass and the orbit's frequency are 1. Dots never conjugate. */
import { addScaled } from '../../../numerics/dense';
import { addProduct, constant, partial, type Polynomial } from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import { CLASSICAL } from '../../trajectory/runge-kutta';

export type Complex = [re: number, im: number];
/** A complex polynomial in z₁ and z₂. */
export type Pair = [re: Polynomial, im: Polynomial];

export interface Constants {
  hbar: number;
  d: number;
}

export const SPACE = new Monomials(2, 4);

export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const mix = (...parts: [factor: number, Complex][]): Complex =>
  parts.reduce<Complex>(([re, im], [factor, [a, b]]) => [re + factor * a, im + factor * b], [0, 0]);

/** From terms [power of z₁, power of z₂, re, im]. */
export function pairOf(...terms: number[][]): Pair {
  const pair: Pair = [constant(SPACE, 0), constant(SPACE, 0)];
  for (const [i, j, ...value] of terms) value.forEach((part, k) => (pair[k][SPACE.indexOf([i, j])] = part));
  return pair;
}

export const by = ([re, im]: Pair, axis: number): Pair => [
  partial(SPACE, re, axis),
  partial(SPACE, im, axis),
];

function addTimes([re, im]: Pair, a: Pair, b: Pair, factor: number = 1): void {
  addProduct(SPACE, re, a[0], b[0], factor);
  addProduct(SPACE, re, a[1], b[1], -factor);
  addProduct(SPACE, im, a[0], b[1], factor);
  addProduct(SPACE, im, a[1], b[0], factor);
}

const [powersRe, powersIm] = [constant(SPACE, 1), constant(SPACE, 0)];

/** At a complex point: re z₁, im z₁, re z₂, im z₂. */
export function valueAt([re, im]: Pair, z: ArrayLike<number>): Complex {
  let [a, b] = [re[0], im[0]];
  for (let k = 1; k < re.length; k++) {
    const [from, at] = [SPACE.parent[k], 2 * SPACE.last[k]];
    const x = (powersRe[k] = powersRe[from] * z[at] - powersIm[from] * z[at + 1]);
    const y = (powersIm[k] = powersRe[from] * z[at + 1] + powersIm[from] * z[at]);
    a += re[k] * x - im[k] * y;
    b += re[k] * y + im[k] * x;
  }
  return [a, b];
}

/** The steady solution of order 0, without its constant. */
export const leading = (radius: number, d: number): Pair =>
  pairOf([2, 0, 0, 0.5], [1, 1, -1], [1, 0, 0, d], [0, 1, radius - d / 2]);

/** The rates of Q₁₁, Q₁₂ and Q₂₂. */
export function riccatiRate([a, b, c]: Complex[]): Complex[] {
  const one: Complex = [1, 0];
  return [
    mix([2, b], [-1, times(a, a)], [-1, times(b, b)], [2, one]),
    mix([1, c], [-1, a], [-1, times(a, b)], [-1, times(b, c)]),
    mix([-2, b], [-1, times(b, b)], [-1, times(c, c)], [-1, one]),
  ];
}

/** Q₁₁ of the periodic family that begins at i·k₀. */
export function periodicWidth(k0: number, t: number): Complex {
  const turned: Complex = [(k0 + 1) * Math.cos(2 * t), (k0 + 1) * Math.sin(2 * t)];
  const [re, im] = [turned[0] - k0 + 1, turned[1]];
  return times([-turned[1], turned[0] + k0 - 1], [re / (re * re + im * im), -im / (re * re + im * im)]);
}

export const hydrogenCorrections = (hbar: number): Pair[] => [
  pairOf([3, 0, 0, -1 / 3], [2, 1, 1], [1, 2, 0, 0.5], [0, 3, -1 / 3], [1, 0, 0, -hbar / 2]),
  pairOf([4, 0, 0, 0.25], [3, 1, -1], [2, 2, 0, -1], [1, 3, 1], [0, 4, 0, 1 / 8], [0, 2, 0, -hbar / 4]),
];

/** The circular state of the planar hydrogen atom, up to a function of time. */
export function hydrogen(radius: number, hbar: number, z1: number, z2: number): Complex {
  const distance = Math.hypot(radius + z1, z2);
  const fall = (radius * (distance - radius)) / (1 + hbar / (2 * radius ** 2));
  return [radius ** 2 * Math.atan2(z2, radius + z1), fall - radius ** 2 * Math.log(distance / radius)];
}

/** F₁ and F₂, given S₁. */
export function sources(first: Pair): Pair[] {
  const second = pairOf([4, 0, 1], [2, 2, -3], [0, 4, 3 / 8]);
  for (const axis of [0, 1]) addTimes(second, by(first, axis), by(first, axis), -0.5);
  return [pairOf([3, 0, -1], [1, 2, 1.5]), second];
}

/** S₁ and S₂ at the start and after each of so many Runge–Kutta steps on their coefficients. */
export function corrections({ hbar, d }: Constants, start: Pair[], time: number, steps: number): Pair[][] {
  const drift = [pairOf([1, 0, 0, -1], [0, 0, 0, -d]), pairOf([1, 0, 2], [0, 0, d / 2])];
  const diffusion = pairOf([0, 0, 0, hbar / 2]);
  const rates = (S: Pair[]): Pair[] =>
    sources(S[0]).map((rate, k) => {
      for (const axis of [0, 1]) {
        addTimes(rate, drift[axis], by(S[k], axis));
        addTimes(rate, diffusion, by(by(S[k], axis), axis));
      }
      return rate;
    });
  const moved = (S: Pair[], length: number, rate: Pair[]): Pair[] =>
    S.map((pair, k) =>
      pair.map((part, side) => {
        const sum = part.slice();
        addScaled(sum, length, rate[k][side]);
        return sum;
      }),
    ) as Pair[];
  const path = [start];
  while (path.length <= steps) {
    let [end, point] = [path.at(-1)!, path.at(-1)!];
    CLASSICAL.b.forEach((weight, k) => {
      const rate = rates(point);
      [end, point] = [
        moved(end, (weight * time) / steps, rate),
        moved(path.at(-1)!, ((CLASSICAL.c[k + 1] ?? 0) * time) / steps, rate),
      ];
    });
    path.push(end);
  }
  return path;
}
