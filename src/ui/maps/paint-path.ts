import { type Axis, displacement } from '../../numerics/axis';
import { type Frame, toPixelX, toPixelY } from '../plot/frame';
import type { Pen } from '../plot/layer';
import { crossesSeam } from '../plot/samples';

/** A path in the plane of two axes. */
export interface PlanePath {
  x: Float64Array;
  y: Float64Array;
  axes: readonly [Axis, Axis];
}

/** In ems along the path. */
const ARROW = { first: 2.5, spacing: 9, size: 0.42 };
const MOST_ARROWS = 8;
/** A canvas drops lines whose ends lie absurdly far out, as those of a diverging path do. */
const FAR = 1e5;

type Segment = [x0: number, y0: number, x1: number, y1: number];

/** In pixels. A step across a periodic seam gives two segments: one out of the frame and one into it. */
function segmentsOf({ x, y, axes: [across, up] }: PlanePath, frame: Frame): Segment[] {
  const segments: Segment[] = [];
  function add(x0: number, y0: number, x1: number, y1: number): void {
    const segment: Segment = [
      toPixelX(frame, x0),
      toPixelY(frame, y0),
      toPixelX(frame, x1),
      toPixelY(frame, y1),
    ];
    if (segment.every((pixel) => Math.abs(pixel) < FAR)) segments.push(segment);
  }
  for (let k = 1; k < x.length; k++) {
    const [dx, dy] = [displacement(across, x[k - 1], x[k]), displacement(up, y[k - 1], y[k])];
    if (crossesSeam(across, x[k - 1], x[k]) || crossesSeam(up, y[k - 1], y[k])) {
      add(x[k - 1], y[k - 1], x[k - 1] + dx, y[k - 1] + dy);
      add(x[k] - dx, y[k] - dy, x[k], y[k]);
    } else add(x[k - 1], y[k - 1], x[k], y[k]);
  }
  return segments;
}

function traceArrowheads(heads: Pen, segments: Segment[], em: number): void {
  heads.beginPath();
  let untilNext = ARROW.first * em;
  let count = 0;
  for (const [x0, y0, x1, y1] of segments) {
    const length = Math.hypot(x1 - x0, y1 - y0);
    untilNext -= length;
    if (untilNext > 0) continue;
    const [dx, dy] = [x1 - x0, y1 - y0].map((step) => (step / length) * ARROW.size * em);
    heads.moveTo(x1 + dx, y1 + dy);
    heads.lineTo(x1 - dx - 0.75 * dy, y1 - dy + 0.75 * dx);
    heads.lineTo(x1 - dx + 0.75 * dy, y1 - dy - 0.75 * dx);
    heads.closePath();
    untilNext = ARROW.spacing * em;
    if (++count === MOST_ARROWS) break;
  }
}

function traceCurve(curve: Pen, segments: Segment[]): void {
  curve.beginPath();
  segments.forEach(([x0, y0, x1, y1], k) => {
    if (k === 0 || segments[k - 1][2] !== x0 || segments[k - 1][3] !== y0) curve.moveTo(x0, y0);
    curve.lineTo(x1, y1);
  });
}

export interface PathStyle {
  colour: string;
  /** An outline that lifts the path off a coloured map. */
  halo?: string;
  /** In ems. */
  width: number;
  arrows?: boolean;
}

export function paintPath(context: Pen, frame: Frame, path: PlanePath, style: PathStyle): void {
  const segments = segmentsOf(path, frame);
  const pointed = style.arrows ? segments : [];
  if (style.halo) {
    context.strokeStyle = style.halo;
    context.lineWidth = 2;
    traceArrowheads(context, pointed, frame.em);
    context.stroke();
  }
  traceCurve(context, segments);
  if (style.halo) {
    context.lineWidth = style.width * frame.em + 2;
    context.stroke();
  }
  context.strokeStyle = context.fillStyle = style.colour;
  context.lineWidth = style.width * frame.em;
  context.stroke();
  traceArrowheads(context, pointed, frame.em);
  context.fill();
}

export function paintDot(
  context: Pen,
  x: number,
  y: number,
  radius: number,
  fill: string,
  rim: string,
): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = fill;
  context.fill();
  context.lineWidth = 1.5;
  context.strokeStyle = rim;
  context.stroke();
}
