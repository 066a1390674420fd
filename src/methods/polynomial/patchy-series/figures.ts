import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import type { FieldFigure, Figure, LinesFigure, Series as Line } from '../../figure';
import type { Setting } from '../../method';
import { functionOf } from '../law';
import { type Series, truncated } from '../series';
import { unwrapped } from './layout';
import type { Quilt } from './quilt';
import type { Rings } from './rings';

const MOST_RINGS_DRAWN = 16;
const MOST_FACES_DRAWN = 3000;
const MAP_NODES = 101;
const MOST_PATH_STEPS = 1000;
/** The page's axes and the line of sight, for a view of three states from above and aside. */
const VIEW = [
  [0.866, -0.5, 0],
  [0.25, 0.433, 0.866],
  [-0.433, -0.75, 0.5],
];

const seen = (x: Vector, axis: number): number =>
  x.length === 2 ? x[axis] : x.reduce((sum, value, i) => sum + value * VIEW[axis][i], 0);

function lineThrough(name: string, strokes: Vector[][], hue: number): Line {
  const along = (axis: number): number[] =>
    strokes.flatMap((points) => [...points.map((x) => seen(x, axis)), NaN]);
  return { name, x: along(0), y: along(1), hue };
}

/** In the plane: some rings, and the sides of their patches. In space: the near side of the outermost level. */
function outlines({ rings, core }: Rings): Vector[][] {
  if (core.centre.length === 2) {
    const stride = Math.ceil(rings.length / MOST_RINGS_DRAWN);
    const sideStride = Math.ceil((rings.at(-1)?.tiles.length ?? 0) / 60);
    const hasSides = rings.length * (rings.at(-1)?.tiles.length ?? 0) < 4 * MOST_FACES_DRAWN * sideStride;
    return rings.flatMap(({ tiles }, r) => [
      ...((rings.length - 1 - r) % stride === 0 ? tiles.map(({ outer }) => outer) : []),
      ...(hasSides ? tiles.map(({ inner, outer }) => [inner[0], outer[0]]) : []),
    ]);
  }
  return (rings.at(-1)?.tiles ?? [])
    .filter(({ value }) => seen(value.subarray(1, 4), 2) > 0)
    .slice(0, MOST_FACES_DRAWN)
    .map(({ outer }) => [...outer, outer[0]]);
}

function pathFrom(model: Model, { rings, control, value }: Quilt, start: Vector): Vector[] {
  const path = [unwrapped(model, rings.core.centre, start)];
  const u = new Float64Array(model.controlCount);
  while (path.length < MOST_PATH_STEPS && !Number.isNaN(value(path.at(-1)!))) {
    control(path.at(-1)!, 0, u);
    path.push(rings.patches.stage.at(path.at(-1)!, u).next);
  }
  return path;
}

export function ringsFigure({ model, starts }: Setting, rings: Rings, quilt?: Quilt): LinesFigure {
  const names = model.states.map(({ name }) => name);
  const isPlane = names.length === 2;
  const paths = quilt ? starts.slice(0, 8).map((start) => pathFrom(model, quilt, start)) : [];
  return {
    kind: 'lines',
    title: isPlane ? 'The patches' : 'The outermost level surface',
    caption: isPlane
      ? `${rings.count} patches in ${rings.rings.length} rings, which are level sets of V. The sides of the patches follow the closed loop. V is valid inside the last ring.`
      : `The near side of the last of ${rings.rings.length} level surfaces of V, seen from above and aside. V is valid inside it.`,
    x: { label: isPlane ? names[0] : `0.87 ${names[0]} − 0.5 ${names[1]}` },
    y: { label: isPlane ? names[1] : `0.87 ${names[2]} + 0.43 ${names[1]} + 0.25 ${names[0]}` },
    series: [
      { ...lineThrough('patches', outlines(rings), 0), style: 'thin' },
      ...(paths.length > 0 ? [lineThrough('closed loop', paths, 1)] : []),
    ],
  };
}

/** The least and the largest value of a state on the last ring. */
function extentOf({ rings }: Rings, axis: number): [number, number] {
  const values = rings.at(-1)!.tiles.flatMap(({ outer }) => outer.map((corner) => corner[axis]));
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function errorMap({ states, exactValue }: Model, quilt: Quilt): FieldFigure {
  const [x, y] = [0, 1].map((axis) => ({
    label: states[axis].name,
    nodes: linspace(...extentOf(quilt.rings, axis), MAP_NODES),
  }));
  const values = Float64Array.from({ length: MAP_NODES ** 2 }, (_, k) => {
    const state = quilt.rings.core.centre
      .with(0, x.nodes[k % MAP_NODES])
      .with(1, y.nodes[Math.floor(k / MAP_NODES)]);
    const value = quilt.value(state);
    if (Number.isNaN(value)) return NaN;
    const { patch } = quilt.locate(state);
    const error = exactValue ? Math.abs(value - exactValue(state, 0)) : 'rho' in patch ? patch.rho : NaN;
    return Math.log10(Math.max(error, 1e-14));
  });
  const where = states.length > 2 ? ` ${states[2].name} is at rest.` : '';
  return {
    kind: 'field',
    title: exactValue ? 'The true error of the patches' : 'The residual of the patches',
    caption: exactValue
      ? `The distance from the exact V, which the patches inherit from ring to ring.${where}`
      : `ρ compares a patch with the one that it came from, so it misses inherited error.${where}`,
    x,
    y,
    label: exactValue ? 'log₁₀ error' : 'log₁₀ ρ',
    values,
  };
}

function sliceFigure({ states, exactValue, sign }: Model, series: Series, quilt: Quilt): LinesFigure {
  const x = linspace(...extentOf(quilt.rings, 0), 201);
  const along = (value: (x: Vector) => number): Vector =>
    x.map((first) => value(series.centre.with(0, first)));
  const patchy = along(quilt.value);
  // A series that runs away would flatten the other lines.
  const top = 1.5 * patchy.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
  const line = (name: string, y: Vector, style?: Line['style']): Line => ({
    name,
    x,
    y: y.map((value, k) => (Math.abs(value) <= top && !Number.isNaN(patchy[k]) ? sign * value : NaN)),
    style,
  });
  return {
    kind: 'lines',
    title: 'Patches against one series',
    caption: `V along ${states[0].name}, with the other states at rest.`,
    x: { label: states[0].name },
    y: { label: 'V' },
    series: [
      line('patches', patchy),
      line('one series', along(functionOf(series, series.value))),
      line('LQR', along(functionOf(series, truncated(series, 2).value)), 'dashed'),
      ...(exactValue
        ? [
            line(
              'exact',
              along((state) => exactValue(state, 0)),
              'dashed',
            ),
          ]
        : []),
    ],
  };
}

export function degreeFigure(degrees: number[], residuals: number[]): LinesFigure {
  return {
    kind: 'lines',
    title: 'ρ against the degree',
    caption: 'The largest relative residual on the same rings. A degree whose rings broke down is left out.',
    x: { label: 'degree of V' },
    y: { label: 'ρ', log: true },
    series: [{ name: 'ρ', x: degrees, y: residuals }],
  };
}

export const figuresOf = (setting: Setting, series: Series, quilt: Quilt): Figure[] => [
  ringsFigure(setting, quilt.rings, quilt),
  errorMap(setting.model, quilt),
  sliceFigure(setting.model, series, quilt),
];
