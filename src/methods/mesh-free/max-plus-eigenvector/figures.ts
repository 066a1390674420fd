import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { norm } from '../../../numerics/dense';
import type { FieldFigure, Figure, Series } from '../../figure';

import type { Envelope } from './basis';
import { type Cell, type Corner, edgeBetween, tessellate } from './cells';
import type { Hamiltonian } from './hamiltonian';

export interface Round {
  envelope: Envelope;
  size: number;
  radius: number;
}

export interface Story {
  hamiltonian: Hamiltonian;
  /** The residual's bound was not given, and shrinks. */
  isAutomatic: boolean;
  ball: Corner[];
  rounds: Round[];
  /** Of the last round. */
  cells: Cell[];
  /** The paths of the newest centres. */
  moves: Vector[][];
  grids: { size: number; radius: number }[];
}

const PIXELS = 91;
const MOST_FRAMES = 21;

/** Displacements as broken lines on the first two axes. */
function strokes({ rest }: Hamiltonian, lines: Vector[][]): Pick<Series, 'x' | 'y'> {
  const along = (axis: number): number[] =>
    lines.flatMap((line) => [...line.map((x) => x[axis] + rest.state[axis]), NaN]);
  return { x: along(0).map((value) => (Number.isNaN(value) ? rest.state[0] : value)), y: along(1) };
}

/** The edges on the rim of the ball, or those between cells. */
const edgesOf = (cells: Cell[], outer: boolean): Vector[][] =>
  cells.flatMap(({ corners }) =>
    corners.flatMap((a, k) =>
      corners.slice(0, k).flatMap((b) => {
        const shared = edgeBetween(a, b);
        return shared && shared.every((face) => face >= 0) === outer ? [[a.at, b.at]] : [];
      }),
    ),
  );

function planeFigures({ hamiltonian, cells, rounds, moves }: Story): Figure[] {
  const { states } = hamiltonian.model;
  if (states.length < 2) return [];
  const axes = { x: { label: states[0].name }, y: { label: states[1].name } };
  const centres: Figure = {
    kind: 'lines',
    title: 'Centres',
    caption: 'A centre lies at x − M⁻¹∇W(x), and so not in the cell on which its function is the largest.',
    ...axes,
    series: [
      {
        name: 'centres',
        style: 'points',
        ...strokes(hamiltonian, [rounds.at(-1)!.envelope.pieces.map(({ centre }) => centre)]),
      },
      ...(moves.length > 0 ? [{ name: 'paths of the newest', hue: 2, ...strokes(hamiltonian, moves) }] : []),
    ],
  };
  if (states.length > 2) return [centres];
  return [
    {
      kind: 'lines',
      title: 'Cells',
      caption:
        'Each basis function is the largest on one convex cell. The two cells with the worst corners get a new neighbour.',
      ...axes,
      series: [
        { name: 'cell edges', style: 'thin', ...strokes(hamiltonian, edgesOf(cells, false)) },
        { name: 'radius r*', ...strokes(hamiltonian, edgesOf(cells, true)) },
      ],
    },
    centres,
  ];
}

function growthFigure({ rounds, grids, isAutomatic }: Story): Figure {
  const series = (list: Story['grids']): Pick<Series, 'x' | 'y'> => ({
    x: list.map(({ size }) => size),
    y: list.map(({ radius }) => radius),
  });
  return {
    kind: 'lines',
    title: 'Reach of the basis',
    caption: `The radius r* within which the HJB residual keeps to its bound.${isAutomatic ? ' It drops each time the bound is tightened.' : ''}`,
    x: { label: 'basis functions' },
    y: { label: 'r*' },
    series: [
      { name: 'adaptive', ...series(rounds) },
      ...(grids.length > 0 ? [{ name: 'grids on the box', style: 'points' as const, ...series(grids) }] : []),
    ],
  };
}

export const liveFigures = (story: Story): Figure[] => [
  ...planeFigures(story),
  ...(story.rounds.length > 1 ? [growthFigure(story)] : []),
];

function mapFigures({ hamiltonian, rounds, ball }: Story, duration: number): FieldFigure[] {
  const { model, rest } = hamiltonian;
  if (model.stateCount < 2) return [];
  const last = rounds.at(-1)!;
  const reach = Math.max(...rounds.map(({ radius }) => radius));
  const offsets = linspace(-reach, reach, PIXELS);
  const [x, y] = [0, 1].map((i) => ({
    label: model.states[i].name,
    nodes: offsets.map((offset) => offset + rest.state[i]),
  }));
  const within = (radius: number, read: (x: Vector) => number): Vector => {
    const point = new Float64Array(model.stateCount);
    return Float64Array.from({ length: PIXELS ** 2 }, (_, k) => {
      point[0] = offsets[k % PIXELS];
      point[1] = offsets[Math.floor(k / PIXELS)];
      return norm(point) <= radius ? read(point) : NaN;
    });
  };
  const shown = Array.from(linspace(0, rounds.length - 1, Math.min(MOST_FRAMES, rounds.length)), Math.round);
  const maps = shown.map((k) => within(rounds[k].radius, (point) => rounds[k].envelope.active(point).serial));
  const outline = ({ envelope, radius }: Round): number[] => {
    const cells = tessellate(envelope, ball, radius);
    return [...edgesOf(cells, false), ...edgesOf(cells, true)].flatMap((edge) => [
      ...edge.flatMap((end) => [end[0] + rest.state[0], end[1] + rest.state[1]]),
      NaN,
      NaN,
    ]);
  };
  const frames = {
    times: Array.from(linspace(0, duration, shown.length)),
    labels: shown.map((k) => `round ${k}`),
    values: maps,
  };
  return [
    {
      kind: 'field',
      title: 'The cells, round by round',
      caption: 'The number of the largest basis function, in the order of adding, within the radius r*.',
      x,
      y,
      label: 'function',
      values: maps.at(-1)!,
      ...(shown.length > 1 && { frames }),
      ...(model.stateCount === 2 && { strokes: shown.map((k) => outline(rounds[k])) }),
    },
    {
      kind: 'field',
      title: 'Residual of the envelope',
      caption:
        'The Hamiltonian at the gradient of the envelope, within r*. It is 0 for the true value function.',
      x,
      y,
      label: 'residual',
      scale: 'diverging',
      values: within(last.radius, (point) => hamiltonian.at(point, last.envelope.gradient(point))),
    },
  ];
}

function sliceFigure({ hamiltonian: { model, rest }, rounds }: Story, earned: (x: Vector) => number): Figure {
  const { envelope, radius } = rounds.at(-1)!;
  const curve = (count: number, payoff: (x: Vector) => number): Pick<Series, 'x' | 'y'> => {
    const offsets = linspace(-1.3 * radius, 1.3 * radius, count);
    return {
      x: offsets.map((offset) => offset + rest.state[0]),
      y: offsets.map((offset) => -model.sign * payoff(rest.state.map((_, i) => (i === 0 ? offset : 0)))),
    };
  };
  const { exactValue } = model;
  const exact =
    exactValue &&
    curve(
      81,
      (x) =>
        -exactValue(
          x.map((value, i) => value + rest.state[i]),
          0,
        ),
    );
  return {
    kind: 'lines',
    title: 'The envelope along the first axis',
    caption: `The envelope approaches the value function from ${model.sign < 0 ? 'below' : 'above'}; its feedback does better than it promises.`,
    x: { label: model.states[0].name },
    y: { label: 'V' },
    series: [
      { name: 'envelope', ...curve(201, (x) => envelope.value(x)) },
      { name: 'flown with its feedback', style: 'points', ...curve(15, earned) },
      ...(exact ? [{ name: 'exact', style: 'dashed' as const, ...exact }] : []),
    ],
  };
}

export const finalFigures = (story: Story, duration: number, earned: (x: Vector) => number): Figure[] => [
  ...liveFigures(story),
  ...mapFigures(story, duration),
  sliceFigure(story, earned),
];
