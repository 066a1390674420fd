/** What a solve reports. The package publishes these types, so this file imports nothing. */

export type Outcome = 'horizon' | 'target' | 'exit' | 'settled' | 'truncated' | 'diverged' | 'infeasible';

export interface StartReport {
  value: number | null;
  control: number[] | null;
  cost: number;
  /** With noise, `cost` is a mean, and this is its standard error. */
  costError?: number | null;
  outcome: Outcome;
  finalState: number[];
  /** An estimate of the discretisation error of `value`, where the method has one. */
  valueError?: number;
  exactValue?: number;
  /**
   * Present when the scenario has an open-loop run: how much worse `cost` is than the best of all runs, as a share
   * of that. `null` if the cost is incomplete or the best is 0.
   */
  gap?: number | null;
}

export interface SolvedRunReport {
  method: string;
  converged: boolean;
  iterations: number;
  seconds: number;
  warnings: string[];
  metrics: Record<string, number>;
  starts: StartReport[];
}

export type RunReport = SolvedRunReport | { method: string; error: string };

export interface Report {
  runs: RunReport[];
}
