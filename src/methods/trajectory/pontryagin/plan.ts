/** A path of a transcription as a function of time, and the feedback that holds the real system on it. */
import type { Vector } from '../../../model/model';
import { clamp, displacement } from '../../../numerics/axis';
import { fromBlocks, rowOf, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { controlWithin } from '../interval';
import { addCongruent, eliminate, isLarge, type Pausing } from '../sweep';
import type { Path, Transcription } from '../transcription';
import { type Curve, type Law, segmentAt } from './route';

/** The weight of the control against the state in the tracking regulator, both in their own scales. */
const TRACKING_EFFORT = 0.3;
const SAMPLES = 8;

/** The gains of a time-varying regulator about the path at which the problem was last linearised. */
export function* trackingGains({
  model,
  layout,
  intervals,
  jacobians,
  scales,
}: Transcription): Pausing<Matrix[]> {
  const { stateCount: n, controlCount: m } = model;
  const sizes = Float64Array.of(...scales.states, ...scales.controls);
  const weights = sizes.map((size, i) => (i < n ? 1 / n : TRACKING_EFFORT / m) / size ** 2);
  const diagonal = (size: number, factor: number): Matrix => {
    const M = zeros(size);
    for (let i = 0; i < size; i++) M.data[i * (size + 1)] = factor * weights[i];
    return M;
  };
  const [lower, upper] = [-Infinity, Infinity].map((bound) => new Float64Array(m).fill(bound));
  const gains: Matrix[] = [];
  let P = diagonal(n, intervals.at(-1)!.from / 4);
  for (let k = intervals.length - 1; k >= 0; k--) {
    // The correction is the same all across the interval.
    const G = zeros(n, n + m);
    for (let i = 0; i < n; i++) {
      const row = rowOf(jacobians[k], i);
      G.data.set(row.subarray(0, n), i * G.cols);
      row
        .subarray(n + Number(layout.freeTime))
        .forEach((value, j) => (G.data[i * G.cols + n + (j % m)] += value));
    }
    const H = diagonal(n + m, intervals[k].length);
    addCongruent(H, G, P);
    const stage = eliminate(H, new Float64Array(n + m), lower, upper);
    gains[k] = stage?.gain ?? zeros(m, n);
    P = stage?.P ?? diagonal(n, intervals[k].length);
    if (isLarge(model)) yield;
  }
  return gains;
}

/** The line through the curve's control that fits an interval best, within the bounds. */
function inputOn(
  { model, layout, lower, upper }: Transcription,
  curve: Curve,
  from: number,
  length: number,
): Vector {
  const first = curve.controlAt(layout.sloped ? from + length / 2 : from);
  if (!layout.sloped) return first.slice();
  const m = first.length;
  const v = Float64Array.of(...first, ...first);
  for (let s = 0; s < SAMPLES; s++) {
    const offset = (s + 0.5) / SAMPLES - 0.5;
    const lever = (6 * offset) / (1 - SAMPLES ** -2);
    curve.controlAt(from + (offset + 0.5) * length).forEach((value, j) => {
      const part = displacement(model.controls.axes[j], first[j], value) / SAMPLES;
      v[j] += part * (1 - lever);
      v[m + j] += part * (1 + lever);
    });
  }
  return v.map((value, j) => clamp(value, lower[j], upper[j]));
}

/** A path of the transcription that keeps near the curve, even where the system is unstable. */
export function* pathAlong(problem: Transcription, curve: Curve, barrierLevel = 0): Pausing<Path> {
  const { intervals, layout, model } = problem;
  const zAt = (t: number): Vector => Float64Array.of(...curve.stateAt(t), ...(layout.freeTime ? [0] : []));
  const states = intervals.map(({ from }) => zAt(from));
  const fitted = intervals.map(({ from, length }) => inputOn(problem, curve, from, length));
  const inputs = barrierLevel ? problem.enterInterior(fitted, barrierLevel) : fitted;
  for (const [k, interval] of intervals.entries()) {
    interval.advance(states[k], inputs[k], states[k].slice());
    problem.linearise(k);
    if (isLarge(model)) yield;
  }
  const change = new Float64Array(inputs[0].length);
  const corrections = (yield* trackingGains(problem)).map((gain) => {
    const row = [gain, zeros(gain.rows, Number(layout.freeTime))];
    return { change, gain: fromBlocks(layout.sloped ? [row, row] : [row]) };
  });
  const [tracked, replayed] = [corrections, undefined].map((used) =>
    problem.follow(states[0], { states, inputs }, used),
  );
  return problem.merit(replayed) < problem.merit(tracked) ? replayed : tracked;
}

export function curveOf(problem: Transcription, { states, inputs }: Path): Curve {
  const { intervals, layout, model } = problem;
  const pieces = intervals.map((interval, k) => {
    interval.advance(states[k], inputs[k], states[k].slice());
    const last = interval.nodes.length - 1;
    const [from, length] = [interval.timeOf(0), interval.timeOf(last) - interval.timeOf(0)];
    const nodes = interval.nodes.map((node) => node.slice());
    const slopes = [0, 1].map((side) => {
      const [u, rate] = [new Float64Array(model.controlCount), new Float64Array(model.stateCount)];
      controlWithin(inputs[k], side, u);
      layout.plant.rate(nodes[side * last], u, from + side * length, rate);
      return rate.map((value, i) => (Number.isFinite(value) ? value * length : nodes[last][i] - nodes[0][i]));
    });
    return { from, length, nodes, slopes };
  });
  const times = [...pieces.map(({ from }) => from), pieces.at(-1)!.from + pieces.at(-1)!.length];
  const stiff = layout.rule.tableau.diagonal > 0;
  const place = (t: number): [number, number] => {
    const k = segmentAt(times, t);
    return [k, clamp((t - times[k]) / pieces[k].length, 0, 1)];
  };
  return {
    times,
    ending: problem.ending,
    stateAt(t) {
      const [k, s] = place(t);
      const {
        nodes: [a, b, c],
        slopes,
      } = pieces[k];
      if (model.discrete) return s < 1 ? a : b;
      // A parabola through the nodes, bent to the slopes at both ends unless stiffness makes those unreliable.
      const bump = stiff ? 0 : 2 * s * (s - 0.5) * (s - 1);
      return a.map((_, i) => {
        const [rise, bend] = [c[i] - a[i], 4 * b[i] - 2 * (a[i] + c[i])];
        const defects = (1 - s) * (slopes[0][i] - rise - bend) + s * (slopes[1][i] - rise + bend);
        return a[i] + s * rise + s * (1 - s) * bend + bump * defects;
      });
    },
    controlAt(t) {
      const [k, s] = place(t);
      const u = new Float64Array(model.controlCount);
      controlWithin(inputs[k], s, u);
      return u;
    },
  };
}

/** Replaying a control is not enough where the system is unstable: rounding alone would carry it off the path. */
export function trackerOf(
  { states }: Transcription['model'],
  curve: Curve,
  gains: Matrix[],
  afterwards?: Law['control'],
): Law['control'] {
  const end = curve.times[curve.times.length - 1];
  return (x, t, u) => {
    if (t >= end && afterwards) return afterwards(x, t, u);
    u.set(curve.controlAt(t));
    if (t > end) return;
    const planned = curve.stateAt(t);
    const { data, cols } = gains[segmentAt(curve.times, t)];
    for (let i = 0; i < cols; i++) {
      const deviation = displacement(states[i], planned[i], x[i]);
      for (let j = 0; j < u.length; j++) u[j] += data[j * cols + i] * deviation;
    }
  };
}
