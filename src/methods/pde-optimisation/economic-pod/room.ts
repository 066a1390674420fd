/** The room on linear triangles with implicit Euler steps. A path has the states after each step; a control, a row per step. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { clamp } from '../../../numerics/axis';
import { addScaled, applyMatrix, applyTransposed, dot, zeros } from '../../../numerics/dense';
import type { Matrix, SparseMatrix } from '../../../numerics/matrix-types';
import { addSparse, applySparse, type Entry, fromEntries } from '../../../numerics/sparse';
import { factorSparse, type SparseLu } from '../../../numerics/sparse-lu';
import { InputError } from '../../../scenario/input-error';
import { SolverFailure } from '../../solution';
import { assemble, convection, Elements, MASS, STIFFNESS, trianglesOf } from '../triangles';

export type Path = Vector[];

/** The walls' part of the matrix, and the loads of each heater and of a degree outside. */
function wallsOf(data: TemplateData, n: number): { matrix: SparseMatrix; B: Matrix; leak: Vector } {
  const [heaters, gamma, h] = [data.table('heaters'), data.number('gamma', 0), 1 / (n - 1)];
  const [B, leak, entries] = [zeros(n * n, heaters.length), new Float64Array(n * n), [] as Entry[]];
  const walls = [
    (k: number) => k * n,
    (k: number) => n * (n - 1) + k,
    (k: number) => k * n + n - 1,
    (k: number) => k,
  ];
  walls.forEach((nodeAt, wall) => {
    for (let k = 0; k < n - 1; k++) {
      const shares = heaters.map(([own, from, to]) =>
        own === wall + 1 ? clamp(to / h, k, k + 1) - clamp(from / h, k, k + 1) : 0,
      );
      const heated = shares.reduce((a, b) => a + b);
      const ends = [nodeAt(k), nodeAt(k + 1)];
      for (const i of ends) {
        shares.forEach((share, j) => (B.data[i * B.cols + j] += (share * h) / 2));
        leak[i] += ((1 - heated) * gamma * h) / 2;
        for (const j of ends) entries.push([i, j, ((heated + (1 - heated) * gamma) * h) / (i === j ? 3 : 6)]);
      }
    }
  });
  return { matrix: fromEntries(n * n, n * n, entries), B, leak };
}

export class Room {
  readonly data: TemplateData;
  readonly elements: Elements;
  readonly step: number;
  readonly times: number[];
  readonly M: SparseMatrix;
  /** The inner product of H¹. */
  readonly energy: SparseMatrix;
  /** The row sums of M. */
  readonly weights: Vector;
  readonly B: Matrix;
  /** M + Δt·A of each step. Steps with the same wind share one. */
  readonly systems: { matrix: SparseMatrix; factors: SparseLu }[] = [];
  readonly start: Vector;
  readonly low: Path;
  readonly high: Path;
  readonly target: Path;
  readonly finalTarget: Vector;
  readonly prices: Record<'sigma' | 'sigmaQ' | 'sigmaT' | 'sigmaW' | 'epsilon' | 'lower' | 'upper', number>;
  fastestWind = 0;
  private readonly leak: Vector;
  private readonly still: SparseMatrix;

  constructor(data: TemplateData) {
    const [n, steps] = [data.number('nodes'), data.number('steps')];
    const elements = (this.elements = new Elements(0, 1, n - 1, 1));
    const triangles = trianglesOf(0, 1, n - 1);
    const walls = wallsOf(data, n);
    const stiffness = assemble(triangles, elements, elements, () => STIFFNESS);
    this.data = data;
    this.step = data.number('time') / steps;
    this.times = Array.from({ length: steps }, (_, k) => (data.number('time') * (k + 1)) / steps);
    this.M = assemble(triangles, elements, elements, () => MASS);
    this.energy = addSparse(this.M, stiffness);
    this.still = addSparse(this.M, addSparse(stiffness, walls.matrix), this.step);
    this.weights = new Float64Array(n * n);
    applySparse(this.M, new Float64Array(n * n).fill(1), this.weights);
    [this.B, this.leak] = [walls.B, walls.leak];
    const overTime = (name: string, absent: number): Path => {
      const at = data.formula(name, absent);
      return this.times.map((t) => elements.sample((x, y) => at(t, x, y)));
    };
    [this.low, this.high, this.target] = [
      overTime('low', -Infinity),
      overTime('high', Infinity),
      overTime('target', 0),
    ];
    if (this.low.some((low, k) => low.some((value, i) => value > this.high[k][i])))
      throw InputError.at(['problem', 'inputs', 'high'], 'Somewhere this is below the least temperature.');
    this.start = elements.sample(data.formula('start'));
    this.finalTarget = elements.sample(data.formula('finalTarget'));
    this.prices = {
      sigma: data.number('sigma'),
      sigmaQ: data.number('sigmaQ', 0),
      sigmaT: data.number('sigmaT', 0),
      sigmaW: data.number('sigmaW', 1),
      epsilon: data.number('epsilon'),
      lower: data.number('lower', -Infinity),
      upper: data.number('upper', Infinity),
    };
  }

  *factor(): Generator<void, void, void> {
    const { data, elements, systems } = this;
    const triangles = trianglesOf(0, 1, elements.ticks.length - 1);
    const [v1, v2] = [data.formula('v1'), data.formula('v2')];
    let last: number[] = [];
    for (const t of this.times) {
      const wind = triangles.flatMap(({ centroid }) => [v1(t, ...centroid), v2(t, ...centroid)]);
      if (wind.every((value, k) => value === last[k])) {
        systems.push(systems.at(-1)!);
        continue;
      }
      last = wind;
      this.fastestWind = wind.reduce((most, value) => Math.max(most, Math.abs(value)), this.fastestWind);
      const carried = assemble(triangles, elements, elements, (_x, _y, { centroid }) =>
        convection(v1(t, ...centroid), v2(t, ...centroid)),
      );
      const matrix = addSparse(this.still, carried, this.step);
      const factors = factorSparse(matrix);
      if (!factors) throw new SolverFailure('A time step is singular. Use more steps, or a weaker air flow.');
      systems.push({ matrix, factors });
      yield;
    }
  }

  states(u: Vector): Path {
    const { M, B, step } = this;
    const outside = this.data.formula('outside');
    const [load, heat] = [this.start.slice(), this.start.slice()];
    let y = this.start;
    return this.systems.map(({ factors }, k) => {
      applySparse(M, y, load);
      applyMatrix(B, u.subarray(k * B.cols, (k + 1) * B.cols), heat);
      addScaled(load, step, heat);
      addScaled(load, step * outside(this.times[k]), this.leak);
      return (y = factors.solve({ rows: y.length, cols: 1, data: load }).data);
    });
  }

  /** Of a sum over the path with these slopes: the adjoint states, and the slope by u over Δt. */
  adjoints(slopes: Path): { path: Path; byControl: Vector } {
    const { M, B } = this;
    const byControl = new Float64Array(slopes.length * B.cols);
    const load = new Float64Array(B.rows);
    const path: Path = [];
    for (let k = slopes.length - 1; k >= 0; k--) {
      addScaled(load, 1, slopes[k]);
      const p = this.systems[k].factors.solve(
        { rows: B.rows, cols: 1, data: load },
        { transposed: true },
      ).data;
      applyTransposed(B, p, byControl.subarray(k * B.cols, (k + 1) * B.cols));
      applySparse(M, p, load);
      path.unshift(p);
    }
    return { path, byControl };
  }

  get penalty(): number {
    return this.prices.sigmaW / this.prices.epsilon ** 2;
  }

  /** How far each state is past its bounds: −εw. */
  excess = (path: Path): Path =>
    path.map((y, k) => y.map((value, i) => value - clamp(value, this.low[k][i], this.high[k][i])));

  /** The slopes of the cost by the states, where `pull` is that of the bounds' penalty per unit of room and time. */
  slopes(path: Path, pull: Path = this.excess(path), factor: number = this.penalty): Path {
    const { sigmaQ, sigmaT } = this.prices;
    return path.map((y, k) =>
      y.map((value, i) => {
        const running = this.step * (sigmaQ * (value - this.target[k][i]) + factor * pull[k][i]);
        return (
          this.weights[i] * (running + (k === path.length - 1 ? sigmaT * (value - this.finalTarget[i]) : 0))
        );
      }),
    );
  }

  squaredNorm(path: Path): number {
    return (
      this.step *
      path.reduce((sum, y) => y.reduce((total, value, i) => total + this.weights[i] * value ** 2, sum), 0)
    );
  }

  controlNorm = (u: Vector): number => Math.sqrt(this.step * dot(u, u));

  measures(
    u: Vector,
    path: Path,
  ): Record<'J' | 'heatingCost' | 'violation' | 'trackingError' | 'finalError', number> {
    const { sigma, sigmaQ, sigmaT } = this.prices;
    const violation = this.squaredNorm(this.excess(path));
    const tracking = this.squaredNorm(difference(path, this.target));
    const final = this.squaredNorm(difference(path.slice(-1), [this.finalTarget])) / this.step;
    const heatingCost = (sigma * this.controlNorm(u) ** 2) / 2;
    return {
      J: heatingCost + (this.penalty * violation + sigmaQ * tracking + sigmaT * final) / 2,
      heatingCost,
      violation: Math.sqrt(violation),
      trackingError: Math.sqrt(tracking),
      finalError: Math.sqrt(final),
    };
  }
}

export const difference = (a: Path, b: Path): Path => a.map((y, k) => y.map((value, i) => value - b[k][i]));
