/** The bisection for γ*, between the threshold of the linearisation and a γ that passes. */
import { brief } from '../../../model/describe';
import type { Figure, Series } from '../../figure';
import type { Setting, Solver } from '../../method';
import type { Attempt } from '../galerkin/boxes';
import { type Design, design, judge, linearised, startsOf } from '../galerkin/design';
import type { Work } from '../galerkin/iteration';
import { gammaOf, weightAt } from './gamma';

/** The bracket is closed to this share of its upper end. */
const PRECISION = 5e-3;
const MOST_BISECTIONS = 14;
/** From a neighbouring γ, Newton's method takes a few steps or fails. */
const MOST_WARM_ITERATIONS = 12;
/** Multiples of the problem's γ, which draw the curve above it and give a first γ that passes. */
const ABOVE = [4, 2, 1.4];
const MOST_TERMS_FOR_CURVE = 500;

interface Step {
  gamma: number;
  passed: boolean;
  value: number;
}

export interface Search {
  /** Nothing if no γ passed. */
  least?: number;
  figures: Figure[];
}

function figuresOf(steps: Step[], bisections: Step[], threshold: number): Figure[] {
  const passed = steps.filter((step) => step.passed).toSorted((a, b) => a.gamma - b.gamma);
  const values = passed.map(({ value }) => value);
  const limit = (x: number[], y: number[]): Series[] =>
    threshold > 0 ? [{ name: 'γ of the linearisation', x, y, style: 'dashed' }] : [];
  const marks = (name: string, outcome: boolean): Series[] => {
    const own = bisections.filter((step) => step.passed === outcome);
    return own.length
      ? [
          {
            name,
            x: own.map((step) => bisections.indexOf(step) + 1),
            y: own.map(({ gamma }) => gamma),
            style: 'points',
          },
        ]
      : [];
  };
  const price: Figure = {
    kind: 'lines',
    title: 'The price of robustness',
    caption:
      'V at the first start for each γ that passed. No feedback attains a γ below that of the linearisation.',
    x: { label: 'γ', log: true },
    y: { label: 'V' },
    series: [
      { name: 'V', x: passed.map(({ gamma }) => gamma), y: values },
      ...limit([threshold, threshold], [Math.min(...values), Math.max(...values)]),
    ],
  };
  const history: Figure = {
    kind: 'lines',
    title: 'The search for γ*',
    caption: `A γ passes if the iteration converges and its feedback brings the starts to rest. The least, ${brief(passed[0].gamma, 4)}, depends on the box and the degree, and is no certificate.`,
    x: { label: 'bisection' },
    y: { label: 'γ' },
    series: [
      ...marks('passed', true),
      ...marks('failed', false),
      ...limit([1, bisections.length], [threshold, threshold]),
    ],
  };
  return bisections.length > 0 ? [price, history] : [price];
}

export function* searchGamma(setting: Setting, work: Work, own: Attempt, threshold: number): Solver<Search> {
  const { problem, options } = work;
  const [start] = startsOf(setting, problem.rest.state, own.basis.widths);
  const brisk = {
    ...work,
    options: { ...options, maxIterations: Math.min(options.maxIterations, MOST_WARM_ITERATIONS) },
  };
  const steps: Step[] = [];
  let best: { gamma: number; design: Design } | undefined;
  const note = (gamma: number, found: Design | undefined, passed: boolean): void => {
    steps.push({ gamma, passed, value: passed ? setting.model.sign * found!.law.value(start, 0) : NaN });
    if (passed && !(best && best.gamma < gamma)) best = { gamma, design: found! };
  };
  function* attempt(gamma: number): Solver<void> {
    const R = weightAt(problem, gamma);
    const linear = linearised(problem, R);
    if (!linear) return note(gamma, undefined, false);
    const isWarm = best !== undefined && best.gamma > gamma;
    const used = isWarm ? brisk : work;
    used.solves = work.solves;
    const found = yield* design(used, own, R, {
      from: isWarm ? best!.design.coefficients : linear,
      stage: `γ = ${brief(gamma, 4)}`,
    });
    work.solves = used.solves;
    const { fault } = yield* judge(
      setting,
      work,
      { ...found, law: { ...found.law, disturbance: undefined } },
      linear.decay,
    );
    note(gamma, found, !fault);
  }

  const isDear = own.basis.members.length > MOST_TERMS_FOR_CURVE;
  for (const multiple of isDear && !own.fault ? [] : ABOVE) yield* attempt(multiple * gammaOf(problem));
  note(gammaOf(problem), own, !own.fault);
  if (!best) return { figures: [] };
  const before = steps.length;
  let low = Math.max(
    threshold,
    ...steps.filter(({ gamma }) => gamma < best!.gamma).map(({ gamma }) => gamma),
  );
  while (best.gamma - low > PRECISION * best.gamma && steps.length - before < MOST_BISECTIONS) {
    const middle = (low + best.gamma) / 2;
    yield* attempt(middle);
    if (best.gamma > middle) low = middle;
  }
  return { least: best.gamma, figures: figuresOf(steps, steps.slice(before), threshold) };
}
