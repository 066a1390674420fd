import type { Setting } from '../methods/method';
import type { Chart } from '../methods/solution';
import type { Field, Vector } from '../model/model';
import { isBounded } from '../numerics/axis';

/** How far a made-up box reaches, relative to the largest start. */
const REACH = 2;

function reachOf(points: Vector[]): number {
  const largest = Math.max(0, ...points.map((point) => point.reduce((a, b) => Math.max(a, Math.abs(b)), 0)));
  return REACH * (largest || 1);
}

function stateChart({ model, starts }: Setting): Chart {
  const reach = reachOf(starts);
  return {
    axes: model.states.map((axis) => (isBounded(axis) ? axis : { ...axis, min: -reach, max: reach })),
    project: (x, coordinates) => coordinates.set(x),
    lift: (coordinates, x) => x.set(coordinates),
  };
}

/** The plane of the first start and the lowest sine wave that differs from it, orthonormal in L². */
function fieldChart({ model, starts }: Setting, field: Field): Chart {
  const inner = (a: Vector, b: Vector): number => model.weights.reduce((s, w, i) => s + w * a[i] * b[i], 0);
  const wave = (halfWaves: number): Vector =>
    field.sample((position) =>
      field.space.reduce((product, { nodes }, k) => {
        const share = (position[k] - nodes[0]) / (nodes[nodes.length - 1] - nodes[0]);
        return product * Math.sin((k === 0 ? halfWaves : 1) * Math.PI * share);
      }, 1),
    );
  const candidates = [
    ...starts.slice(0, 1).map((shape) => ({ name: 'amount of the start profile', shape })),
    ...[1, 2, 3].map((k) => ({ name: `amount of sine mode ${k}`, shape: wave(k) })),
  ];
  const basis: typeof candidates = [];
  for (const { name, shape } of candidates) {
    const rest = shape.slice();
    for (const known of basis) {
      const overlap = inner(known.shape, rest);
      known.shape.forEach((entry, i) => (rest[i] -= overlap * entry));
    }
    const norm = Math.sqrt(inner(rest, rest));
    if (basis.length < 2 && norm > Math.max(0.5 * Math.sqrt(inner(shape, shape)), 1e-12)) {
      basis.push({ name, shape: rest.map((entry) => entry / norm) });
    }
  }
  const coordinatesOf = (x: Vector): Vector => Float64Array.from(basis, ({ shape }) => inner(shape, x));
  const reach = reachOf(starts.map(coordinatesOf));
  return {
    axes: basis.map(({ name }) => ({ name, min: -reach, max: reach, periodic: false })),
    project: (x, coordinates) => coordinates.set(coordinatesOf(x)),
    lift(coordinates, x) {
      x.fill(0);
      basis.forEach(({ shape }, k) => shape.forEach((entry, i) => (x[i] += coordinates[k] * entry)));
    },
  };
}

/** Where to draw a solution that brings no coordinates of its own. */
export function defaultChart(setting: Setting): Chart {
  const { field } = setting.model;
  return field ? fieldChart(setting, field) : stateChart(setting);
}
