/** The corrections as expected costs along a diffusion whose real noise is turned by 45 degrees. */
import { gaussLegendre } from '../../../numerics/gauss';
import type { Random } from '../../../numerics/random';
import { by, type Complex, type Constants, mix, type Pair, sources, times, valueAt } from './action';

/** S₁ from the mean and the covariance of the diffusion, which is Gaussian. Exact for a cubic. */
export function firstByMoments(
  { hbar, d }: Constants,
  start: Pair,
  time: number,
  [z1, z2]: number[],
): Complex {
  function expected(p: Pair, r: number): Complex {
    const e: Complex = [Math.cos(r) - 1, -Math.sin(r)];
    const square: Complex = [Math.cos(2 * r) - 1, -Math.sin(2 * r)];
    const mean = [
      z1 + e[0] * (z1 + d),
      e[1] * (z1 + d),
      z2 - 2 * e[1] * (z1 + d) - 1.5 * d * r,
      2 * e[0] * (z1 + d),
    ];
    const covariances: [number, number, Complex][] = [
      [0, 0, mix([-hbar / 4, square])],
      [0, 1, times([0, hbar], mix([2, e], [-1, square]))],
      [1, 1, mix([hbar, square], [-4 * hbar, e], [-1.5 * hbar, [0, r]])],
    ];
    return mix(
      [1, valueAt(p, mean)],
      ...covariances.map(([i, j, part]): [number, Complex] => [
        1,
        times(part, valueAt(by(by(p, i), j), mean)),
      ]),
    );
  }
  const [source] = sources(start);
  const rule = gaussLegendre(12 + 3 * Math.ceil(time));
  return mix(
    [1, expected(start, time)],
    ...rule.map(({ at, weight }): [number, Complex] => [weight * time, expected(source, at * time)]),
  );
}

/** One path by Heun's steps. `forcing` has the sources at each of their times. `trace` is given each ζ₁. */
export function samplePath(
  { hbar, d }: Constants,
  start: Pair[],
  forcing: Pair[][],
  time: number,
  [z1, z2]: number[],
  random: Random,
  trace?: (re: number, im: number) => void,
): Complex[] {
  const steps = forcing.length - 1;
  const [h, z] = [time / steps, [z1, 0, z2, 0]];
  const totals = start.map((): Complex => [0, 0]);
  const pay = (pairs: Pair[], weight: number): void =>
    totals.forEach((total, k) =>
      valueAt(pairs[k], z).forEach((part, side) => (total[side] += weight * part)),
    );
  for (let k = 0; k <= steps; k++) {
    trace?.(z[0], z[1]);
    pay(forcing[steps - k], k % steps ? h : h / 2);
    if (k === steps) break;
    const [first, second] = [random.normal(), random.normal()].map(
      (normal) => normal * Math.sqrt((hbar * h) / 2),
    );
    const [re, im] = [z[0] + (h * z[1] + first) / 2, z[1] + (first - h * (z[0] + d)) / 2];
    z[0] += h * im + first;
    z[1] += first - h * (re + d);
    z[2] += h * (2 * re + d / 2) + second;
    z[3] += 2 * h * im + second;
  }
  pay(start, 1);
  return totals;
}
