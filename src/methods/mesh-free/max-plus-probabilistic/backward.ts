/** Three ways to go back one step: a frozen control, the paper's regression, and a grid. */
import type { Vector } from '../../../model/model';
import { clamp, linspace } from '../../../numerics/axis';
import { add, addScaled, allFinite, applyMatrix, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { Random } from '../../../numerics/random';
import type { Setting } from '../../method';
import { SolverFailure } from '../../solution';
import { covarianceAt } from './applicability';
import type { ProbabilisticOptions } from './options';
import { type Level, pullBack, quadraticFitter, UpperEnvelope, valueOf } from './quadratics';
import type { Diffusion, Scheme } from './scheme';
import { supportingPieces } from './terminal';

/** Fills `levels` from the end, and yields the step at work. */
export type Sweep = Generator<number, void, void>;

const PROBES = 600;

const overflow = (): SolverFailure =>
  new SolverFailure(
    'The values overflowed. Try more time steps or the "frozen" variant, and leave the order k out.',
  );

/** With several states the box is too roomy to leave the starts to chance. */
const beginsAtStart = ({ model, starts }: Setting, path: number): boolean =>
  model.stateCount > 1 && starts.length > 0 && path % 2 === 0;

/** The points of all paths at each time. The paths share out the reference diffusions. */
function simulate(setting: Setting, { diffusions }: Scheme, count: number, random: Random): Vector[][] {
  const { model, starts } = setting;
  const first = Array.from({ length: count }, (_, path) =>
    beginsAtStart(setting, path)
      ? starts[(path / 2) % starts.length]
      : Float64Array.from(model.states, ({ min, max }) => min + (max - min) * random.uniform()),
  );
  const lots = first.map(() => random.uniform());
  const points = [first];
  for (const group of diffusions) {
    const moved = points.at(-1)!.map((x, path) => {
      const diffusion = group[Math.floor(lots[path] * group.length)];
      const next = new Float64Array(x.length);
      applyMatrix(
        diffusion.kick,
        x.map(() => random.normal()),
        next,
      );
      addScaled(next, 1, diffusion.meanFrom(x));
      return next;
    });
    points.push(moved);
  }
  return points;
}

/** The quadratic that is largest after each value of the noise. */
function winnersFrom(diffusion: Diffusion, x: Vector, next: UpperEnvelope): Matrix[] {
  const winners: Matrix[] = [];
  diffusion.read(x, (point) => {
    const value = next.at(point);
    winners.push(next.members[next.winner]);
    return value;
  });
  return winners;
}

/** With mode, control and winners fixed, T is exactly quadratic. It touches T(v) at x, and lies below it elsewhere. */
function frozenQuadratic(scheme: Scheme, k: number, x: Vector, next: UpperEnvelope): Matrix {
  const n = x.length;
  const { diffusion, operator, winners } = scheme.diffusions[k]
    .flatMap((each) => {
      const found = winnersFrom(each, x, next);
      return each.choices.map((choice) => ({
        diffusion: each,
        operator: choice.operator,
        winners: found,
        value: choice.operator.best(x, each.values),
      }));
    })
    .reduce((a, b) => (b.value > a.value ? b : a));
  const { weights, payoff } = operator.frozen();
  const mean = zeros(n + 1);
  winners.forEach((Z, w) => {
    const shift = diffusion.shifts[w];
    for (let i = 0; i < n; i++) {
      let slope = Z.data[i * (n + 1) + n];
      for (let j = 0; j < n; j++) {
        slope += Z.data[i * (n + 1) + j] * shift[j];
        mean.data[i * (n + 1) + j] += weights[w] * Z.data[i * (n + 1) + j];
      }
      mean.data[n * (n + 1) + i] = mean.data[i * (n + 1) + n] += weights[w] * slope;
    }
    mean.data[n * (n + 2)] += weights[w] * valueOf(Z, shift);
  });
  return add(pullBack(mean, diffusion.map), payoff);
}

/** Steps 2a to 2c of the paper's Algorithm 1. */
function fittedQuadratic(
  scheme: Scheme,
  k: number,
  x: Vector,
  next: UpperEnvelope,
  points: Vector[],
  fit: (values: Vector) => Matrix,
): Matrix {
  return scheme.diffusions[k]
    .flatMap((diffusion) => {
      const winners = winnersFrom(diffusion, x, next);
      const targets = diffusion.choices.map(() => new Float64Array(points.length));
      points.forEach((point, row) => {
        const values = diffusion.read(point, (moved, w) => valueOf(winners[w], moved));
        diffusion.choices.forEach(
          ({ operator }, mode) => (targets[mode][row] = operator.best(point, values)),
        );
      });
      return targets.map(fit);
    })
    .reduce((a, b) => (valueOf(b, x) > valueOf(a, x) ? b : a));
}

export function* sweepEnvelopes(
  setting: Setting,
  scheme: Scheme,
  options: ProbabilisticOptions,
  levels: Level[],
): Sweep {
  const { model, seed } = setting;
  const random = new Random(seed, 2);
  const points = simulate(setting, scheme, options.paths, random);
  const ends = points[options.steps];
  const probes = Array.from({ length: PROBES }, (_, k) =>
    ends[k % ends.length].map(
      (value, i) => value + ((model.states[i].max - model.states[i].min) * random.normal()) / (1 + (k % 8)),
    ),
  );
  let next = new UpperEnvelope(
    scheme.pieces ?? supportingPieces(model, ends, [...ends.slice(0, PROBES), ...probes]),
  );
  levels[options.steps] = next;
  for (let k = options.steps - 1; k >= 0; k--) {
    const chosen = points[k]
      .flatMap((x, path) => (beginsAtStart(setting, path) ? [] : [{ x, lot: random.uniform() }]))
      .toSorted((a, b) => a.lot - b.lot)
      .slice(0, options.regressionPoints)
      .map(({ x }) => x);
    const fit = options.variant === 'regression' ? quadraticFitter(chosen) : undefined;
    const members: Matrix[] = [];
    for (const x of points[k]) {
      const Z = fit ? fittedQuadratic(scheme, k, x, next, chosen, fit) : frozenQuadratic(scheme, k, x, next);
      if (!allFinite(Z.data)) throw overflow();
      if (members.push(Z) % 16 === 1) yield k;
    }
    levels[k] = next = new UpperEnvelope(members);
  }
}

/** Linear between its nodes, and constant beyond them. */
function tabulated(nodes: Vector, values: Vector): Level {
  const last = nodes.length - 1;
  const density = last / (nodes[last] - nodes[0]);
  return {
    at(x) {
      const place = clamp((x[0] - nodes[0]) * density, 0, last);
      const left = Math.min(last - 1, Math.floor(place));
      return values[left] + (place - left) * (values[left + 1] - values[left]);
    },
  };
}

export function* sweepGrid(scheme: Scheme, count: number, levels: Level[]): Sweep {
  const { model, modes, diffusions } = scheme;
  const [{ min, max }] = model.states;
  const variance = Math.max(...modes.map(({ control }) => covarianceAt(model, control).data[0]));
  const margin = Math.max(1.5 * (max - min), 6 * Math.sqrt(variance * model.horizon.time));
  const nodes = linspace(min - margin, max + margin, count);
  const x = new Float64Array(1);
  for (let k = diffusions.length; k >= 0; k--) {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      x[0] = nodes[i];
      values[i] =
        k === diffusions.length
          ? -model.terminalCost(x, model.horizon.time)
          : scheme.decide(k, x, levels[k + 1]).value;
      if (i % 4096 === 0) yield k;
    }
    if (!allFinite(values)) throw overflow();
    levels[k] = tabulated(nodes, values);
  }
}
