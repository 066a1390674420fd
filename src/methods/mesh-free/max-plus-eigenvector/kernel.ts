/** B(z, z′) = min over x of S_τψ′ − ψ, by shooting along characteristics. */
import type { Vector } from '../../../model/model';
import { applyMatrix, norm, quadraticForm, zeros } from '../../../numerics/dense';
import { factorLu, type Lu, solveLuInPlace } from '../../../numerics/lu';
import type { Hamiltonian } from './hamiltonian';
import type { Shape } from './shape';

/** A characteristic that leaves x with the gradient of ψ, and the centre z′ whose gradient it has after τ. */
interface Shot {
  x: Vector;
  ends: Vector;
  lands: Vector;
  /** The payoff on the way, less ψ(x). */
  earned: number;
}

const MOST_NEWTON_STEPS = 12;

function orientation({ factors: { rows, data }, pivots }: Lu): number {
  let sign = 1;
  for (let i = 0; i < rows; i++) sign *= Math.sign(data[i * rows + i]) * (pivots[i] === i ? 1 : -1);
  return sign;
}

export class Kernel {
  private readonly hamiltonian: Hamiltonian;
  private readonly shape: Shape;
  private readonly step: number;
  private readonly substeps: number;
  private readonly length: number;
  private readonly y: Vector;
  private readonly minimumOrientation: number;
  private readonly openings = new WeakMap<Vector, { shot: Shot; lu: Lu }>();

  /** `length` is a typical distance between states. */
  constructor(hamiltonian: Hamiltonian, shape: Shape, step: number, length: number) {
    this.hamiltonian = hamiltonian;
    this.shape = shape;
    this.step = step;
    this.length = length;
    this.substeps = Math.min(200, Math.max(5, Math.ceil(3 * step * shape.fastest)));
    this.y = new Float64Array(2 * shape.M.rows + 1);
    this.minimumOrientation = orientation(this.opening(new Float64Array(shape.M.rows)).lu);
  }

  /** −∞ where Newton's method finds no minimum, which only lowers the envelope. */
  entry(from: Vector, to: Vector): number {
    let { shot, lu } = this.opening(from);
    let last = Infinity;
    for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
      const move = to.map((value, i) => value - shot.lands[i]);
      solveLuInPlace(lu, move);
      const size = norm(move);
      if (!Number.isFinite(size)) break;
      if (size < 1e-4 * this.length)
        return orientation(lu) === this.minimumOrientation ? this.gainOf(shot, to) : -Infinity;
      const share = Math.min(1, (2 * this.length) / size);
      shot = this.shoot(
        from,
        shot.x.map((value, i) => value + share * move[i]),
      );
      if (round > 0 && size > 0.1 * last) lu = this.linearise(from, shot);
      last = size;
    }
    return -Infinity;
  }

  /** It is stationary in the shot, so that its error is the square of Newton's. */
  private gainOf({ earned, ends }: Shot, to: Vector): number {
    return (
      earned +
      quadraticForm(
        this.shape.M,
        ends.map((value, i) => value - to[i]),
      ) /
        2
    );
  }

  /** The first shot from a centre serves its whole row. */
  private opening(centre: Vector): { shot: Shot; lu: Lu } {
    let opening = this.openings.get(centre);
    if (!opening) {
      const x = new Float64Array(centre.length);
      applyMatrix(this.shape.toContact, centre, x);
      const shot = this.shoot(centre, x);
      this.openings.set(centre, (opening = { shot, lu: this.linearise(centre, shot) }));
    }
    return opening;
  }

  private linearise(centre: Vector, { x, lands }: Shot): Lu {
    const n = x.length;
    const nudge = 1e-6 * this.length;
    const jacobian = zeros(n);
    for (let j = 0; j < n; j++) {
      const moved = this.shoot(
        centre,
        x.map((value, i) => (i === j ? value + nudge : value)),
      );
      for (let i = 0; i < n; i++) jacobian.data[i * n + j] = (moved.lands[i] - lands[i]) / nudge;
    }
    return factorLu(jacobian);
  }

  private shoot(centre: Vector, x: Vector): Shot {
    const { y, substeps } = this;
    const { M, inverse } = this.shape;
    const n = x.length;
    y.fill(0);
    for (let i = 0; i < n; i++) {
      y[i] = x[i];
      for (let j = 0; j < n; j++) y[n + i] += M.data[i * n + j] * (x[j] - centre[j]);
      y[2 * n] -= (y[n + i] * (x[i] - centre[i])) / 2;
    }
    for (let k = 0; k < substeps; k++) this.hamiltonian.advance(y, this.step / substeps);
    const ends = y.slice(0, n);
    const lands = ends.slice();
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) lands[i] -= inverse.data[i * n + j] * y[n + j];
    return { x, ends, lands, earned: y[2 * n] };
  }
}
