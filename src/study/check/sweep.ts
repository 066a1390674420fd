/** One run solved for many values of a parameter, each solve starting from the last. */
import { z } from 'zod';
import type { LinesFigure } from '../../methods/figure';
import { brief } from '../../model/describe';
import { linspace } from '../../numerics/axis';
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { parseOrThrow } from '../../scenario/issues';
import { resolveScenario } from '../../scenario/resolve';
import type { Outcome } from '../results';
import type { Run } from '../run';
import { Study } from '../study';
import { runSpecOf, withParameters } from '../variation';
import { type AsyncWork, solveInSlices, startOf } from '../work';

export interface SweepRequest {
  parameter: string;
  /** By default 11 across the parameter's slider. */
  values?: number[];
  run?: number;
  start?: number;
}

export interface SweepPoint {
  /** The parameter's value. */
  setting: number;
  seconds: number;
  converged: boolean;
  warmStarted: boolean;
  value: number | null;
  exactValue: number | null;
  cost: number | null;
  outcome: Outcome | null;
  warnings: string[];
  /** Why there is no result at this value. */
  failure?: string;
}

export interface Sweep {
  points: SweepPoint[];
  figure: LinesFigure;
}

const sweepRequest: z.ZodType<SweepRequest> = z.strictObject({
  parameter: z.string(),
  values: z.array(z.number()).min(1).max(200).optional(),
  run: z.number().int().min(0).optional(),
  start: z.number().int().min(0).optional(),
});

const DEFAULT_COUNT = 11;

function pointOf(setting: number, run: Run | undefined, start: number, failure?: string): SweepPoint {
  const state = run?.state();
  const flight = run?.fly(start);
  return {
    setting,
    seconds: state?.seconds ?? 0,
    converged: state?.status === 'converged',
    warmStarted: state?.warmStarted ?? false,
    value: flight?.value ?? null,
    exactValue: flight?.exactValue ?? null,
    cost: flight?.cost ?? null,
    outcome: flight?.outcome ?? null,
    warnings: [...(state?.warnings ?? []), ...(flight?.warnings ?? [])],
    failure: failure ?? state?.error,
  };
}

function sweepOf(found: SweepPoint[], parameter: string, maximize: boolean): Sweep {
  const points = found.toSorted((a, b) => a.setting - b.setting);
  const paid = maximize ? 'reward earned' : 'cost paid';
  const curves: [string, 'line' | 'dashed' | 'points', (point: SweepPoint) => number | null][] = [
    ['V at the start', 'line', ({ value, converged }) => (converged ? value : null)],
    ['exact value', 'dashed', ({ exactValue }) => exactValue],
    [paid, 'points', ({ cost, outcome }) => (outcome === 'truncated' ? null : cost)],
    [`${paid} until cut off`, 'points', ({ cost, outcome }) => (outcome === 'truncated' ? cost : null)],
  ];
  const x = points.map(({ setting }) => setting);
  const series = curves.map(([name, style, read]) => {
    const y = points
      .map((point) => read(point) ?? NaN)
      .map((entry) => (Number.isFinite(entry) ? entry : NaN));
    return { name, style, x, y };
  });
  const faulty = points.filter(({ converged, cost }) => !converged || !Number.isFinite(cost));
  const faults = faulty.map(({ setting }) => brief(setting)).join(', ');
  return {
    points,
    figure: {
      kind: 'lines',
      title: `Sweep over ${parameter}`,
      caption:
        `The prediction and the ${paid} from one start, solved anew for each ${parameter}.` +
        (faults && ` The solver or the closed loop fails at ${parameter} = ${faults}.`),
      x: { label: parameter },
      y: { label: maximize ? 'reward' : 'cost' },
      series: series.filter(({ y }) => y.some(Number.isFinite)),
    },
  };
}

/** The first step throws `InputError` for a bad request. A value at which the problem is invalid is a failed point. */
export async function* sweepParameter(scenario: Scenario, given: SweepRequest): AsyncWork<Sweep> {
  const { parameter, values: asked, run: index = 0, start = 0 } = parseOrThrow(sweepRequest, given, []);
  const single = { ...scenario, runs: [runSpecOf(scenario, index)] };
  const at = (value: number): Scenario => withParameters(single, { [parameter]: value }, () => ['parameter']);
  // This refuses an unknown name.
  at(0);
  const { runs, summary } = new Study(single);
  startOf(runs[0], start);
  const { min, max } = resolveScenario(single).sliders.find(({ name }) => name === parameter)!;
  const values = asked ?? Array.from(linspace(min, max, DEFAULT_COUNT));

  const points: SweepPoint[] = [];
  let previous: Run | undefined;
  for (const [k, value] of values.entries()) {
    const stage = `${parameter} = ${brief(value)}`;
    try {
      const [run] = new Study(at(value)).runs;
      yield* solveInSlices(run, { index: k, count: values.length, stage }, { previous });
      points.push(pointOf(value, run, start));
      if (run.solution?.converged) previous = run;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      points.push(pointOf(value, undefined, start, error.message));
    }
    yield { fraction: (k + 1) / values.length, stage, partial: sweepOf(points, parameter, summary.maximize) };
  }
  return sweepOf(points, parameter, summary.maximize);
}
