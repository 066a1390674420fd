/**
 * The gradient cross: Algorithms 3.1 and 3.2 of Dolgov, Kalise and Saluzzi (2023). A sweep always runs from left to
 * right, and the train is turned round after it.
 */
import type { Vector } from '../../../model/model';
import {
  add,
  addScaled,
  fromBlocks,
  fromRows,
  multiply,
  multiplyTransposed,
  norm,
  rowOf,
  scale,
  transpose,
  zeros,
} from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { thinQr } from '../../../numerics/qr';
import type { Random } from '../../../numerics/random';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import { type Basis, legendreBasis } from './basis';
import {
  type Core,
  fromTall,
  leadingSpace,
  onLeft,
  onMiddle,
  onRight,
  ranksOf,
  reversed,
  rounded,
  tall,
} from './cores';
import { maxvol } from './maxvol';
import { type Box, TensorTrain } from './train';

/** A node of the grid, by its index along each coordinate. */
export type Node = Uint8Array;

/** For each node the value, and if `withGradient` the gradient after it. */
export type Oracle<Pause> = (nodes: Node[], withGradient: boolean) => Generator<Pause, Vector[], void>;

export interface CrossSettings {
  box: Box;
  order: number[];
  /** Nodes per coordinate. */
  size: number;
  startRank: number;
  /** Columns added to each core. With none, the ranks stay as they start. */
  enrichment: number;
  maxRank: number;
  truncation: number;
}

/** The points that stand for one side of a cut. There the interface functions form the identity. */
interface Bond {
  /** 0 along the coordinates of the other side. */
  points: Node[];
  /** For each coordinate of this side: the slope of each interface function (column) at each point (row). */
  slopes: { coordinate: number; matrix: Matrix }[];
}

/** The eigenvalues of weight · Σ MᵀM, and its eigenvectors as rows. */
function spectrumOf(matrices: Matrix[], size: number, weight: number): { values: number[]; basis: Matrix } {
  const gram = matrices.reduce((sum, M) => add(sum, multiplyTransposed(M, M), weight), zeros(size));
  const { values, vectors } = symmetricEigen(gram);
  return { values, basis: fromRows(vectors) };
}

export class Cross {
  readonly basis: Basis;
  /** How many cores the present sweep has fitted. */
  position = 0;
  private readonly settings: CrossSettings;
  private readonly random: Random;
  private order: number[];
  private cores: Core[];
  private bonds: Bond[];

  constructor(settings: CrossSettings, random: Random) {
    const { order, size, startRank } = settings;
    const count = order.length;
    this.settings = settings;
    this.random = random;
    this.basis = legendreBasis(size);
    this.order = order.toReversed();
    const rankAt = (cut: number): number => Math.min(startRank, size ** Math.min(cut, count - cut));
    this.cores = order.map((_, k) => {
      const [left, right] = [rankAt(k), rankAt(k + 1)];
      return { left, size, right, data: new Float64Array(left * size * right).map(() => random.normal()) };
    });
    this.bonds = Array.from({ length: count + 1 }, () => ({ points: [new Uint8Array(count)], slopes: [] }));
    for (let k = 0; k + 1 < count; k++) this.advance(k, thinQr(tall(this.cores[k])).Q);
    this.turn();
  }

  /** In the order of the settings. */
  get ranks(): number[] {
    return ranksOf(this.isTurned ? reversed(this.cores) : this.cores);
  }

  /** Fits every core once, with this weight on the gradients. Returns the largest relative change of a core. */
  *sweep<Pause>(oracle: Oracle<Pause>, weight: number): Generator<Pause, number, void> {
    const count = this.order.length;
    let change = 0;
    for (let k = 0; k < count; k++) {
      this.position = k;
      const fitted = yield* this.fit(oracle, k, weight);
      const old = this.cores[k].data;
      change = Math.max(
        change,
        norm(fitted.data.map((entry, i) => entry - old[i])) / (Math.max(norm(fitted.data), norm(old)) || 1),
      );
      const basis = k + 1 < count && (yield* this.columnSpace(oracle, k, fitted));
      this.cores[k] = fitted;
      if (basis) this.advance(k, basis);
    }
    this.turn();
    return change;
  }

  train(): TensorTrain {
    const { box, order, truncation, maxRank, enrichment } = this.settings;
    const cores = this.isTurned ? reversed(this.cores) : this.cores;
    return new TensorTrain(
      box,
      order,
      this.basis,
      enrichment > 0 ? rounded(cores, truncation, maxRank) : cores,
    );
  }

  private get isTurned(): boolean {
    return this.order[0] !== this.settings.order[0];
  }

  private turn(): void {
    [this.order, this.cores, this.bonds] = [
      this.order.toReversed(),
      reversed(this.cores),
      this.bonds.toReversed(),
    ];
  }

  private slopeAlong(k: number): Matrix {
    return scale(this.basis.differentiate, 1 / this.settings.box.halfWidth[this.order[k]]);
  }

  /** Samples the lines along coordinate k through each left point and each of `rights`. Gives a core per entry. */
  private *fibres<Pause>(
    oracle: Oracle<Pause>,
    k: number,
    rights: Node[],
    withGradient: boolean,
  ): Generator<Pause, (entry: number) => Core, void> {
    const { size } = this.settings;
    const lefts = this.bonds[k].points;
    const nodes = lefts.flatMap((left) =>
      rights.flatMap((right) => {
        const through = left.map((index, j) => index + right[j]);
        return Array.from({ length: size }, (_, i) => through.with(this.order[k], i));
      }),
    );
    const samples = yield* oracle(nodes, withGradient);
    return (entry) => {
      const data = new Float64Array(nodes.length);
      for (let a = 0, at = 0; a < lefts.length; a++)
        for (let b = 0; b < rights.length; b++)
          for (let i = 0; i < size; i++) data[(a * size + i) * rights.length + b] = samples[at++][entry];
      return { left: lefts.length, size, right: rights.length, data };
    };
  }

  /** The normal equations are a Kronecker sum of three matrices, and are solved in their eigenvectors. */
  private *fit<Pause>(oracle: Oracle<Pause>, k: number, weight: number): Generator<Pause, Core, void> {
    const sampled = yield* this.fibres(oracle, k, this.bonds[k + 1].points, weight > 0);
    const known = sampled(0);
    if (weight === 0) return known;
    const sides = [
      { on: onLeft, size: known.left, slopes: this.bonds[k].slopes },
      { on: onMiddle, size: known.size, slopes: [{ coordinate: this.order[k], matrix: this.slopeAlong(k) }] },
      { on: onRight, size: known.right, slopes: this.bonds[k + 1].slopes },
    ];
    for (const { on, slopes } of sides) {
      for (const { coordinate, matrix } of slopes)
        addScaled(known.data, weight, on(transpose(matrix), sampled(1 + coordinate)).data);
    }
    const spectra = sides.map(({ slopes, size }) =>
      spectrumOf(
        slopes.map(({ matrix }) => matrix),
        size,
        weight,
      ),
    );
    const modal = sides.reduce((core, { on }, side) => on(spectra[side].basis, core), known);
    let at = 0;
    for (const a of spectra[0].values)
      for (const i of spectra[1].values) for (const b of spectra[2].values) modal.data[at++] /= 1 + a + i + b;
    return sides.reduce((core, { on }, side) => on(transpose(spectra[side].basis), core), modal);
  }

  /** What the core's columns need, and a few lines through random points to show what they lack. */
  private *columnSpace<Pause>(oracle: Oracle<Pause>, k: number, core: Core): Generator<Pause, Matrix, void> {
    const { size, enrichment, truncation, maxRank } = this.settings;
    if (enrichment === 0) return thinQr(tall(core)).Q;
    const kept = leadingSpace(tall(core), truncation / Math.sqrt(this.order.length), maxRank);
    const probes = Array.from({ length: Math.min(enrichment, kept.rows - kept.cols) }, () => {
      const probe = new Uint8Array(this.order.length);
      for (const coordinate of this.order.slice(k + 1)) probe[coordinate] = this.random.uniform() * size;
      return probe;
    });
    if (probes.length === 0) return kept;
    const extra = yield* this.fibres(oracle, k, probes, false);
    return thinQr(fromBlocks([[kept, tall(extra(0))]])).Q;
  }

  /** Picks the next bond's points among the rows of Q, and hands the core's content on to its neighbour. */
  private advance(k: number, Q: Matrix): void {
    const { size } = this.settings;
    const { rows, C } = maxvol(Q);
    const picked = (M: Matrix): Matrix => fromRows(rows.map((row) => rowOf(M, row)));
    const core = fromTall(C, size);
    const { points, slopes } = this.bonds[k];
    this.bonds[k + 1] = {
      points: rows.map((row) => points[Math.floor(row / size)].with(this.order[k], row % size)),
      slopes: [
        ...slopes.map(({ coordinate, matrix }) => ({
          coordinate,
          matrix: picked(tall(onLeft(matrix, core))),
        })),
        { coordinate: this.order[k], matrix: picked(tall(onMiddle(this.slopeAlong(k), core))) },
      ],
    };
    const content = multiply(picked(Q), multiplyTransposed(Q, tall(this.cores[k])));
    this.cores[k + 1] = onLeft(content, this.cores[k + 1]);
    this.cores[k] = core;
  }
}
