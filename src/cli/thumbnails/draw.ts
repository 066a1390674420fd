/** A solved run as a small SVG: its value function under its path, a PDE's field, or else its curves. */
import { bisectRight, extent, quantile, range } from 'd3-array';
import { interpolateViridis, schemeRdBu } from 'd3-scale-chromatic';
import type { Flight } from '../../study/results';
import type { Run } from '../../study/run';
import { indexedPng } from './png';

const [WIDTH, HEIGHT] = [240, 150];
const MARGIN = 12;
/** Few colours read as level lines, and compress well. */
const VALUE_BANDS = range(14).map((k) => interpolateViridis(k / 13));
const FIELD_BANDS = schemeRdBu[11].toReversed();
const NO_VALUE = '#8b929c';
const CURVE_COLOURS = ['#d55e00', '#2b8fd0', '#009e73', '#cc79a7'];
const MOST_POINTS = 120;

type Numbers = ArrayLike<number> & Iterable<number>;

const shareOf = (value: number, [min, max]: number[]): number =>
  max > min ? (value - min) / (max - min) : 0.5;
const finiteRange = (values: Numbers): number[] => extent([...values].filter(Number.isFinite)) as number[];

function columnsOf({ times }: Flight, rows: Float64Array): Float64Array[] {
  const width = rows.length / times.length;
  return range(width).map((i) => times.map((_, k) => rows[k * width + i]));
}

/** For each pixel of an axis, its cell among the nodes and the share of that cell. */
function cellsOf(nodes: Numbers, pixels: number): number[][] {
  return range(pixels).map((pixel) => {
    const place = nodes[0] + ((pixel + 0.5) / pixels) * (nodes[nodes.length - 1] - nodes[0]);
    const cell = Math.max(0, Math.min(nodes.length - 2, bisectRight(nodes, place) - 1));
    return [cell, shareOf(place, [nodes[cell], nodes[cell + 1]])];
  });
}

/** `level` runs from 0 to 1 over the bands. */
function map(
  x: Numbers,
  y: Numbers,
  level: (i: number, j: number) => number,
  bands: readonly string[],
): string {
  const columns = cellsOf(x, WIDTH);
  const rows = cellsOf(y, HEIGHT).map(([j, t]) =>
    columns.map(([i, s]) => {
      const along = (row: number): number => (1 - s) * level(i, row) + s * level(i + 1, row);
      const mixed = (1 - t) * along(j) + t * along(j + 1);
      if (!Number.isFinite(mixed)) return bands.length;
      return Math.max(0, Math.min(bands.length - 1, Math.floor(mixed * bands.length)));
    }),
  );
  const data = indexedPng(rows.toReversed(), [...bands, NO_VALUE]).toString('base64');
  return `<image width="${WIDTH}" height="${HEIGHT}" href="data:image/png;base64,${data}"/>`;
}

/** Path data, with a gap where a periodic coordinate wraps. */
function curve(x: Numbers, y: Numbers, ranges: number[][], margin: number, wraps = false): string {
  const stride = Math.ceil(x.length / (4 * MOST_POINTS));
  let last: number[] | undefined;
  let path = '';
  for (const k of [...range(0, x.length, stride), x.length - 1]) {
    const across = margin + shareOf(x[k], ranges[0]) * (WIDTH - 2 * margin);
    const down = HEIGHT - margin - shareOf(y[k], ranges[1]) * (HEIGHT - 2 * margin);
    const [dx, dy] = last ? [across - last[0], down - last[1]].map(Math.abs) : [Infinity, Infinity];
    if (Number.isNaN(x[k])) last = undefined;
    if (!(Math.hypot(across, down) < 4 * WIDTH) || Math.hypot(dx, dy) < 3) continue;
    const jumps = !last || (wraps && (dx > WIDTH / 2 || dy > HEIGHT / 2));
    path += `${jumps ? 'M' : 'L'}${+across.toFixed(1)} ${+down.toFixed(1)}`;
    last = [across, down];
  }
  return path;
}

const stroke = (path: string, colour: string, width: number): string =>
  `<path d="${path}" stroke="${colour}" stroke-width="${width}"/>`;

function curves(x: Numbers, lines: Numbers[]): string {
  return lines
    .slice(0, CURVE_COLOURS.length)
    .map((y, k) => stroke(curve(x, y, [finiteRange(x), finiteRange(y)], MARGIN), CURVE_COLOURS[k], 3.5))
    .join('');
}

/** A rod against time for as long as it still changes, or a plate when its field is half gone or half grown. */
function fieldPicture({ times }: Flight, profiles: Float64Array, space: Float64Array[]): string {
  const size = profiles.length / times.length;
  const rowAt = (k: number): Float64Array => profiles.subarray(k * size, (k + 1) * size);
  const largest = (values: Float64Array): number => Math.max(...finiteRange(values).map(Math.abs)) || 1;
  const final = rowAt(times.length - 1);
  const left = Array.from(times, (_, k) =>
    Math.max(...rowAt(k).map((value, i) => Math.abs(value - final[i]))),
  );
  const until = (share: number): number =>
    Math.max(
      1,
      left.findLastIndex((gap) => gap > share * Math.max(...left)),
    );
  const [x, y] = space;
  const shown = y ? rowAt(until(0.5)) : profiles;
  const reach = largest(shown);
  // The root brings out the faint parts.
  const level = (value: number): number => 0.5 + (Math.sign(value) * Math.abs(value / reach) ** 0.6) / 2;
  return y
    ? map(x, y, (i, j) => level(shown[j * x.length + i]), FIELD_BANDS)
    : map(times.subarray(0, until(0.04) + 1), x, (k, i) => level(shown[k * size + i]), FIELD_BANDS);
}

/** For a method without a feedback. */
function firstFigure({ solution }: Run): string {
  const figure = solution?.figures?.find(({ kind }) => kind === 'field' || kind === 'lines');
  if (figure?.kind === 'field') {
    const { x, y, values } = figure;
    const levels = finiteRange(values);
    return map(x.nodes, y.nodes, (i, j) => shareOf(values[j * x.nodes.length + i], levels), VALUE_BANDS);
  }
  if (figure?.kind !== 'lines') throw new Error('It has no figure to draw.');
  const columns = (axis: 'x' | 'y'): number[][] =>
    figure.series
      .slice(0, CURVE_COLOURS.length)
      .map((one) => Array.from(one[axis], figure[axis].log ? Math.log10 : Number));
  const [x, y] = [columns('x'), columns('y')];
  const ranges = [finiteRange(x.flat()), finiteRange(y.flat())];
  return x.map((_, k) => stroke(curve(x[k], y[k], ranges, MARGIN), CURVE_COLOURS[k], 3.5)).join('');
}

function picture(run: Run): string {
  if (run.setting.model.template) return firstFigure(run);
  const flight = run.fly(0);
  const { field } = run.setting.model;
  if (field && flight?.profiles)
    return fieldPicture(
      flight,
      flight.profiles,
      field.space.map(({ nodes }) => nodes),
    );
  const { axes } = run.chart();
  const slice = run.plan.method.openLoop
    ? undefined
    : run.slice({
        axes: axes.length > 1 ? [0, 1] : [0],
        time: 0,
        samples: 121,
        withControl: axes.length === 1,
      });
  if (!slice?.value) {
    if (!flight) throw new Error('It has neither a value function nor a path to draw.');
    return curves(flight.times, [
      ...columnsOf(flight, flight.states).slice(0, 3),
      ...columnsOf(flight, flight.controls),
    ]);
  }
  const { value, nodes, controls = [] } = slice;
  if (nodes.length === 1) return curves(nodes[0], [value, ...controls]);
  const finite = value.filter(Number.isFinite);
  const levels = [finiteRange(finite)[0], quantile(finite, 0.97) ?? 1];
  const ground = map(
    nodes[0],
    nodes[1],
    (i, j) => shareOf(value[j * nodes[0].length + i], levels),
    VALUE_BANDS,
  );
  if (!flight) return ground;
  const [x, y] = columnsOf(flight, flight.path);
  const path = curve(
    x,
    y,
    nodes.map(finiteRange),
    0,
    axes.some(({ periodic }) => periodic),
  );
  return ground + stroke(path, '#fff', 5.5) + stroke(path, CURVE_COLOURS[0], 3);
}

export function drawThumbnail(run: Run, stamp: string): string {
  const style = 'fill="none" stroke-linecap="round" stroke-linejoin="round"';
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" data-stamp="${stamp}" ${style}>${picture(run)}</svg>\n`;
}
