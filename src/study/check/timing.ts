/** The solve time of every run against a parameter, such as the number of states. Each solve starts afresh. */
import { z } from 'zod';
import type { LinesFigure } from '../../methods/figure';
import { brief } from '../../model/describe';
import { linspace } from '../../numerics/axis';
import type { RunSpec, Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { parseOrThrow } from '../../scenario/issues';
import { plainNumber } from '../../scenario/plain-number';
import { resolveScenario } from '../../scenario/resolve';
import { Run } from '../run';
import { Study } from '../study';
import { withParameters } from '../variation';
import { type AsyncWork, solveInSlices, type WorkProgress } from '../work';

export interface TimingRequest {
  parameter: string;
  /** By default six across the parameter's slider. They are taken in ascending order. */
  values?: number[];
  /** Seconds. A solve that takes longer is dropped, and ends its curve. */
  limit?: number;
  /** Where an infinite horizon is cut off for a method that needs a finite one. By default the scenario's duration. */
  horizon?: number;
  /** One more run to time, which need not fit the problem as it stands: a method's id, then `option=value` pairs. */
  also?: string;
}

export interface TimingCurve {
  name: string;
  /** The converged solves. */
  points: { setting: number; seconds: number }[];
  /** The values that have no point, each with the reason. */
  gaps: { setting: number; reason: string }[];
}

export interface Timing {
  curves: TimingCurve[];
  figure: LinesFigure;
}

const timingRequest: z.ZodType<TimingRequest> = z.strictObject({
  parameter: z.string(),
  values: z.array(z.number()).min(1).max(50).optional(),
  limit: z.number().positive().max(3600).optional(),
  horizon: z.number().positive().optional(),
  also: z.string().max(1000).optional(),
});

const DEFAULT_LIMIT = 5;
const DEFAULT_COUNT = 6;
/** A short solve is mostly the compiler warming up, so it is repeated and the best time kept. */
const SHORT = { seconds: 0.15, tries: 3 };

function prepare(single: Scenario, cutOff?: number): { run: Run; cutAt?: number } {
  const { runs, setting } = new Study(single);
  const { problem } = single;
  if (!runs[0].plan.refusal || problem.horizon?.kind !== 'infinite') return { run: runs[0] };
  const cutAt = cutOff ?? setting.duration;
  const horizon = { ...problem.horizon, kind: 'finite', time: cutAt } as const;
  const [run] = new Study({ ...single, problem: { ...problem, horizon } } as Scenario).runs;
  return run.plan.refusal ? { run: runs[0] } : { run, cutAt };
}

/** The time, or why there is none. `ends` says that larger values are not worth a try. */
type Measurement = { seconds: number } | { reason: string; ends?: boolean };

async function* measure(
  { plan, setting }: Run,
  limit: number,
  part: Parameters<typeof solveInSlices>[1],
): AsyncGenerator<WorkProgress<never>, Measurement, void> {
  if (plan.refusal) return { reason: plan.refusal.slice(plan.method.title.length + 1, -1), ends: true };
  let best = Infinity;
  for (let tries = 0; tries === 0 || (tries < SHORT.tries && best < SHORT.seconds); tries++) {
    // With no threads to hire, every method gets one core.
    const run = new Run(plan, setting);
    for await (const progress of solveInSlices(run, part)) {
      if (!run.finished && run.state().seconds > limit)
        return { reason: `takes over ${brief(limit)} s`, ends: true };
      yield progress;
    }
    const { status, seconds } = run.state();
    if (status !== 'converged') return { reason: status === 'failed' ? 'fails' : 'does not converge' };
    best = Math.min(best, seconds);
  }
  return { seconds: best };
}

function timingOf(curves: TimingCurve[], parameter: string): Timing {
  const remarks = curves.flatMap(({ name, gaps }) =>
    gaps.map(({ setting, reason }) => ` At ${parameter} = ${brief(setting)}, ${name} ${reason}.`),
  );
  return {
    curves: structuredClone(curves),
    figure: {
      kind: 'lines',
      title: `Solve time against ${parameter}`,
      caption: `Measured now, on one core of this machine. The methods’ accuracies differ.${remarks.join('')}`,
      x: { label: parameter },
      y: { label: 'seconds', log: true },
      series: curves.flatMap(({ name, points }, run) => {
        const drawn = {
          run,
          x: points.map(({ setting }) => setting),
          y: points.map(({ seconds }) => seconds),
        };
        return points.length
          ? [{ name, ...drawn, style: points.length > 1 ? 'line' : 'points' } as const]
          : [];
      }),
    },
  };
}

function readRun(text: string, scenario: Scenario): RunSpec {
  const [method, ...pairs] = text.trim().split(/\s+/);
  const options = pairs.map((pair) => {
    const [name, value = ''] = pair.split('=');
    return [name, plainNumber(value) ?? (/^(true|false)$/.test(value) ? value === 'true' : value)];
  });
  const spec = { method, options: Object.fromEntries(options) };
  try {
    prepare({ ...scenario, runs: [spec] });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [{ path, message }] = error.issues;
    throw InputError.at(['also'], path.length > 3 ? `${path[3]}: ${message}` : message);
  }
  return spec;
}

function valuesAcross(scenario: Scenario, parameter: string): number[] {
  const { min, max, whole } = resolveScenario(scenario).sliders.find(({ name }) => name === parameter)!;
  return Array.from(linspace(min, max, DEFAULT_COUNT), (value) => (whole ? Math.round(value) : value));
}

/** The first step throws `InputError` for a bad request. */
export async function* timeRuns(scenario: Scenario, given: TimingRequest): AsyncWork<Timing> {
  const {
    parameter,
    values: asked,
    limit = DEFAULT_LIMIT,
    horizon,
    also,
  } = parseOrThrow(timingRequest, given, []);
  const at = (value: number): Scenario =>
    withParameters(scenario, { [parameter]: value }, () => ['parameter']);
  // This refuses an unknown name.
  at(0);
  const values = [...new Set(asked ?? valuesAcross(scenario, parameter))].toSorted((a, b) => a - b);
  const specs = also ? [...scenario.runs, readRun(also, scenario)] : scenario.runs;
  const curves = specs.map((spec, k, all): TimingCurve => {
    const { run, cutAt } = prepare({ ...scenario, runs: [spec] }, horizon);
    const number = all.filter(({ method }) => method === spec.method).length > 1 ? ` (${k + 1})` : '';
    const cut = cutAt === undefined ? '' : ` (horizon ${brief(cutAt)})`;
    return { name: run.plan.method.title + number + cut, points: [], gaps: [] };
  });

  const ended = new Set<TimingCurve>();
  const count = values.length * curves.length;
  for (const [j, setting] of values.entries()) {
    for (const [k, curve] of curves.entries()) {
      if (ended.has(curve)) continue;
      const part = {
        index: j * curves.length + k,
        count,
        stage: `${curve.name}, ${parameter} = ${brief(setting)}`,
      };
      let found: Measurement;
      try {
        found = yield* measure(prepare({ ...at(setting), runs: [specs[k]] }, horizon).run, limit, part);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        found = {
          reason: `is refused: ${error.issues[0].message.replace(/\.$/, '')}`,
          ends: curve.points.length > 0,
        };
      }
      if ('seconds' in found) curve.points.push({ setting, seconds: found.seconds });
      else curve.gaps.push({ setting, reason: found.reason });
      if ('ends' in found && found.ends) ended.add(curve);
      yield { fraction: (part.index + 1) / count, stage: part.stage, partial: timingOf(curves, parameter) };
    }
  }
  return timingOf(curves, parameter);
}
