/** Each change of the problem: what the adjoint predicts, and the problem really changed by an amount t. */
import type { Vector } from '../../../model/model';
import type { TemplateData } from '../../../model/template-data';
import { linspace } from '../../../numerics/axis';
import { dot } from '../../../numerics/dense';
import { gaussLegendre } from '../../../numerics/gauss';
import { InputError } from '../../../scenario/input-error';
import { type Point, segments, type Site } from './meshes';
import { type Datum, inner, Poisson, slopeOn, valueOn } from './poisson';

const ACROSS = gaussLegendre(4);
const CURVE_PIECES = 120;
const NUDGE = 1e-6;

export interface Base {
  problem: Poisson;
  u: Vector;
  p: Vector;
}

export interface Change {
  name: string;
  /** ∂G/∂t at the state and its adjoint. */
  predicted: number;
  /** The limit of the remainder, where it is not 0. */
  extra?: number;
  /** `base` is the unchanged problem on a mesh with the same nodes as `problem`. */
  by(t: number): { base: Base; problem: Poisson; load: Vector };
}

export function baseOf(problem: Poisson): Base {
  const u = problem.solve(problem.load);
  return { problem, u, p: problem.adjoint(u) };
}

const gradientOf = (f: Datum, at: Point): Point =>
  at.map(
    (value, axis) => (f(...at.with(axis, value + NUDGE)) - f(...at.with(axis, value - NUDGE))) / (2 * NUDGE),
  );

/** `added(t)` is the load that is added, over t. */
function ofSource(name: string, base: Base, added: (t: number) => Vector): Change {
  const { problem, p } = base;
  const by: Change['by'] = (t) => ({
    base,
    problem,
    load: added(t).map((value, k) => problem.load[k] + t * value),
  });
  return { name, predicted: -dot(p, added(0)), by };
}

function ofShape(base: Base, data: TemplateData): Change {
  const { problem, u, p } = base;
  const { mesh } = problem;
  const [source, target] = [data.formula('source'), data.formula('target')];
  const motion = mesh.nodes[0].map((_, axis) => data.formula(`move${axis + 1}`));
  const moves = motion.map((move) =>
    Float64Array.from(mesh.nodes, (node, k) => (mesh.kind === 'radius' && k === 0 ? 0 : move(...node))),
  );
  const predicted = problem.sites.reduce((sum, site) => {
    const { at, weight } = site;
    const [V, DV] = [moves.map((move) => valueOn(site, move)), moves.map((move) => slopeOn(site, move))];
    const divergence = DV.reduce(
      (total, row, axis) => total + row[axis],
      mesh.kind === 'radius' ? (2 * V[0]) / at[0] : 0,
    );
    const [miss, du, dp] = [valueOn(site, u) - target(...at), slopeOn(site, u), slopeOn(site, p)];
    const sheared = DV.reduce(
      (total, row, axis) => total + du[axis] * inner(row, dp) + dp[axis] * inner(row, du),
      0,
    );
    const ofCost = (miss ** 2 * divergence) / 2 - miss * inner(gradientOf(target, at), V);
    const ofLoad = (source(...at) * divergence + inner(gradientOf(source, at), V)) * valueOn(site, p);
    return sum + weight * (ofCost + divergence * inner(du, dp) - sheared - ofLoad);
  }, 0);
  const by: Change['by'] = (t) => {
    const moved = new Poisson(
      { ...mesh, nodes: mesh.nodes.map((node, k) => node.map((value, axis) => value + t * moves[axis][k])) },
      source,
      target,
    );
    return { base, problem: moved, load: moved.load };
  };
  return { name: 'shape', predicted, by };
}

type Patch = (t: number) => [at: Point, weightOverT: number][];

export const curveOf = (data: TemplateData): Point[] => {
  const [x, y] = [data.formula('curve1'), data.formula('curve2')];
  return Array.from(linspace(0, 1, CURVE_PIECES + 1), (s) => [x(s), y(s)]);
};

/** t is the patch's measure across itself: an area or a volume about a point, and a width about a curve or a sphere. */
function patchesOf(data: TemplateData): [name: string, input: string, Patch][] {
  if (data.id === 'ball') {
    const shell = (r: number): number => 4 * Math.PI * r * r;
    return [
      [
        'point',
        'radius',
        (t) =>
          ACROSS.map(({ at, weight }) => [[at * Math.cbrt((3 * t) / (4 * Math.PI))], 3 * at * at * weight]),
      ],
      [
        'sphere',
        'radius',
        (t) =>
          ACROSS.map(({ at, weight }) => [
            [data.number('radius') + (at - 0.5) * t],
            weight * shell(data.number('radius') + (at - 0.5) * t),
          ]),
      ],
    ];
  }
  const [centre, curve] = [[data.number('point1'), data.number('point2')], curveOf(data)];
  const point: Patch = (t) =>
    ACROSS.flatMap(({ at, weight }) =>
      Array.from({ length: 12 }, (_, k): [Point, number] => {
        const [r, angle] = [at * Math.sqrt(t / Math.PI), (Math.PI * (k + 0.5)) / 6];
        return [[centre[0] + r * Math.cos(angle), centre[1] + r * Math.sin(angle)], (2 * at * weight) / 12];
      }),
    );
  const band: Patch = (t) =>
    curve.slice(1).flatMap(([x, y], k) => {
      const [dx, dy] = [x - curve[k][0], y - curve[k][1]];
      const length = Math.hypot(dx, dy);
      return ACROSS.map(({ at, weight }): [Point, number] => {
        const aside = length && ((at - 0.5) * t) / length;
        return [[x - dx / 2 - aside * dy, y - dy / 2 + aside * dx], weight * length];
      });
    });
  return [
    ['point', 'point1', point],
    ['curve', 'curve1', band],
  ];
}

export function changesOf(base: Base, data: TemplateData): Change[] {
  const { problem } = base;
  const change = data.formula('change');
  const added = problem.loadOf(({ at }) => change(...at));
  const patches = patchesOf(data).map(([name, input, patch]) =>
    ofSource(name, base, (t) => {
      const sites = patch(t).map(([at, weight]) => problem.locate(at, weight));
      if (sites.includes(undefined))
        throw InputError.at(
          ['problem', 'inputs', input],
          `The patch about the ${name} leaves the domain. Move it inward.`,
        );
      return problem.loadOf(() => data.number('gamma', 0) - 1, sites as Site[]);
    }),
  );
  return [ofSource('source', base, () => added), ofShape(base, data), ...patches];
}

/** The mesh has nodes at the inclusion's ends. On a fixed mesh the quotient would tend to ∂G/∂t, which is wrong here. */
export function inclusionOf(data: TemplateData): { base: Base; change: Change } {
  const [place, gamma, cells, source, target] = [
    data.number('place'),
    data.number('gamma'),
    data.number('cells'),
    data.formula('source'),
    data.formula('target'),
  ];
  const meshFor = (t: number): ReturnType<typeof segments> =>
    segments('line', [
      ...linspace(0, place - t / 2, Math.ceil(cells * place) + 1),
      ...linspace(place + t / 2, 1, Math.ceil(cells * (1 - place)) + 1),
    ]);
  const base = baseOf(new Poisson(meshFor(1 / cells), source, target));
  const site = base.problem.sites.find(({ at }) => Math.abs(at[0] - place) < 0.25 / cells)!;
  const product = inner(slopeOn(site, base.u), slopeOn(site, base.p));
  const by: Change['by'] = (t) => {
    const problem = new Poisson(meshFor(t), source, target, (x) => (Math.abs(x - place) < t / 2 ? gamma : 1));
    return { base: baseOf(new Poisson(problem.mesh, source, target)), problem, load: problem.load };
  };
  return {
    base,
    change: {
      name: 'inclusion',
      predicted: (gamma - 1) * product,
      extra: (-((gamma - 1) ** 2) / gamma) * product,
      by,
    },
  };
}
