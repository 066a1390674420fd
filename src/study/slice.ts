import type { Setting } from '../methods/method';
import type { Chart, Estimate } from '../methods/solution';
import { admit } from '../model/controls';
import { confine, linspace } from '../numerics/axis';
import type { Slice, SliceRequest } from './results';

/** A quadratic form in n states costs n² per sample; this bounds the work of one picture. */
const WORK_PER_SLICE = 4e7;
const FEWEST_SAMPLES = 15;

export function anchor({ starts }: Setting, chart: Chart, through?: number[]): Float64Array {
  const point = Float64Array.from(chart.axes, ({ min, max }) => (min + max) / 2);
  if (through?.length === point.length) point.set(through);
  else if (starts.length > 0) chart.project(starts[0], point);
  return point.map((coordinate, k) => confine(chart.axes[k], coordinate));
}

export function sampleSlice(
  setting: Setting,
  estimate: Estimate,
  chart: Chart,
  request: SliceRequest,
): Slice | undefined {
  const { model } = setting;
  const { axes, time } = request;
  if (axes.length === 0 || axes.some((k) => !chart.axes[k])) return undefined;

  const affordable = (WORK_PER_SLICE / model.stateCount ** 2) ** (1 / axes.length);
  const nodes = axes.map((k) => {
    const useful = estimate.resolution?.[k] ?? Math.max(FEWEST_SAMPLES, Math.floor(affordable));
    return linspace(chart.axes[k].min, chart.axes[k].max, Math.min(request.samples, useful));
  });
  const count = nodes.reduce((product, line) => product * line.length, 1);
  const point = anchor(setting, chart, request.through);
  const slice: Slice = { nodes, through: Array.from(point) };
  if (model.targetMargin) slice.targetMargin = new Float64Array(count);
  if (model.obstacle) slice.obstacleMargin = new Float64Array(count);
  const { support } = estimate;
  if (support) {
    slice.support = {
      reach: axes.map((k) => support.reach[k]),
      nodes: axes.map((k) => Float64Array.from(support.nodes, (node) => node[k])),
    };
  }
  if (estimate.value) slice.value = new Float64Array(count);
  if (estimate.control && request.withControl) {
    slice.controls = model.controls.axes.map(() => new Float64Array(count));
  }

  const x = new Float64Array(model.stateCount);
  const u = new Float64Array(model.controlCount);
  for (let sample = 0; sample < count; sample++) {
    point[axes[0]] = nodes[0][sample % nodes[0].length];
    if (axes.length > 1) point[axes[1]] = nodes[1][Math.floor(sample / nodes[0].length)];
    chart.lift(point, x, time);
    if (slice.targetMargin && model.targetMargin) slice.targetMargin[sample] = model.targetMargin(x);
    if (slice.obstacleMargin && model.obstacle) slice.obstacleMargin[sample] = model.obstacle.margin(x);
    if (slice.value && estimate.value) slice.value[sample] = model.sign * estimate.value(x, time);
    if (slice.controls && estimate.control) {
      estimate.control(x, time, u);
      admit(model.controls, u);
      for (let j = 0; j < u.length; j++) slice.controls[j][sample] = u[j];
    }
  }
  return slice;
}
