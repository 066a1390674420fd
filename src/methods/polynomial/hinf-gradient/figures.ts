import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { addScaled, maxNorm, zeros } from '../../../numerics/dense';
import { factorLu, solveLu } from '../../../numerics/lu';
import type { Figure, Series } from '../../figure';
import type { Solver } from '../../method';
import { inputAxes } from '../rest';
import { payoff, type Stepping } from './payoff';
import type { Players } from './players';

const PATH_POINTS = 60;
const SLICE_POINTS = 15;
const NUDGE = 1e-5;

/** States along the path from the first start, spaced by time. */
export interface Sample {
  t: number;
  x: Vector;
  /** The inputs that are best for `exactValue`, if the problem gives it. */
  exact?: Vector;
}

/** Newton's method on the Hamiltonian of the exact V, from the players' own inputs. */
function exactInputs(players: Players, x: Vector): Vector | undefined {
  const { model, table, tabulate } = players;
  const { exactValue, stateCount: n } = model;
  if (!exactValue) return undefined;
  const costate = Array.from(
    x,
    (value, i) =>
      (exactValue(x.with(i, value + NUDGE), 0) - exactValue(x.with(i, value - NUDGE), 0)) / (2 * NUDGE),
  );
  const inputs = players.inputs.slice();
  const width = 1 + n + inputs.length;
  const pull = (at: Vector): Vector => {
    tabulate(x, at, 0, table);
    return at.map((_, c) => [...costate, 1].reduce((sum, p, r) => sum + p * table[r * width + 1 + n + c], 0));
  };
  for (let step = 0; step < (model.traits.controlAffine && model.traits.quadraticInControl ? 2 : 8); step++) {
    const [here, curvature] = [pull(inputs), zeros(inputs.length)];
    inputs.forEach((value, c) =>
      curvature.data.set(
        pull(inputs.with(c, value + NUDGE)).map((there, j) => (there - here[j]) / NUDGE),
        c * inputs.length,
      ),
    );
    addScaled(inputs, -1, solveLu(factorLu(curvature), here));
  }
  return inputs;
}

export function samplePath(players: Players, stepping: Stepping, start: Vector, weights: Vector): Sample[] {
  const path: Sample[] = [];
  payoff(players, stepping, [start], weights, false, (t, x) => {
    if (t >= stepping.time * (path.length / PATH_POINTS) ** 2) path.push({ t, x: x.slice() });
  });
  return path.map(
    (sample) => (players.play(weights, sample.x), { ...sample, exact: exactInputs(players, sample.x) }),
  );
}

/** The largest errors of the control and of the disturbance along a path. */
export function errorsAlong(players: Players, path: Sample[], weights: Vector): [number, number] {
  const errors: [number, number] = [0, 0];
  const m = players.model.controlCount;
  for (const { x, exact } of path) {
    players.play(weights, x);
    const error = players.inputs.map((value, c) => value - exact![c]);
    [error.subarray(0, m), error.subarray(m)].forEach(
      (part, k) => (errors[k] = Math.max(errors[k], maxNorm(part))),
    );
  }
  return errors;
}

export function lawsFigure(players: Players, path: Sample[], weights: Vector): Figure {
  const { states } = players.model;
  const [axis] = states;
  const isLine = states.length === 1 && Number.isFinite(axis.max - axis.min);
  const samples: Sample[] = isLine
    ? Array.from(linspace(axis.min, axis.max, 81), (x) => ({ t: x, x: Float64Array.of(x) }))
    : path;
  const inputs = samples.map(
    ({ x }) => (players.play(weights, x), { own: players.inputs.slice(), exact: exactInputs(players, x) }),
  );
  const x = samples.map(({ t }) => t);
  const series = inputAxes(players.model).flatMap(({ name }, c): Series[] => [
    { name, x, y: inputs.map(({ own }) => own[c]), hue: c },
    ...(path[0].exact
      ? [
          {
            name: `${name} exact`,
            x,
            y: inputs.map(({ exact }) => exact![c]),
            hue: c,
            style: 'dashed' as const,
          },
        ]
      : []),
  ]);
  if (isLine) {
    const visited = [Math.min, Math.max].map((pick) => pick(...path.map((sample) => sample.x[0])));
    const [lower, upper] = [Math.min, Math.max].map((pick) =>
      Array(2).fill(pick(...series.flatMap(({ y }) => Array.from(y).filter(Number.isFinite)))),
    );
    series.push({
      name: 'visited',
      x: visited,
      y: lower,
      band: { lower, upper },
      hue: players.inputs.length,
    });
  }
  return {
    kind: 'lines',
    title: 'The two laws',
    caption: isLine
      ? 'The laws are learnt only on the shaded range, which the path from the first start visits.'
      : 'The inputs along the path from the first start. Off the paths nothing pins the laws down.',
    x: { label: isLine ? axis.name : 't' },
    y: { label: 'input' },
    series,
  };
}

export function historyFigures(costs: number[], errors: [number, number][], isGame: boolean): Figure[] {
  const x = costs.map((_, k) => k);
  const cost: Figure = {
    kind: 'lines',
    title: 'J per iteration',
    caption: isGame
      ? 'One player lowers J and the other raises it, so it need not fall.'
      : 'The cost of the law, as its weights change.',
    x: { label: 'iteration' },
    y: { label: 'J' },
    series: [{ name: 'J', x, y: costs }],
  };
  const error: Figure = {
    kind: 'lines',
    title: 'Error of the laws',
    caption: 'The largest distance from the exact laws along the final path.',
    x: { label: 'iteration' },
    y: { label: 'error', log: true },
    series: ['control', 'disturbance']
      .slice(0, isGame ? 2 : 1)
      .map((name, k) => ({ name, x, y: errors.map((pair) => pair[k]) })),
  };
  return costs.length < 2 ? [] : errors.length ? [cost, error] : [cost];
}

export function* schemeFigure(
  costOn: (stepping: Stepping) => number,
  stepping: Stepping,
  iteration: number,
): Solver<Figure> {
  const accurate: Stepping = { ...stepping, scheme: 'adams', quadrature: 'fourth-order' };
  const reference = costOn({ ...accurate, steps: 16 * stepping.steps });
  const counts = [1, 2, 4].map((factor) => factor * stepping.steps);
  const series: Series[] = [];
  for (const scheme of ['euler', 'adams'] as const) {
    yield { iteration, stage: 'figures' };
    const y = counts.map((steps) => Math.abs(costOn({ ...accurate, scheme, steps }) - reference));
    series.push({ name: scheme === 'euler' ? 'Euler' : 'Adams', x: counts, y });
  }
  return {
    kind: 'lines',
    title: 'Euler against Adams',
    caption: 'The error of J for the final weights, against a run with sixteen times the steps.',
    x: { label: 'steps', log: true },
    y: { label: 'error of J', log: true },
    series,
  };
}

export function* saddleFigure(
  players: Players,
  costAt: (weights: Vector) => number,
  weights: Vector,
  iteration: number,
): Solver<Figure> {
  const chosen = [0, players.controlWeights];
  const reach = 0.25 * (maxNorm(weights.subarray(0, players.model.stateCount)) || 1);
  const [across, up] = chosen.map((k) => linspace(weights[k] - reach, weights[k] + reach, SLICE_POINTS));
  const centre = costAt(weights);
  const values = new Float64Array(SLICE_POINTS ** 2);
  for (const [row, q] of up.entries()) {
    yield { iteration, stage: 'figures' };
    across.forEach(
      (v, k) =>
        (values[row * SLICE_POINTS + k] =
          players.model.sign * (costAt(weights.with(0, v).with(chosen[1], q)) - centre)),
    );
  }
  return {
    kind: 'field',
    title: 'The saddle',
    caption: 'The change of J with the first weight of each player. Neither can gain by moving alone.',
    x: { label: 'first weight of the control', nodes: across.map((v) => v / players.unit) },
    y: { label: 'first weight of the disturbance', nodes: up.map((q) => q / players.unit) },
    label: 'change of J',
    values,
    scale: 'diverging',
  };
}
