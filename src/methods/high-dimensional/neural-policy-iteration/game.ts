/** The Hamiltonian min over u of max over w of ℓ + p·f, and its saddle point, from a model's formulas. */
import { derivative } from '../../../formula/derivative';
import { multiply, negate, sum } from '../../../formula/simplify';
import { dependsOn, variable } from '../../../formula/tree';
import { compileScalar, compileVector, disturbanceSlot, slotNames } from '../../../model/compile';
import { restControl } from '../../../model/controls';
import { controlSlot, type Model, stateSlot, type Vector } from '../../../model/model';
import { formulasOf } from '../../../model/symbolic';
import { minimiser, partIn, type Position, searcher } from './player';

export class Game {
  readonly model: Model;
  readonly u: Vector;
  readonly w: Vector;
  /** The drift and then the running cost, at the last saddle. */
  readonly rates: Vector;
  /** σ where `setNoise` was last called, a row per state. */
  readonly sigma: Vector;
  readonly sources: number;
  /** The feedback is a continuous function of the gradient, and exact to rounding. */
  readonly isSmooth: boolean;
  private readonly at: Position;
  private readonly moveControl: () => void;
  private readonly moveOpponent: () => void;
  private readonly ratesAt: (x: Vector, u: Vector, w: Vector, t: number, out: Vector) => void;

  constructor(model: Model) {
    const { stateCount: n, controls, traits } = model;
    const opponent = { axes: model.disturbances?.axes ?? [] };
    const { dynamics, runningCost } = formulasOf(model);
    const h = sum([runningCost, ...dynamics.map((rate, i) => multiply(variable(stateSlot(n + i)), rate))]);
    const [us, ws] = [
      slotNames(controlSlot, model.controlCount),
      slotNames(disturbanceSlot, opponent.axes.length),
    ];
    const at = { x: new Float64Array(2 * n), u: restControl(controls), w: restControl(opponent), t: 0 };
    [this.model, this.at, this.u, this.w] = [model, at, at.u, at.w];
    this.sources = model.noise?.count ?? 0;
    this.sigma = new Float64Array(n * this.sources);
    this.rates = new Float64Array(n + 1);
    this.ratesAt = compileVector('x, u, w, t', [...dynamics, runningCost]);
    this.moveOpponent = minimiser(negate(h), ws, opponent, at, at.w);

    const isCoupled = dependsOn(partIn(h, new Set(us)), new Set(ws));
    const whole = compileScalar('x, u, w, t', h);
    this.moveControl = isCoupled
      ? searcher(controls, at.u, () => {
          this.moveOpponent();
          return whole(at.x, at.u, at.w, at.t);
        })
      : minimiser(h, us, controls, at, at.u);
    const isCurved = (name: string): boolean => {
      const curvature = derivative(derivative(runningCost, name), name);
      return curvature.kind === 'number' && curvature.value > 0;
    };
    this.isSmooth =
      traits.controlAffine &&
      traits.quadraticInControl &&
      !controls.set &&
      ws.length === 0 &&
      us.every(isCurved);
  }

  /** Sets `u`, `w` and `rates`, and returns the Hamiltonian. */
  saddle(x: Vector, p: Vector, t: number): number {
    const { u, w, rates } = this;
    this.place(x, p, t);
    this.moveControl();
    this.moveOpponent();
    this.ratesAt(x, u, w, t, rates);
    let h = rates[p.length];
    for (let i = 0; i < p.length; i++) h += p[i] * rates[i];
    return h;
  }

  /** Sets `w` to the worst answer to a given control. */
  answer(x: Vector, p: Vector, t: number, u: Vector): void {
    this.place(x, p, t);
    this.u.set(u);
    this.moveOpponent();
  }

  setNoise(x: Vector, t: number): void {
    this.model.noise?.matrix(x, this.u, t, this.sigma);
  }

  /** An entry of σσᵀ. */
  covariance(i: number, j: number): number {
    const { sigma, sources } = this;
    let total = 0;
    for (let k = 0; k < sources; k++) total += sigma[i * sources + k] * sigma[j * sources + k];
    return total;
  }

  private place(x: Vector, p: Vector, t: number): void {
    const { at } = this;
    for (let i = 0; i < p.length; i++) {
      at.x[i] = x[i];
      at.x[p.length + i] = p[i];
    }
    at.t = t;
  }
}
