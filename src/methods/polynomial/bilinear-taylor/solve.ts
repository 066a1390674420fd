import type { Feedback } from '../../../model/closed-loop';
import { brief } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import {
  addScaled,
  applyTransposed,
  dot,
  identity,
  multiply,
  rowsOf,
  scale,
  transpose,
} from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import type { Solver, Task } from '../../method';
import { singularValueFigure } from '../../reduction/figures';
import { Subspace } from '../../reduction/subspace';
import type { Chart } from '../../solution';
import { polynomialCaveats } from '../applicability';
import { degreesInUse, functionOf, lastTerms, type PolynomialLaw } from '../law';
import { patienceFor, regionFigures } from '../region';
import { reporting } from '../../reporting';
import { lawFigure } from '../typeset';
import { Balance } from './balance';
import { compare, type Trial } from './comparison';
import { clockOf, ReducedFeedback, reducedLoop } from './loop';
import type { BilinearOptions } from './method';
import { bilinearOf, type FullSystem, projected } from './system';
import { taylorTerms, type Terms } from './terms';

/** A first Hankel value left out that is a larger share of the largest is warned of. */
const MUCH_LEFT_OUT = 0.02;
const MOST_STARTS_TRIED = 8;
const MOST_REGIONS = 3;

/** The top degree's law: on the states themselves if none were cut, else on the modes z1, z2, … */
function lawOf(
  model: Model,
  { rest, level }: FullSystem,
  { space, value, feedbacks }: Terms,
  isCut: boolean,
): PolynomialLaw {
  const axes = Array.from({ length: space.variables }, (_, k) => ({
    name: `z${k + 1}`,
    min: -Infinity,
    max: Infinity,
    periodic: false,
  }));
  return {
    space,
    states: isCut ? axes : model.states,
    centre: isCut ? new Float64Array(space.variables) : rest.state,
    value: value.with(0, level),
    controls: feedbacks.at(-1)!.map((p, j) => p.with(0, rest.control[j])),
  };
}

/** The leading modes, a little beyond the starts. */
function chartOf({ centre, modes, duals }: Subspace, starts: Vector[]): Chart {
  const shown = modes.slice(0, 2);
  const along = (x: Vector, k: number): number => dot(duals[k], x) - dot(duals[k], centre);
  const reach = 1.2 * Math.max(0, ...starts.map((x) => Math.hypot(...shown.map((_, k) => along(x, k))))) || 1;
  return {
    axes: shown.map((_, k) => ({ name: `z${k + 1}`, min: -reach, max: reach, periodic: false })),
    project: (x, z) => shown.forEach((_, k) => (z[k] = along(x, k))),
    lift(z, x) {
      x.set(centre);
      shown.forEach((mode, k) => addScaled(x, z[k], mode));
    },
  };
}

function endingWarning({ degree, ending }: Trial, start: number): string[] {
  const advice = 'Try a lower "degree", a dearer control or a nearer start.';
  if (ending === 'trapped')
    return [
      `From start ${start + 1}, degree ${degree} traps the state at a false equilibrium, where it pays for ever. ${advice}`,
    ];
  return ending === 'diverged'
    ? [`From start ${start + 1}, the loop of degree ${degree} diverges on the modes. ${advice}`]
    : [];
}

export function* solve(task: Task<BilinearOptions>): Solver {
  const { model, starts, options } = task;
  const full = bilinearOf(model);
  const { rest, mass } = full;
  const n = model.stateCount;
  // The mass is no state to steer, so a density is always cut.
  const balance = options.modes < n || mass ? yield* Balance.of(full, task.warmStart) : undefined;
  const { V, W } = balance?.leading(options.modes) ?? { V: identity(n), W: identity(n) };
  const reduced = projected(full, V, W);
  const terms = yield* taylorTerms(model, reduced, options.degree);
  const law = lawOf(model, full, terms, balance !== undefined);

  const away = (x: Vector): Vector =>
    rest.state.map((middle, i) => displacement(model.states[i], middle, x[i]));
  const modesOf = (x: Vector): Vector => {
    const z = new Float64Array(W.cols);
    applyTransposed(W, away(x), z);
    return z;
  };
  const place = balance ? modesOf : (x: Vector): Vector => x;
  const feedbacks = terms.feedbacks.map((controls) => new ReducedFeedback(terms.space, controls));
  const lifted = (feedback: ReducedFeedback): Feedback =>
    Object.assign(
      (x: Vector, _t: number, u: Vector) =>
        feedback.at(modesOf(x)).forEach((v, j) => (u[j] = v + rest.control[j])),
      {
        gainAt: (x: Vector): Matrix => scale(multiply(feedback.slopes(modesOf(x)), transpose(W)), -1),
      },
    );

  const clock = clockOf(task.duration);
  function* trial(degree: number, start: Vector): Solver<Trial> {
    const loop = reducedLoop(model, reduced, rest.control, feedbacks[degree - 2], modesOf(start), clock);
    return {
      degree,
      ...(yield* reporting(loop, { iteration: options.degree, stage: `flying degree ${degree}` })),
    };
  }
  const tried: Trial[] = [];
  for (const start of starts.slice(0, MOST_STARTS_TRIED)) tried.push(yield* trial(options.degree, start));
  const isCompared = options.compare && starts.length > 0;
  const lower: Trial[] = [];
  for (let degree = 2; isCompared && degree < options.degree; degree++)
    lower.push(yield* trial(degree, starts[0]));
  const comparison = isCompared
    ? yield* compare(
        model,
        { full, reduced },
        { y: away(starts[0]), z: modesOf(starts[0]) },
        [...lower, tried[0]],
        clock,
      )
    : undefined;
  const contenders = [
    { name: 'LQR', controls: terms.feedbacks[0].map((p) => p.subarray(0, 1 + W.cols)) },
    ...terms.feedbacks.map((controls, k) => ({ name: `degree ${k + 2}`, controls })).slice(-MOST_REGIONS),
  ].map(({ name, controls }) => ({ name, control: lifted(new ReducedFeedback(terms.space, controls)) }));
  const regions =
    options.region && terms.decay > 0
      ? yield* regionFigures(task, rest, contenders, patienceFor(task, terms.decay), options.degree)
      : [];

  const leftOut = (balance?.values[W.cols] ?? 0) / (balance?.values[0] ?? 1);
  const isExact = !balance && model.traits.dynamicsDegree <= 1;
  const warnings = [
    ...tried.flatMap(endingWarning),
    ...polynomialCaveats(model),
    leftOut > MUCH_LEFT_OUT &&
      `The first mode left out still has ${brief(leftOut)} of the largest Hankel value. Try more "modes".`,
    terms.decay <= 0 &&
      'The closed loop is unstable: the discount makes slow growth cheaper than stopping it. Try a smaller discount.',
    !isExact &&
      `V is a Taylor series${balance ? ' on a few modes' : ''}, and holds only near the equilibrium. Judge the feedback by the cost that it pays.`,
  ];
  const subspace = new Subspace(rest.state, rowsOf(transpose(V)), model.weights, rowsOf(transpose(W)));
  const value = functionOf(law, law.value!);
  const degrees = degreesInUse({ ...law, value: law.value! });
  const error = lastTerms({ ...law, value: law.value! }, degrees);
  const figure = lawFigure(
    { ...model, field: balance ? undefined : model.field },
    law,
    starts[0] && place(starts[0]),
  );
  return {
    value: (x) => value(place(x)),
    valueError: degrees.length > 1 ? (x) => error(place(x)) : undefined,
    control: lifted(feedbacks.at(-1)!),
    async program() {
      const [{ polynomialProgram }, { projectedProgram }] = await Promise.all([
        import('../export'),
        import('../../reduction/export'),
      ]);
      return balance ? projectedProgram(subspace, polynomialProgram(law)) : polynomialProgram(law);
    },
    chart: balance && chartOf(subspace, starts),
    warmStart: balance,
    converged: true,
    iterations: options.degree,
    warnings: warnings.filter((warning) => warning !== false),
    metrics: {
      modes: W.cols,
      terms: terms.value.length,
      ...Object.fromEntries(balance?.values.slice(0, 4).map((sigma, k) => [`hankel${k + 1}`, sigma]) ?? []),
      ...(starts.length > 0 && {
        startDistance: Math.sqrt(
          dot(
            model.weights,
            away(starts[0]).map((v) => v * v),
          ),
        ),
      }),
      ...comparison?.metrics,
    },
    figures: [
      ...(comparison?.figures ?? []),
      ...(balance
        ? [
            {
              ...singularValueFigure(balance.values, W.cols),
              title: 'Hankel singular values',
              caption: 'How much each balanced mode is both moved by the control and seen by the cost.',
            },
          ]
        : []),
      { ...figure, caption: figure.caption + (balance ? ' z₁, z₂, … are the balanced modes.' : '') },
      ...regions,
    ],
  };
}
