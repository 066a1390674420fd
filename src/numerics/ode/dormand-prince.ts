/** The explicit pair of orders 5 and 4 by Dormand and Prince (1980), with dense output of order 4. */
import type { OdeSystem, Stepper } from './system';

export class DormandPrince implements Stepper {
  readonly errorOrder = 5;
  private readonly system: OdeSystem;
  private readonly slopes: Float64Array[];
  private readonly stage: Float64Array;
  /** Which slope holds f at the start of the next attempt. */
  private known: 'none' | 'first' | 'last' = 'none';
  private h = 0;
  private lastStageGap = 0;

  constructor(system: OdeSystem, size: number) {
    this.system = system;
    this.slopes = Array.from({ length: 7 }, () => new Float64Array(size));
    this.stage = new Float64Array(size);
  }

  reset(): void {
    this.known = 'none';
  }

  accept(): void {
    this.known = 'last';
  }

  attempt(t: number, y: Float64Array, h: number, next: Float64Array, error: Float64Array): void {
    const { system, stage, slopes } = this;
    const n = y.length;
    const k1 = slopes[0];
    const k2 = slopes[1];
    const k3 = slopes[2];
    const k4 = slopes[3];
    const k5 = slopes[4];
    const k6 = slopes[5];
    const k7 = slopes[6];
    if (this.known === 'none') system.rate(t, y, k1);
    else if (this.known === 'last') k1.set(k7);
    this.known = 'first';
    this.h = h;

    for (let i = 0; i < n; i++) stage[i] = y[i] + (h / 5) * k1[i];
    system.rate(t + h / 5, stage, k2);
    for (let i = 0; i < n; i++) stage[i] = y[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    system.rate(t + 0.3 * h, stage, k3);
    for (let i = 0; i < n; i++)
      stage[i] = y[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    system.rate(t + 0.8 * h, stage, k4);
    for (let i = 0; i < n; i++) {
      const early = (19372 / 6561) * k1[i] - (25360 / 2187) * k2[i];
      stage[i] = y[i] + h * (early + (64448 / 6561) * k3[i] - (212 / 729) * k4[i]);
    }
    system.rate(t + (8 / 9) * h, stage, k5);
    for (let i = 0; i < n; i++) {
      const early = (9017 / 3168) * k1[i] - (355 / 33) * k2[i] + (46732 / 5247) * k3[i];
      stage[i] = y[i] + h * (early + (49 / 176) * k4[i] - (5103 / 18656) * k5[i]);
    }
    system.rate(t + h, stage, k6);
    for (let i = 0; i < n; i++) {
      const early = (35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i];
      next[i] = y[i] + h * (early - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
    }
    system.rate(t + h, next, k7);
    for (let i = 0; i < n; i++) {
      const early = (71 / 57600) * k1[i] - (71 / 16695) * k3[i] + (71 / 1920) * k4[i];
      error[i] = h * (early - (17253 / 339200) * k5[i] + (22 / 525) * k6[i] - k7[i] / 40);
    }
    this.lastStageGap = this.squaredGap(next, stage);
  }

  /** The last two stages share their time, so their difference quotient probes ∂f/∂y. */
  fastestRate(): number {
    const { slopes, lastStageGap } = this;
    return lastStageGap > 0 ? Math.sqrt(this.squaredGap(slopes[6], slopes[5]) / lastStageGap) : 0;
  }

  interpolate(fraction: number, y: Float64Array, next: Float64Array, out: Float64Array): void {
    const { h, slopes: k } = this;
    const rest = 1 - fraction;
    for (let i = 0; i < out.length; i++) {
      const change = next[i] - y[i];
      const quadratic = h * k[0][i] - change;
      const cubic = change - h * k[6][i] - quadratic;
      const quartic =
        (-12715105075 / 11282082432) * k[0][i] +
        (87487479700 / 32700410799) * k[2][i] -
        (10690763975 / 1880347072) * k[3][i] +
        (701980252875 / 199316789632) * k[4][i] -
        (1453857185 / 822651844) * k[5][i] +
        (69997945 / 29380423) * k[6][i];
      out[i] = y[i] + fraction * (change + rest * (quadratic + fraction * (cubic + rest * h * quartic)));
    }
  }

  private squaredGap(a: Float64Array, b: Float64Array): number {
    let sum = 0;
    for (let i = a.length - (this.system.quadratures ?? 0) - 1; i >= 0; i--) sum += (a[i] - b[i]) ** 2;
    return sum;
  }
}
