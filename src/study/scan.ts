/** Some quantity on a line or a rectangle of states, sampled a little at a time. */
import { z } from 'zod';
import type { FieldFigure, LinesFigure } from '../methods/figure';
import type { Setting } from '../methods/method';
import type { Chart } from '../methods/solution';
import { brief } from '../model/describe';
import type { Vector } from '../model/model';
import { linspace } from '../numerics/axis';
import { InputError } from '../scenario/input-error';
import { parseOrThrow } from '../scenario/issues';
import { anchor } from './slice';
import { every, PARTIAL_MS, type Work } from './work';

export interface ScanRequest {
  /** One or two chart axes; by default the first two. */
  axes?: number[];
  /** Where the other axes are held; by default at the first start. */
  through?: number[];
  time?: number;
  /** Per axis. */
  samples?: number;
}

export interface Scan {
  /** The spanned axes. */
  axes: { name: string; nodes: Float64Array }[];
  /** The chart's other axes. */
  held: { name: string; at: number }[];
  time: number;
  /** The first axis runs fastest. NaN where there is no value, or none yet. */
  values: Float64Array;
}

const scanRequest: z.ZodType<ScanRequest> = z.strictObject({
  axes: z.array(z.number().int().min(0)).min(1).max(2).optional(),
  through: z.array(z.number()).optional(),
  time: z.number().min(0).optional(),
  samples: z.number().int().min(2).max(1001).optional(),
});

/** The samples that a request asks for, still without values. Throws `InputError`. */
export function layOut(
  setting: Setting,
  chart: Chart,
  request: ScanRequest,
  defaultSamples: { line: number; plane: number },
): { scan: Scan; stateAt(sample: number): Vector } {
  const { length } = chart.axes;
  const {
    axes = [0, 1].slice(0, length),
    through,
    time = 0,
    samples,
  } = parseOrThrow(scanRequest, request, []);
  const { horizon, stateCount } = setting.model;
  if (axes.some((k) => k >= length) || axes[0] === axes[1]) {
    throw InputError.at(['axes'], `These must be different numbers from 0 to ${length - 1}.`);
  }
  if (through && through.length !== length) {
    throw InputError.at(['through'], `This must have ${length} entries, not ${through.length}.`);
  }
  if (time > horizon.time)
    throw InputError.at(['time'], `This must be at most the horizon, ${brief(horizon.time)}.`);

  const count = samples ?? (axes.length > 1 ? defaultSamples.plane : defaultSamples.line);
  const spanned = axes.map((k) => ({
    name: chart.axes[k].name,
    nodes: linspace(chart.axes[k].min, chart.axes[k].max, count),
  }));
  const point = anchor(setting, chart, through);
  const held = chart.axes.flatMap(({ name }, k) => (axes.includes(k) ? [] : [{ name, at: point[k] }]));
  return {
    scan: { axes: spanned, held, time, values: new Float64Array(count ** axes.length).fill(NaN) },
    stateAt(sample) {
      axes.forEach(
        (k, place) => (point[k] = spanned[place].nodes[Math.floor(sample / count ** place) % count]),
      );
      const x = new Float64Array(stateCount);
      chart.lift(point, x);
      return x;
    },
  };
}

/** Measures every sample. `present` turns the scan, whole or in part, into the result. */
export function* fillScan<Result>(
  { scan, stateAt }: ReturnType<typeof layOut>,
  measure: (x: Vector, t: number) => number,
  present: (scan: Scan) => Result,
): Work<Result> {
  const { values, time } = scan;
  const [isDue, partialIsDue] = [every(), every(PARTIAL_MS)];
  for (let sample = 0; sample < values.length; sample++) {
    values[sample] = measure(stateAt(sample), time);
    if (!isDue()) continue;
    const partial = partialIsDue() ? present({ ...scan, values: values.slice() }) : undefined;
    yield { fraction: (sample + 1) / values.length, partial };
  }
  return present(scan);
}

type Wording = Pick<FieldFigure, 'title' | 'caption' | 'label' | 'scale' | 'categories'>;

export function scanFigure(
  { axes: [x, y], held, values }: Scan,
  wording: Wording,
): FieldFigure | LinesFigure {
  const { title, label, categories } = wording;
  const place =
    held.length > 4 ? 'the other axes held' : held.map(({ name, at }) => `${name} = ${brief(at)}`).join(', ');
  const caption = wording.caption + (place && ` This is the slice with ${place}.`);
  const along = ({ name, nodes }: typeof x): FieldFigure['x'] => ({ label: name, nodes });
  if (y) return { kind: 'field', ...wording, caption, x: along(x), y: along(y), values };
  const series = categories?.map((name, index) => {
    const nodes = x.nodes.filter((_, k) => values[k] === index);
    return { name, x: nodes, y: nodes.map(() => index), style: 'points' as const };
  }) ?? [{ name: label, x: x.nodes, y: values }];
  return { kind: 'lines', title, caption, x: { label: x.name }, y: { label }, series };
}
