/** Recognises the equation that the horizon certificate is about, by reading coefficients and then testing them. */
import type { Model, Vector } from '../../../model/model';
import { dot, maxNorm } from '../../../numerics/dense';

/** y_t = θ y_xx − c y_x + ρ y − κ y³ + b u, with zero ends and the running cost q (‖y‖² + λ ‖u‖²). */
export interface Structure {
  /** θπ²/L² − ρ: ‖y‖ decays at least this fast without control. */
  freeDecay: number;
  /** b. */
  input: number;
  /** λ. */
  controlWeight: number;
}

const ROUNDING = 1e-8;
const EQUATION =
  'it needs the equation y_t = θ y_xx − c y_x + ρ y − κ y³ + b u with constants θ > 0, κ ≥ 0 and b ≠ 0';

function settingNeed({
  field,
  stateCount,
  controlCount,
  controls,
  horizon,
  traits,
}: Model): string | undefined {
  if (field?.space.length !== 1) return 'it is about a reaction–diffusion equation on an interval';
  if (field.controls?.length !== 1 || controlCount !== stateCount || controls.set) {
    return 'it needs one distributed control, and no other';
  }
  if (horizon.kind !== 'infinite' || horizon.discount > 0)
    return 'it needs an infinite horizon without discount';
  if (traits.dynamicsUseTime || traits.costUsesTime) return 'it needs formulas that do not depend on t';
  const ones = new Float64Array(stateCount).fill(1);
  const profile = field.profile(ones, ones, 0);
  if (stateCount < 3 || profile.length !== stateCount + 2 || profile[0] !== 0 || profile.at(-1) !== 0) {
    return 'it needs the field held at 0 on both ends';
  }
  if (controls.axes.some(({ min, max, periodic }) => periodic || min > 0 || max < 0)) {
    return 'it needs control bounds that allow u = 0';
  }
  return traits.dynamicsDegree > 3 ? EQUATION : undefined;
}

/** The structure, or why the model lacks it. */
export function recognise(model: Model): Structure | string {
  const need = settingNeed(model);
  if (need) return need;
  const { nodes } = model.field!.space[0];
  const [h, length] = [nodes[1] - nodes[0], nodes.at(-1)! - nodes[0]];
  const zero = new Float64Array(model.stateCount);
  const rateAt = (y: Vector, u: Vector): Vector => {
    const rate = zero.slice();
    model.dynamics(y, u, 0, rate);
    return rate;
  };
  const spike = zero.with(1, 1);
  const [above, , below] = rateAt(spike, zero);
  const [once, twice] = [1, 2].map((level) => rateAt(zero.slice().fill(level), zero)[1]);
  const cubic = (2 * once - twice) / 6;
  const growth = once + cubic;
  const input = rateAt(zero, spike)[1];
  const [onState, onControl] = [model.runningCost(spike, zero, 0), model.runningCost(zero, spike, 0)];

  const probes = [0.3, 1, 7].map((size) =>
    [1.7, 2.9].map((pace) => zero.map((_, i) => size * Math.sin(pace * i * i + size))),
  );
  const followsEquation = ([y, u]: Vector[]): boolean => {
    const rate = rateAt(y, u);
    const expected = y.map(
      (own, i) =>
        above * ((y[i + 1] ?? 0) - own) +
        below * ((y[i - 1] ?? 0) - own) +
        growth * own -
        cubic * own ** 3 +
        input * u[i],
    );
    return maxNorm(rate.map((value, i) => value - expected[i])) <= ROUNDING * maxNorm(rate);
  };
  const diffusion = ((above + below) * h * h) / 2;
  if (!(diffusion > 0 && cubic >= -1e-12 * (above + below) && input !== 0 && probes.every(followsEquation)))
    return EQUATION;
  const followsCost = ([y, u]: Vector[]): boolean =>
    Math.abs(model.runningCost(y, u, 0) / (onState * dot(y, y) + onControl * dot(u, u)) - 1) <= ROUNDING;
  if (!(onState > 0 && onControl > 0 && model.traits.costDegree === 2 && probes.every(followsCost))) {
    return 'it needs the running cost q (‖y‖² + λ ‖u‖²) with constants q > 0 and λ > 0';
  }
  return {
    freeDecay: diffusion * (Math.PI / length) ** 2 - growth,
    input,
    controlWeight: onControl / onState,
  };
}
