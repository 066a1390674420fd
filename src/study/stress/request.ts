/** What may be done to a controller. `docs/comparing.md` explains each field. */
import { z } from 'zod';

export interface Kick {
  time: number;
  /** Added to the state: a number per state, or for a PDE a formula in the space variables. */
  by?: number[] | string;
  /** In place of `by`: where the state is put. */
  to?: number[] | string;
}

export interface StressRequest {
  /** The index of one of the scenario's starts (0 by default), or a state. */
  start?: number | number[];
  /** σ of dx = f dt + σ dW: one for all states, or one each. */
  processNoise?: number | number[];
  /** The standard deviation of the error in each sample that the controller takes. */
  measurementNoise?: number | number[];
  /** A formula in t under the name of the state, field, control or disturbance on which it acts. */
  signals?: Record<string, string>;
  /** The plant's values of some parameters. The controller and the cost keep the model's. */
  parameters?: Record<string, number>;
  /** The controller is sampled at this interval, and held. */
  holdTime?: number;
  kicks?: Kick[];
  /** How many runs to average when there is noise. */
  runs?: number;
  noiseStep?: number;
  /** A run of a regulation problem fails if it ends farther than this from the equilibrium. */
  failDistance?: number;
  /** Whether to replay the undisturbed control without feedback too. It is done by default. */
  replay?: boolean;
}

export const STRESS_LIMITS = { runs: 10_000, events: 200_000, kicks: 100 } as const;

const level = z.union([z.number().min(0), z.array(z.number().min(0))]).optional();
const change = z.union([z.array(z.number()), z.string()]).optional();
const positive = z.number().positive().optional();

export const stressRequest: z.ZodType<StressRequest> = z.strictObject({
  start: z.union([z.number().int().min(0), z.array(z.number())]).optional(),
  processNoise: level,
  measurementNoise: level,
  signals: z.record(z.string(), z.string()).optional(),
  parameters: z.record(z.string(), z.number()).optional(),
  holdTime: positive,
  kicks: z
    .array(z.strictObject({ time: z.number().min(0), by: change, to: change }))
    .max(STRESS_LIMITS.kicks)
    .optional(),
  runs: z.number().int().min(1).max(STRESS_LIMITS.runs).optional(),
  noiseStep: positive,
  failDistance: positive,
  replay: z.boolean().optional(),
});
