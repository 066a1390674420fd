/** Min–max conjugate gradients on simulated trajectories (Milić, Bemporad, Kasać and Šitum). */
import { admit } from '../../../model/controls';
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import { maxNorm, norm, rowOf, shift, submatrix, zeros } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { solveGameRiccati } from '../../../numerics/riccati/game';
import { eigenvalues } from '../../../numerics/schur';
import { symmetricEigen } from '../../../numerics/symmetric-eigen';
import type { Solver, Task } from '../../method';
import { SolverFailure } from '../../solution';
import { feedbackOf, type PolynomialLaw } from '../law';
import { patienceFor, regionFigures } from '../region';
import { inputAxes, restOf } from '../rest';
import { reporting } from '../../reporting';
import { lawFigure, typesetLine } from '../typeset';
import { errorsAlong, historyFigures, lawsFigure, saddleFigure, samplePath, schemeFigure } from './figures';
import { type HinfOptions, MOST_STEPS } from './options';
import { payoff, type Stepping } from './payoff';
import { Players } from './players';
import {
  conjugateGradients,
  type Game,
  hessianAt,
  newtonFinish,
  type Point,
  pointAt,
  type Search,
} from './saddle';

/** Adams–Bashforth of order 4 is stable up to 0.3, and the gains may yet grow. */
const STEP_TIMES_RATE = 0.1;
const FEWEST_DEFAULT_STEPS = 400;
/** Paths that end further from rest, in units of the start, have not died out. */
const DIED_OUT = 0.02;
const HELD_AWAY = 0.5;
/** A curvature of the wrong sign counts above this share of the largest. */
const WRONG_CURVATURE = 1e-3;
const MOST_REPORTED_WEIGHTS = 30;
const MOST_REGION_STATES = 4;

function unitOf({ model }: Task<HinfOptions>, starts: Vector[], centre: Vector): number {
  const far = Math.max(
    ...starts.map((x) => maxNorm(x.map((value, i) => displacement(model.states[i], centre[i], value)))),
  );
  return far > 0 ? 2 ** Math.round(Math.log2(far)) : 1;
}

function riccatiWeights(players: Players, gain: Matrix): Vector {
  const weights = new Float64Array(players.weightCount);
  for (let c = 0; c < gain.rows; c++) {
    weights.set(
      rowOf(gain, c).map((entry) => -entry * players.unit),
      c * players.basis.length,
    );
  }
  return weights;
}

/** The fastest rate of the closed loop, at rest and at the starts. */
function fastestRate(players: Players, starts: Vector[], weights: Vector): number {
  const n = players.model.stateCount;
  const [here, there] = [0, 1].map(() => new Float64Array(n + 1));
  const rates = [players.rest.state, ...starts].flatMap((x) => {
    const [y, jacobian, nudge] = [Float64Array.of(...x, 0), zeros(n), 1e-6 * players.unit];
    players.rates(weights, y, here);
    for (let i = 0; i < n; i++) {
      players.rates(weights, y.with(i, y[i] + nudge), there);
      rowOf(jacobian, i).set(x.map((_, r) => (there[r] - here[r]) / nudge));
    }
    return eigenvalues(jacobian).map(({ re, im }) => Math.hypot(re, im));
  });
  return Math.max(0, ...rates.filter(Number.isFinite));
}

function steppingOf(
  { options }: Task<HinfOptions>,
  players: Players,
  starts: Vector[],
  weights: Vector,
): Stepping {
  const { scheme, quadrature, time, step } = options;
  const needed = step
    ? time / step
    : Math.max(FEWEST_DEFAULT_STEPS, (time * fastestRate(players, starts, weights)) / STEP_TIMES_RATE);
  if (needed > MOST_STEPS) {
    throw new SolverFailure(
      'The closed loop is too stiff for explicit steps. Try a shorter final time, or fewer nodes.',
    );
  }
  return { scheme, quadrature, time, steps: Math.round(needed) };
}

function isSaddle(hessian: Matrix, controlWeights: number): boolean {
  const others = hessian.rows - controlWeights;
  const curvatures = (first: number, size: number): number[] =>
    size ? symmetricEigen(submatrix(hessian, first, first, size, size)).values : [];
  const [down, up] = [curvatures(0, controlWeights), curvatures(controlWeights, others)];
  const slack = WRONG_CURVATURE * Math.max(...[...down, ...up].map(Math.abs));
  return down.every((value) => value >= -slack) && up.every((value) => value <= slack);
}

export function* solve(task: Task<HinfOptions>): Solver {
  const { model, options } = task;
  const { controlCount: m, disturbances } = model;
  const starts = options.average ? task.starts : task.starts.slice(0, 1);
  if (starts.length === 0)
    throw new SolverFailure('The laws are fitted along paths from the starts. Add a start.');
  const rest = restOf(model);
  const players = new Players(model, rest, options, unitOf(task, starts, rest.state));
  const riccati = solveGameRiccati(
    { ...rest.linear, A: shift(rest.linear.A, -model.horizon.discount / 2) },
    m,
  );
  if (!riccati) {
    throw new SolverFailure(
      disturbances
        ? 'Even near the rest point the game has no value: the disturbance is too cheap, or a mode is out of the control’s reach. Raise its price γ.'
        : 'No linear feedback is optimal near the rest point: a mode is out of the control’s reach, or the cost does not see it. Try a grid method.',
    );
  }
  const { weights: given } = options;
  const linear = riccatiWeights(players, riccati.gain);
  const first =
    given === undefined
      ? linear
      : linear.map((_, k) => (Array.isArray(given) ? given[k] : given) / players.scaleOf(k));
  const stepping = steppingOf(task, players, starts, first);
  const evaluate: Game['evaluate'] = (weights) => payoff(players, stepping, starts, weights, true);
  const game: Game = { evaluate, controlWeights: players.controlWeights, size: 1 };

  let point = pointAt(game, first);
  // Far from rest a linear law may lose the state. A higher gain, and a disturbance at rest, often hold it.
  for (
    let gain = 1;
    given === undefined && gain <= 8 && !(point.left < 1 && !Number.isNaN(point.J));
    gain *= 2
  ) {
    const trial = pointAt(
      game,
      linear.map((weight, k) => (k < players.controlWeights ? gain * weight : 0)),
    );
    if (Number.isNaN(point.J) || trial.left < point.left) point = trial;
  }
  if (Number.isNaN(point.J)) {
    throw new SolverFailure(
      'Under the first weights the state blows up. Try a nearer start, a shorter step, or other weights.',
    );
  }

  const history = [point];
  const lawOf = (weights: Vector): PolynomialLaw => ({
    space: players.space,
    states: model.states,
    centre: rest.state,
    controls: players.polynomials(weights).slice(0, m),
  });
  const resize = (): number => (game.size = Math.abs(point.J - rest.level) || 1);
  function* follow(search: Search, stage: string): Solver<Point> {
    for (let step = search.next(); ; step = search.next()) {
      if (step.done) return step.value;
      if (step.value) history.push((point = step.value));
      resize();
      const estimate = step.value && { control: feedbackOf(lawOf(point.weights)) };
      yield { iteration: history.length - 1, residual: norm(point.gradient), stage, estimate };
    }
  }
  resize();
  yield* follow(conjugateGradients(game, point, options), 'conjugate gradients');
  if (options.newton) {
    // Steps without a line search wander, so Newton takes over from the best of them.
    point = history.reduce((best, other) => (norm(other.gradient) < norm(best.gradient) ? other : best));
    resize();
    yield* follow(newtonFinish(game, point, options.tolerance), 'Newton finish');
  }
  const iterations = history.length - 1;
  const { weights, J, left } = point;
  const residual = norm(point.gradient);

  const warnings: string[] = [];
  if (residual > options.tolerance * game.size) {
    const advice = options.newton ? 'a lower degree, more starts' : 'the Newton finish, more steps';
    warnings.push(
      `The gradient is still ${brief(residual)}, so this is no saddle point yet. Try ${advice}${disturbances ? ', or a higher γ' : ''}.`,
    );
  } else if (
    !isSaddle(
      yield* reporting(hessianAt(game, point), { iteration: iterations, stage: 'curvature' }),
      players.controlWeights,
    )
  ) {
    warnings.push(
      'The gradient vanishes, but a player could still gain by moving. Try other first weights, a lower degree, or a higher γ.',
    );
  }
  const isHeldAway = left > HELD_AWAY && model.horizon.discount === 0;
  const converged = warnings.length === 0 && !isHeldAway;
  if (isHeldAway) {
    warnings.push(
      `At the final time ${brief(options.time)} the state is still far from rest, so these laws do not solve the problem. A control at its bound gives no gradient. Try a longer time, a nearer start or wider bounds.`,
    );
  } else if (left > DIED_OUT)
    warnings.push(`The state has not died out by the final time ${brief(options.time)}. Try a longer one.`);
  if (players.basis.length > model.stateCount) {
    warnings.push(
      'The laws are fitted only along the paths from the starts, and may be poor elsewhere. Add starts where they matter.',
    );
  }

  const law = lawOf(weights);
  const polynomials = players.polynomials(weights);
  const worst = disturbances && feedbackOf({ ...law, controls: polynomials.slice(m) });
  const path = samplePath(players, stepping, starts[0], weights);
  const errors = model.exactValue ? history.map((past) => errorsAlong(players, path, past.weights)) : [];
  const costAt = (at: Vector, how: Stepping = stepping): number => payoff(players, how, starts, at, false).J;
  const typeset = lawFigure(model, law, starts[0]);
  inputAxes(model).forEach(
    ({ name }, c) => c >= m && typeset.lines.push(typesetLine(law, name, polynomials[c], starts[0])),
  );
  const contenders = [
    { name: disturbances ? 'linear H∞' : 'LQR', control: feedbackOf(lawOf(linear)) },
    { name: `degree ${options.degree}`, control: feedbackOf(law) },
  ];
  const patience = patienceFor(task, -Math.max(...riccati.poles.map(({ re }) => re)));
  const hasRegions = model.stateCount <= MOST_REGION_STATES && players.basis.length > model.stateCount;
  const named = Array.from(weights.subarray(0, MOST_REPORTED_WEIGHTS), (weight, k) => [
    k < players.controlWeights ? `v${k + 1}` : `q${k + 1 - players.controlWeights}`,
    weight * players.scaleOf(k),
  ]);
  const [controlError, disturbanceError] = model.exactValue ? errorsAlong(players, path, weights) : [];
  return {
    control: feedbackOf(law),
    disturbance: worst && ((x, _u, t, w) => (worst(x, t, w), admit(disturbances, w))),
    program: async () => (await import('../export')).polynomialProgram(law),
    converged,
    iterations,
    residual,
    warnings,
    metrics: {
      J: model.sign * J,
      step: stepping.time / stepping.steps,
      ...(Number.isFinite(controlError) && { controlError, ...(disturbances && { disturbanceError }) }),
      ...Object.fromEntries(named),
    },
    figures: [
      typeset,
      lawsFigure(players, path, weights),
      ...historyFigures(
        history.map((past) => model.sign * past.J),
        errors,
        disturbances !== undefined,
      ),
      ...(disturbances ? [yield* saddleFigure(players, costAt, weights, iterations)] : []),
      yield* schemeFigure((how) => costAt(weights, how), stepping, iterations),
      ...(hasRegions ? yield* regionFigures(task, rest, contenders, patience, iterations) : []),
    ],
  };
}
