/** Burgers' equation on nested hat functions, and its solution on a fine mesh to compare with. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { BandedLu } from '../../../numerics/banded-lu';
import { addScaled, applyMatrix, dot, fromRows, maxNorm, multiply, transpose } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import type { Matrix } from '../../../numerics/matrix-types';
import { type Entry, fromEntries } from '../../../numerics/sparse';
import { productsOf, type Quadratic } from './lifting';

export const FINE_CELLS = 1024;
const FEWEST_STEPS = 400;
const MOST_STEPS = 40_000;

/** Profiles hold all nodes, both ends included. `basis` has a row per unknown, orthonormal in L². */
export function galerkin(data: TemplateData): Quadratic & { basis: Matrix } {
  const levels = data.number('levels');
  const [cells, nu, growth] = [2 ** levels, data.number('nu'), data.number('growth', 0)];
  const [h, blank] = [2 / cells, new Float64Array(cells + 1)];
  const massOf = (y: Vector): Vector =>
    y.map((value, k) => (h * (4 * value + (y[k - 1] ?? 0) + (y[k + 1] ?? 0))) / 6);
  const [functions, masses, weights]: [Vector[], Vector[], number[]] = [[], [], []];
  for (let level = 1; level <= levels; level++) {
    const width = cells >> level;
    for (let middle = width; middle < cells; middle += 2 * width) {
      const hat = blank.map((_, k) => Math.max(0, 1 - Math.abs(k - middle) / width));
      functions.forEach((earlier, j) => addScaled(hat, -dot(masses[j], hat), earlier));
      const length = Math.sqrt(dot(hat, massOf(hat)));
      functions.push(hat.map((value) => value / length));
      masses.push(massOf(functions.at(-1)!));
      weights.push(level - 1);
    }
  }
  const loadOf = (name: string): Vector => {
    const [at, load] = [data.formula(name), blank.slice()];
    for (const { at: share, weight } of gaussLegendre(6)) {
      for (let k = 0; k < cells; k++) {
        const part = h * weight * at(-1 + h * (k + share));
        load[k] += (1 - share) * part;
        load[k + 1] += share * part;
      }
    }
    return load;
  };
  const terms = productsOf({ weights, budget: levels - 1 }, 2);
  const loads = terms.map(([i, j]) => {
    if (i === undefined) return loadOf('source');
    const [a, b] = [functions[i], functions[j]];
    if (j === undefined)
      return a.map(
        (value, k) => growth * masses[i][k] + (nu * ((a[k - 1] ?? 0) - 2 * value + (a[k + 1] ?? 0))) / h,
      );
    const meanOn = (k: number): number =>
      k < 0 || k === cells ? 0 : (a[k] * (2 * b[k] + b[k + 1]) + a[k + 1] * (b[k] + 2 * b[k + 1])) / 6;
    return blank.map((_, k) => (meanOn(k - 1) - meanOn(k)) * (i === j ? 0.5 : 1));
  });
  const [basis, start] = [fromRows(functions), new Float64Array(functions.length)];
  applyMatrix(basis, loadOf('start'), start);
  return {
    weights,
    budget: levels - 1,
    terms,
    rates: multiply(basis, transpose(fromRows(loads))),
    start,
    basis,
  };
}

/**
 * Per frame after the first: the true profile, and then the terms u₁ … u_N whose sums are the levels without any mesh
 * error. They hold only without a source. Crank–Nicolson with Adams–Bashforth for the products.
 */
export function* fineSolutions(
  data: TemplateData,
  frames: number,
  terms: number,
): Generator<void, Vector[][], void> {
  const [h, nodes, nu, time] = [
    2 / FINE_CELLS,
    linspace(-1, 1, FINE_CELLS + 1),
    data.number('nu'),
    data.number('time'),
  ];
  const sampled = (name: string): Vector => {
    const at = data.formula(name);
    return nodes.map((x, k) => (k % FINE_CELLS ? at(x) : 0));
  };
  const [first, source] = [sampled('start'), sampled('source')];
  const speed =
    (maxNorm(first) + time * maxNorm(source)) * Math.exp(time * Math.max(0, data.number('growth', 0)));
  const perFrame = Math.ceil(Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, (time * speed) / h)) / frames);
  const step = time / (frames * perFrame);
  const entries = Array.from(nodes.keys()).flatMap((k): Entry[] =>
    k % FINE_CELLS
      ? [
          [k, k - 1, nu / h ** 2],
          [k, k, data.number('growth', 0) - (2 * nu) / h ** 2],
          [k, k + 1, nu / h ** 2],
        ]
      : [[k, k, 0]],
  );
  const A = fromEntries(nodes.length, nodes.length, entries);
  const lu = new BandedLu(A);
  lu.factor(A.values, -step / 2, 1);
  const fields = Array.from({ length: 1 + terms }, (_, k) => (k < 2 ? first.slice() : first.map(() => 0)));
  const [flux, middle] = [first.slice(), first.slice()];
  const kept: Vector[][] = [];
  let before: Vector[] | undefined;
  for (let count = 1; kept.length < frames; count++) {
    const forces = fields.map((_, k) => {
      flux.fill(0);
      for (let i = k ? 1 : 0; i < Math.max(1, k); i++)
        for (let at = 0; at < flux.length; at++) flux[at] += fields[i][at] * fields[k - i][at];
      return flux.map((_value, at) =>
        at % FINE_CELLS ? (k ? 0 : source[at]) - (flux[at + 1] - flux[at - 1]) / (4 * h) : 0,
      );
    });
    fields.forEach((y, k) => {
      middle.set(y);
      addScaled(middle, 0.75 * step, forces[k]);
      addScaled(middle, -0.25 * step, (before ?? forces)[k]);
      lu.solve(middle);
      for (let at = 0; at < y.length; at++) y[at] = 2 * middle[at] - y[at];
    });
    before = forces;
    if (count % perFrame === 0) kept.push(fields.map((y) => y.slice()));
    yield;
  }
  return kept;
}

/** A profile on the fine mesh. */
export function refined(profile: Vector): Vector {
  const ratio = FINE_CELLS / (profile.length - 1);
  return Float64Array.from({ length: FINE_CELLS + 1 }, (_, k) => {
    const low = Math.floor(k / ratio);
    return profile[low] + ((k % ratio) / ratio) * ((profile[low + 1] ?? 0) - profile[low]);
  });
}
