/** Heun's rule. Its weights are positive and its stage stays near, so it degrades gently across a jump in f. */
import type { OdeSystem, Stepper } from './system';

export class Heun implements Stepper {
  readonly errorOrder = 2;
  private readonly system: OdeSystem;
  private readonly slope: Float64Array;

  constructor(system: OdeSystem, size: number) {
    this.system = system;
    this.slope = new Float64Array(size);
  }

  fastestRate(): number {
    return 0;
  }

  reset(): void {}

  accept(): void {}

  attempt(t: number, y: Float64Array, h: number, next: Float64Array, error: Float64Array): void {
    const { system, slope } = this;
    system.rate(t, y, slope);
    for (let i = 0; i < y.length; i++) next[i] = y[i] + h * slope[i];
    system.rate(t + h, next, error);
    for (let i = 0; i < y.length; i++) {
      error[i] = (h / 2) * (error[i] - slope[i]);
      next[i] += error[i];
    }
  }

  interpolate(fraction: number, y: Float64Array, next: Float64Array, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = y[i] + fraction * (next[i] - y[i]);
  }
}
