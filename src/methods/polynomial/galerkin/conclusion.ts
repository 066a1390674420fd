/** The solution of either Galerkin method, with what must be said about it. */
import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { displacement } from '../../../numerics/axis';
import type { Figure } from '../../figure';
import type { Setting, Solver } from '../../method';
import type { Solution } from '../../solution';
import { polynomialCaveats } from '../applicability';
import { lawFigure } from '../typeset';
import { type Boxes, sizeOf } from './boxes';
import { compareDegrees } from './degrees';
import type { Linearised } from './design';
import { polynomialLaw } from './feedback';
import type { Work } from './iteration';

/** V is called into question where it misses the cost paid by a larger share. */
const TRUSTED = 0.03;
/** Beyond this multiple of the box, widened to hold the starts, the polynomial is wild and V counts as unknown. */
const MARGIN = 1.25;

function boxFigure({ model }: Setting, { tried }: Boxes): Figure[] {
  const passed = tried.filter(({ fault, paid }) => !fault && Number.isFinite(paid[0])).toReversed();
  if (tried.length < 2 || passed.length === 0) return [];
  const failed = tried.filter((one) => !passed.includes(one)).map(({ size }) => brief(size));
  const x = passed.map(({ size }) => size);
  return [
    {
      kind: 'lines',
      title: 'Cost against the box',
      caption: `At the first start, for each half-width that was tried.${failed.length ? ` The design failed at L = ${failed.join(', ')}.` : ''}`,
      x: { label: 'half-width L', log: true },
      y: { label: 'cost' },
      series: [
        {
          name: 'paid',
          x,
          y: passed.map(({ paid }) => model.sign * paid[0]),
          style: passed.length > 1 ? 'line' : 'points',
        },
        { name: 'V', x, y: passed.map(({ predicted }) => model.sign * predicted[0]), style: 'points' },
      ],
    },
  ];
}

function warningsOf(
  { model, starts }: Setting,
  { options }: Work,
  { chosen, tried }: Boxes,
  decay: number,
): string[] {
  const { fault, paid, predicted } = chosen;
  const size = brief(sizeOf(chosen));
  if (fault) {
    const others = tried.length > 1 ? ' No other box did better.' : '';
    const remedies = [
      'another "box"',
      'another degree',
      ...(chosen.converged
        ? ['a nearer start']
        : [options.start === 'discount' ? 'a larger first discount' : 'the discount path']),
      ...(model.disturbances ? ['a larger γ'] : []),
    ];
    return [
      `With L = ${size} ${fault}.${others} Try ${remedies.slice(0, -1).join(', ')} or ${remedies.at(-1)}.`,
    ];
  }
  const warnings = polynomialCaveats(model);
  if (!options.verify)
    warnings.push('Only the iteration was judged. Its feedback may not stabilise: look at the closed loop.');
  if (sizeOf(chosen) < Math.max(...[options.box].flat()) * (1 - 1e-9))
    warnings.push(
      `A smaller box did best, of half-width L = ${size}. Outside it V is no estimate of the cost.`,
    );
  const off = paid
    .slice(0, starts.length)
    .findIndex((_, k) => !(Math.abs(predicted[k] - paid[k]) <= 1e-9 + TRUSTED * Math.abs(predicted[k])));
  if (off >= 0) {
    const outcome = Number.isFinite(paid[off])
      ? `pays ${brief(model.sign * paid[off])} until it is at rest`
      : 'blows up against the worst disturbance';
    warnings.push(
      `At start ${off + 1} V is ${brief(model.sign * predicted[off])}, but the loop ${outcome}. V solves the equation only on average over the box: judge the feedback by what it pays, and try a higher degree or another "box".`,
    );
  }
  if (decay <= 0)
    warnings.push(
      'The closed loop is unstable: the discount makes slow growth cheaper than stopping it. Try a smaller discount.',
    );
  return warnings;
}

export function* conclude(
  setting: Setting,
  work: Work,
  boxes: Boxes,
  linear: Linearised,
): Solver<Solution & { figures: Figure[] }> {
  const { model, starts } = setting;
  const { problem } = work;
  const { chosen } = boxes;
  const { law, basis } = chosen;
  const degrees = chosen.converged ? yield* compareDegrees(setting, work, chosen, linear) : undefined;
  const polynomial = polynomialLaw(problem, law);
  const typeset = lawFigure(model, polynomial ?? law.shape, starts[0]);
  if (!polynomial)
    typeset.caption =
      'The value function, to four digits. The feedback is −½R⁻¹gᵀ∇V, which is no polynomial here.';
  const offset = (x: Vector, i: number): number =>
    Math.abs(displacement(model.states[i], problem.rest.state[i], x[i]));
  const isOutside = (x: Vector, widths: Vector): boolean =>
    !problem.isLinear && widths.some((width, i) => offset(x, i) > width * (1 + 1e-9));
  const stretch = Math.max(
    1,
    ...starts.flatMap((x) => Array.from(basis.widths, (width, i) => offset(x, i) / width)),
  );
  const shown = basis.widths.map((width) => MARGIN * stretch * width);
  return {
    value: (x, t) => (isOutside(x, shown) ? NaN : law.value(x, t)),
    control: law.control,
    disturbance: law.disturbance,
    program: async () => (await import('./export')).galerkinProgram(problem, law),
    doubt: (x) =>
      isOutside(x, basis.widths)
        ? `The path goes outside the box of half-width L = ${brief(sizeOf(chosen))}, where V and the feedback are extrapolated.`
        : undefined,
    converged: !chosen.fault,
    iterations: work.solves,
    residual: chosen.change,
    warnings: warningsOf(setting, work, boxes, linear.decay),
    metrics: { terms: basis.members.length, box: sizeOf(chosen), ...degrees?.metrics },
    figures: [typeset, ...(degrees?.figures ?? []), ...boxFigure(setting, boxes)],
  };
}
