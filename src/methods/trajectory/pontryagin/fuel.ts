/**
 * A cost c·|u| has a kink on which Newton's method stalls, just where the optimum coasts. Written as a push and a
 * pull, u = a − b with a, b ≥ 0, it is the smooth c·(a + b).
 */
import type { Model, Vector } from '../../../model/model';
import { zeros } from '../../../numerics/dense';
import { Plant } from '../plant';
import type { Quest } from './attempt';
import type { Law } from './route';
import type { Found } from './search';

const MOST_CONTROLS = 6;
const NUDGE = 1e-7;

/** The c of each control. It is 0 unless the same kink shows at two unlike states and times. */
function fuelPrices({ controls, controlCount: m, runningCost, traits }: Model, start: Vector): number[] {
  if (traits.quadraticInControl || controls.set || m > MOST_CONTROLS) return [];
  const zero = new Float64Array(m);
  return controls.axes.map(({ min, max, periodic }, j) => {
    if (periodic || min >= 0 || max <= 0) return 0;
    const priceAt = (x: Vector, t: number, nudge: number): number =>
      (runningCost(x, zero.with(j, nudge), t) +
        runningCost(x, zero.with(j, -nudge), t) -
        2 * runningCost(x, zero, t)) /
      (2 * nudge);
    const [price, other] = [
      priceAt(start, 0, NUDGE),
      priceAt(
        start.map((value) => 0.9 * value + 0.01),
        0.3,
        2 * NUDGE,
      ),
    ];
    return price > 0 && Math.abs(other / price - 1) < 1e-3 ? price : 0;
  });
}

/** The quest with a pull added for each control that burns fuel, and the ways there and back. */
export function withFuelSplit(
  quest: Quest,
): { quest: Quest; split(law: Law): Law; merge(found: Found): Found } | undefined {
  const { model, tail } = quest;
  const { stateCount: n, controlCount: m, derivatives, controls } = model;
  const prices = fuelPrices(model, quest.start);
  const burners = prices.flatMap((price, j) => (price ? [j] : []));
  if (burners.length === 0) return undefined;
  /** Entry k of the split control adds to the control `owners[k]`, with the sign `signOf(k)`. */
  const owners = [...prices.keys(), ...burners];
  const signOf = (k: number): number => (k < m ? 1 : -1);
  const net = (v: Vector): Vector => {
    const u = v.slice(0, m);
    burners.forEach((j, k) => (u[j] -= v[m + k]));
    return u;
  };
  const widened = (rows: Vector): Vector =>
    new Float64Array((rows.length / m) * owners.length).map((_, at) => {
      const k = at % owners.length;
      return signOf(k) * rows[Math.floor(at / owners.length) * m + owners[k]];
    });
  const axes = owners.map((j, k) => {
    const axis = controls.axes[j];
    return prices[j] ? { ...axis, min: 0, max: k < m ? axis.max : -axis.min } : axis;
  });
  const smooth: Model = {
    ...model,
    formulas: undefined,
    controlCount: owners.length,
    controls: { axes },
    dynamics: (x, v, t, out) => model.dynamics(x, net(v), t, out),
    runningCost: (x, v, t) =>
      burners.reduce(
        (sum, j, k) => sum + 2 * prices[j] * Math.min(v[j], v[m + k]),
        model.runningCost(x, net(v), t),
      ),
    derivatives: {
      ...derivatives,
      stateJacobian: (x, v, t, values) => derivatives.stateJacobian(x, net(v), t, values),
      controlJacobian(x, v, t, out) {
        const B = new Float64Array(n * m);
        derivatives.controlJacobian(x, net(v), t, B);
        out.set(widened(B));
      },
      costGradient(x, v, t, byState, byControl) {
        const [u, slope] = [net(v), new Float64Array(m)];
        derivatives.costGradient(x, u, t, byState, slope);
        owners.forEach(
          (j, k) => (byControl[k] = signOf(k) * (slope[j] - prices[j] * Math.sign(u[j])) + prices[j]),
        );
      },
      costHessian(x, v, t) {
        const { xx, xu, uu } = derivatives.costHessian(x, net(v), t);
        const [size, wide] = [owners.length, widened(uu.data)];
        const square = zeros(size).data.map((_, at) => {
          const k = Math.floor(at / size);
          return signOf(k) * wide[owners[k] * size + (at % size)];
        });
        return {
          xx,
          xu: { rows: n, cols: size, data: widened(xu.data) },
          uu: { rows: size, cols: size, data: square },
        };
      },
    },
  };
  const splitControl =
    (control: Law['control']): Law['control'] =>
    (x, t, v) => {
      const u = new Float64Array(m);
      control(x, t, u);
      owners.forEach((j, k) => (v[k] = prices[j] ? Math.max(0, signOf(k) * u[j]) : u[j]));
    };
  return {
    quest: {
      ...quest,
      model: smooth,
      plant: new Plant(smooth),
      tail: tail && { ...tail, control: splitControl(tail.control) },
    },
    split: ({ control, holdTime }) => ({ control: splitControl(control), holdTime }),
    merge: (found) => ({
      ...found,
      curve: { ...found.curve, controlAt: (t) => net(found.curve.controlAt(t)) },
      control(x, t, u) {
        const v = new Float64Array(owners.length);
        found.control(x, t, v);
        u.set(net(v));
      },
    }),
  };
}
