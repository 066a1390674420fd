/** One run solved again and again with one option refined. */
import { z } from 'zod';
import type { LinesFigure } from '../../methods/figure';
import type { Setting } from '../../methods/method';
import type { Vector } from '../../model/model';
import { Random } from '../../numerics/random';
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { parseOrThrow } from '../../scenario/issues';
import { defaultChart } from '../chart';
import type { Flight, Outcome } from '../results';
import { Run } from '../run';
import { plan, Study } from '../study';
import { runSpecOf } from '../variation';
import { type AsyncWork, solveInSlices, startOf } from '../work';
import { levelsOf } from './levels';
import { observeOrder } from './order';

/** V over the whole box, V at the start, or the cost paid from there. */
export type Measure = 'box' | 'value' | 'cost';

export interface ConvergenceRequest {
  option: string;
  /** From coarse to fine. By default four, each twice as fine as the last, up to the value in force. */
  values?: number[];
  /** By default the first that the run and the problem offer. */
  measure?: Measure;
  run?: number;
  start?: number;
}

export interface ConvergenceLevel {
  /** The option's value. */
  setting: number;
  seconds: number;
  converged: boolean;
  value: number | null;
  cost: number | null;
  outcome: Outcome | null;
  /** Against the exact value, or else the difference from the level before. */
  error: number | null;
  localOrder: number | null;
  failure?: string;
}

export interface ConvergenceStudy {
  measure: Measure;
  against: 'exact' | 'differences';
  levels: ConvergenceLevel[];
  /** `null` unless the data support one. */
  order: number | null;
  verdict: string;
  figure: LinesFigure;
}

const convergenceRequest: z.ZodType<ConvergenceRequest> = z.strictObject({
  option: z.string(),
  values: z.array(z.number()).min(2).max(20).optional(),
  measure: z.enum(['box', 'value', 'cost']).optional(),
  run: z.number().int().min(0).optional(),
  start: z.number().int().min(0).optional(),
});

const PROBES = 1000;
/** Relative errors that rounding, or for a cost the integrator, could explain. */
const FLOOR: Record<Measure, number> = { box: 1e-11, value: 1e-11, cost: 1e-6 };
const WORDS: Record<Measure, string> = {
  box: 'V, averaged over the box',
  value: 'V at the start',
  cost: 'the cost paid',
};

/** Scattered, so that they favour the nodes of no level. */
function probesOf(setting: Setting): Vector[] {
  const random = new Random(setting.seed);
  const { axes } = defaultChart(setting);
  return Array.from({ length: PROBES }, () =>
    Float64Array.from(axes, ({ min, max }) => min + (max - min) * random.uniform()),
  );
}

interface Solved {
  level: Omit<ConvergenceLevel, 'error' | 'localOrder'>;
  h: number;
  /** Empty unless the solver converged. */
  readings: number[];
}

function readingsOf(
  { solution, setting }: Run,
  flight: Flight | undefined,
  measure: Measure,
  probes: Vector[],
): number[] {
  if (!solution?.converged || !flight) return [];
  if (measure === 'box') return probes.map((x) => setting.model.sign * (solution.value?.(x, 0) ?? NaN));
  return [measure === 'value' ? (flight.value ?? NaN) : flight.outcome === 'truncated' ? NaN : flight.cost];
}

function summarise(solved: Solved[], option: string, measure: Measure, exact?: number[]): ConvergenceStudy {
  const lists = [...solved.map(({ readings }) => readings), exact ?? []].filter(({ length }) => length > 0);
  // Every level is judged at the same probes.
  const shared = [...(lists[0] ?? []).keys()].filter(
    (k) => measure !== 'box' || lists.every((list) => Number.isFinite(list[k])),
  );
  const distance = (a: number[], b: number[] = []): number | null => {
    const mean = shared.reduce((sum, k) => sum + Math.abs(a[k] - b[k]), 0) / shared.length;
    return Number.isFinite(mean) ? mean : null;
  };
  const errors = solved.map(({ readings }, k) => distance(readings, exact ?? solved[k - 1]?.readings));
  const size =
    distance(
      lists.at(-1) ?? [],
      lists.at(-1)?.map(() => 0),
    ) ?? 0;
  const observed = observeOrder(
    solved.map(({ h }, k) => ({ h, error: errors[k] })),
    exact !== undefined,
    FLOOR[measure] * size,
  );

  const steps = solved.slice(-4).map(({ readings }) => readings[0]);
  const turns =
    !exact &&
    measure !== 'box' &&
    steps.some((_, k) => (steps[k + 1] - steps[k]) * (steps[k + 2] - steps[k + 1]) < 0);
  const { order, verdict } =
    turns && observed.order !== null
      ? { order: null, verdict: 'No order is given: the results go up and down. Try finer levels.' }
      : observed;
  const label = exact ? 'error' : 'change from the level before';
  const drawn = solved.flatMap(({ level, h }, k) =>
    errors[k] ? [{ x: level.setting, y: errors[k], h }] : [],
  );
  const [x, last] = [drawn.map((point) => point.x), drawn[drawn.length - 1]];
  return {
    measure,
    against: exact ? 'exact' : 'differences',
    levels: solved.map(({ level }, k) => ({ ...level, error: errors[k], localOrder: observed.local[k] })),
    order,
    verdict,
    figure: {
      kind: 'lines',
      title: `Convergence in ${option}`,
      caption: `The ${label} of ${WORDS[measure]}. ${verdict}`,
      x: { label: option, log: true },
      y: { label, log: true },
      series: [
        { name: label, x, y: drawn.map(({ y }) => y), style: 'points' },
        ...(order === null
          ? []
          : [
              {
                name: `order ${order.toFixed(2)}`,
                x,
                y: drawn.map(({ h }) => last.y * (h / last.h) ** order),
                style: 'dashed' as const,
              },
            ]),
      ],
    },
  };
}

/** Every level is checked before any is solved: the first step throws `InputError`. All are solved cold. */
export async function* convergenceStudy(
  scenario: Scenario,
  given: ConvergenceRequest,
): AsyncWork<ConvergenceStudy> {
  const {
    option,
    values,
    measure: asked,
    run: index = 0,
    start = 0,
  } = parseOrThrow(convergenceRequest, given, []);
  const spec = runSpecOf(scenario, index);
  const [base] = new Study({ ...scenario, runs: [spec] }).runs;
  const { setting } = base;
  const { method, options, refusal } = base.plan;
  if (refusal) throw InputError.at(['run'], refusal);
  const origin = startOf(base, start);
  const levels = levelsOf(method, option, (options as Record<string, unknown>)[option], values);
  const plans = levels.map(({ value }) => {
    try {
      return plan({ ...spec, options: { ...spec.options, [option]: value } }, index, setting);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw InputError.at(['values'], `${option} = ${value}: ${error.issues[0].message}`);
    }
  });
  const { field, exactValue, sign } = setting.model;
  if (asked === 'box' && (field || method.openLoop)) {
    throw InputError.at(['measure'], 'There is no box on which this run knows V. Try "value" or "cost".');
  }

  const probes = field ? [] : probesOf(setting);
  const solved: Solved[] = [];
  let measure = asked;
  const soFar = (): ConvergenceStudy => {
    const points = measure === 'box' ? probes : [origin];
    return summarise(
      solved,
      option,
      measure ?? 'cost',
      exactValue && points.map((x) => sign * exactValue(x, 0)),
    );
  };
  for (const [k, { value, h }] of levels.entries()) {
    const run = new Run(plans[k], setting);
    const stage = `${option} = ${value}`;
    yield* solveInSlices(run, { index: k, count: levels.length, stage });
    const flight = run.fly(start);
    const { solution } = run;
    if (solution) {
      const coversBox = !field && solution.value && !solution.chart && !solution.forStart;
      measure ??= coversBox ? 'box' : flight?.value === null ? 'cost' : 'value';
    }
    const { seconds, error: failure } = run.state();
    solved.push({
      level: {
        setting: value,
        seconds,
        converged: solution?.converged ?? false,
        value: flight?.value ?? null,
        cost: flight?.cost ?? null,
        outcome: flight?.outcome ?? null,
        failure,
      },
      h,
      readings: readingsOf(run, flight, measure ?? 'cost', probes),
    });
    yield { fraction: (k + 1) / levels.length, stage, partial: soFar() };
  }
  return soFar();
}
