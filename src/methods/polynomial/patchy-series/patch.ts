/** A patch is a Taylor pair about its own centre. A new one comes from the patch that its centre moves into. */
import type { Vector } from '../../../model/model';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import { addScaled, allFinite, dot, maxNorm, zeros } from '../../../numerics/dense';
import {
  compose,
  constant,
  partial,
  type Polynomial,
  variablesAbout,
} from '../../../numerics/polynomial/algebra';
import { Monomials } from '../../../numerics/polynomial/monomials';
import type { Stage } from '../stage';

const MOST_NEWTON_STEPS = 12;

export interface Patch {
  centre: Vector;
  value: Polynomial;
  controls: Polynomial[];
}

/** The ring cannot be built. The message completes "… broke down: ". */
export class Breakdown extends Error {}

export class Patches {
  readonly space: Monomials;
  readonly stage: Stage;
  /** In the states and the controls. */
  private readonly joint: Monomials;
  /** Where each monomial of `space` stands in `joint`. */
  private readonly places: Int32Array;
  private readonly offset: Vector;
  private readonly monomials: Vector;

  constructor(space: Monomials, controlCount: number, stage: Stage) {
    this.space = space;
    this.stage = stage;
    this.joint = new Monomials(space.variables + controlCount, space.degree);
    this.places = Int32Array.from({ length: space.count }, (_, k) => this.joint.indexOf(space.exponents(k)));
    this.offset = new Float64Array(space.variables);
    this.monomials = new Float64Array(space.count);
  }

  /** The next call overwrites them. */
  monomialsAt({ centre }: Patch, x: Vector): Vector {
    for (let i = 0; i < x.length; i++) this.offset[i] = x[i] - centre[i];
    return this.space.evaluate(this.offset, this.monomials);
  }

  value = (patch: Patch, x: Vector): number => dot(patch.value, this.monomialsAt(patch, x));

  control(patch: Patch, x: Vector): Vector {
    const monomials = this.monomialsAt(patch, x);
    return Float64Array.from(patch.controls, (p) => dot(p, monomials));
  }

  /** The Bellman residual of a patch against the one that it came from. */
  residual(patch: Patch, source: Patch, x: Vector): number {
    const { next, cost } = this.stage.at(x, this.control(patch, x));
    return this.value(patch, x) - this.stage.factor * this.value(source, next) - cost;
  }

  /** The cost of one step plus V after it, about a state and a control. */
  private bracket(source: Patch, x: Vector, u: Vector, degree: number): Polynomial {
    const { joint, stage } = this;
    const n = x.length;
    const inputs = variablesAbout(joint, [...x, ...u]);
    const step = stage.about(joint, inputs.slice(0, n), inputs.slice(n), degree);
    const value = constant(joint, 0);
    this.places.forEach((place, k) => (value[place] = source.value[k]));
    const motion = step.slice(0, n);
    motion.forEach((p, i) => (p[0] -= source.centre[i]));
    addScaled(step[n], stage.factor, compose(joint, value, motion, degree));
    return step[n];
  }

  /** Solves with the bracket's curvature in u. */
  private curvatureOf(bracket: Polynomial, m: number): (right: Vector) => Vector {
    const first = 1 + this.space.variables;
    const curvature = zeros(m);
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < m; j++)
        curvature.data[i * m + j] = bracket[this.joint.times(first + i, first + j)] * (i === j ? 2 : 1);
    }
    const factor = allFinite(bracket) && factorCholesky(curvature);
    if (!factor) throw new Breakdown('the Bellman objective is no longer convex in the control');
    return (right) => solveCholesky(factor, right);
  }

  /** Section 3 of Aguilar and Krener. `guess` is a control near the best one. */
  expand(source: Patch, centre: Vector, guess: Vector): Patch {
    const { joint, space, places } = this;
    const [n, m, { degree }] = [centre.length, guess.length, space];
    const u = guess.slice();
    for (let round = 0; ; round++) {
      if (round === MOST_NEWTON_STEPS) throw new Breakdown('no best control was found at a centre');
      const near = this.bracket(source, centre, u, 2);
      const change = this.curvatureOf(near, m)(near.slice(1 + n, 1 + n + m));
      addScaled(u, -1, change);
      // Newton's error is the square of its step, and the series below takes one step more.
      if (maxNorm(change) <= 1e-3 * maxNorm(u) + 1e-12) break;
    }
    const bracket = this.bracket(source, centre, u, degree);
    const solve = this.curvatureOf(bracket, m);
    const pulls = Array.from(u, (_, j) => partial(joint, bracket, n + j));
    const changes = Array.from(u, () => constant(joint, 0));
    const inner = [...variablesAbout(joint, new Float64Array(n)), ...changes];
    for (let k = 0; k < degree; k++) {
      const left = pulls.map((pull) => compose(joint, pull, inner, k));
      for (let i = space.start[k]; i < space.start[k + 1]; i++)
        solve(Float64Array.from(left, (p) => p[places[i]])).forEach((v, j) => (changes[j][places[i]] -= v));
    }
    const own = (p: Polynomial, count: number): Polynomial =>
      Float64Array.from(places.subarray(0, count), (place) => p[place]);
    return {
      centre,
      value: own(compose(joint, bracket, inner), space.count),
      controls: changes.map((p, j) => own(p.with(0, p[0] + u[j]), space.start[degree])),
    };
  }
}
