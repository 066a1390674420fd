/** The update in sentences and in TeX. Only numbers go into the TeX. */
import type { BellmanUpdate, Trial } from '../../methods/lens';
import type { Specimen } from '../../study/microscope';
import type { StudySummary } from '../../study/results';
import { formatNumber } from '../widgets/format';

export const DIGITS = 5;

/** Rounding leaves a coordinate of 0 at 1e-16 or so. */
export function formatPoint(point: readonly number[]): string {
  const entries = point.map((x) => formatNumber(Math.abs(x) < 1e-12 ? 0 : x));
  return entries.length === 1 ? entries[0] : `(${entries.join(', ')})`;
}

function tex(value: number): string {
  if (Number.isNaN(value)) return '\\text{undefined}';
  if (!Number.isFinite(value)) return value > 0 ? '\\infty' : '-\\infty';
  return String(Number(value.toPrecision(DIGITS))).replace(/e\+?(.*)/, '\\times 10^{$1}');
}
const factor = (value: number): string => (value < 0 ? `(${tex(value)})` : tex(value));

export const weighty = ({ corners }: Trial): Trial['corners'] =>
  corners.filter(({ weight }) => weight > 1e-9);

export function schemeTex({ kruzhkovScale }: BellmanUpdate, summary: StudySummary): string[] {
  const { maximize, discrete, horizon } = summary;
  const [step, foot] = discrete ? ['', 'f(x,u)'] : ['\\Delta t\\,', 'x + \\Delta t\\, f(x,u)'];
  const [left, right] =
    horizon.kind === 'finite'
      ? ['V(x,t)', `V(x_j,t+${discrete ? 1 : '\\Delta t'})`]
      : ['V_{\\text{new}}(x)', 'V(x_j)'];
  const future = kruzhkovScale
    ? `${maximize ? '+' : '-'} s \\ln \\sum_j w_j\\, e^{${maximize ? '' : '-'}${right}/s}`
    : `+ ${horizon.discount > 0 ? `e^{-\\lambda ${step}}` : ''} \\sum_j w_j\\, ${right}`;
  return [
    `${left} = \\${maximize ? 'max' : 'min'}_u \\big\\{ ${step}\\ell(x,u) ${future} \\big\\},`,
    `\\sum_j w_j\\, x_j = ${foot}`,
  ];
}

/** Beyond this many corners their sum is given whole, and the table has its terms. */
const MOST_TERMS = 4;

export function filledTex(
  update: BellmanUpdate,
  trial: Trial,
  { maximize, discrete }: StudySummary,
): string[] {
  const { step, discount, kruzhkovScale: scale } = update;
  const corners = weighty(trial);
  const cost = discrete ? tex(trial.cost) : `${tex(step)} \\cdot ${factor(trial.runningCost)}`;
  const discounted = discount < 1 ? `${tex(discount)} \\cdot ` : '';
  const sum = (term: (value: number) => string): string =>
    `(${corners.map(({ weight, value }) => `${tex(weight)} \\cdot ${term(value)}`).join(' + ')})`;
  const stages = [
    `${tex(trial.cost)} + ${discounted}${factor(trial.footValue)}`,
    `\\mathbf{${tex(trial.total)}}`,
  ];
  if (!trial.outside && corners.length <= MOST_TERMS) {
    const future = scale
      ? `${maximize ? '+' : '-'} ${scale === 1 ? '' : tex(scale)} \\ln ${sum((value) => `e^{${tex(((maximize ? 1 : -1) * value) / scale)}}`)}`
      : `+ ${discounted}${sum(factor)}`;
    stages.unshift(`${cost} ${future}`);
  }
  return stages.map((stage, k) => (k > 0 ? `{} = ${stage}` : stage));
}

const ANCHORS = {
  target: 'belongs to the target',
  edge: 'lies on the edge of the box, where the exit cost is due',
  rest: 'lies at or near a point of rest, where V is 0 or the Riccati quadratic',
};

/** What the solver does with the update. */
export function outcomeOf({ update, next, iteration, time }: Specimen, method: string): string {
  const [before, after] = [update.before, update.after].map((value) => formatNumber(value, DIGITS));
  if (update.anchor) {
    return `This node ${ANCHORS[update.anchor]}. Its value, ${formatNumber(next ?? update.before, DIGITS)}, is given: the solver does not apply this update.`;
  }
  if (time !== undefined) return `V is ${before} here one step later, and this update makes it ${after} now.`;
  const change =
    before === after
      ? `The update leaves V here at ${after}.`
      : `The update takes V here from ${before} to ${after}.`;
  if (next === undefined) return `${change} This is the last iterate on this grid.`;
  const held = `iteration ${iteration + 1} holds ${formatNumber(next, DIGITS)}`;
  if (method === 'value-iteration') return `${change} Value iteration does so at every node: ${held}.`;
  return method === 'policy-iteration'
    ? `${change} Policy iteration keeps only the best control, and then finds the value of the whole policy: ${held}.`
    : `${change} The accelerated method does more in one iteration, such as finding the value of the whole policy: ${held}.`;
}

const SEARCHES = {
  samples: 'takes the best, never one in between',
  refined: 'searches around the best',
  'closed-form': 'then solves a parabola in each cell',
};

export const searchOf = ({ sampleCount, minimisation }: BellmanUpdate): string =>
  `The solver tries ${sampleCount} controls and ${SEARCHES[minimisation]}.`;

function beyondTheGrid({ boundary, kruzhkovScale }: BellmanUpdate, { horizon }: StudySummary): string {
  const unless = horizon.kind === 'target' ? ', unless it leaves through the target' : '';
  if (boundary === 'value') return `it is charged the exit cost${unless}`;
  if (boundary === 'constraint' || kruzhkovScale) return `that counts as failure${unless}`;
  return horizon.kind === 'finite'
    ? 'V is continued in a straight line from the edge, with a charge for leaving if that can be avoided'
    : 'its value is that at the nearest point of the edge, plus an estimate of how V grows beyond';
}

export function remarksOn(update: BellmanUpdate, trial: Trial, summary: StudySummary): string[] {
  const { kruzhkovScale, penalty } = update;
  const isBeyondBox = summary.states.some(
    ({ min, max, periodic }, k) =>
      !periodic && Math.max(min - trial.foot[k], trial.foot[k] - max) > 1e-9 * (max - min),
  );
  const sign = summary.maximize ? -1 : 1;
  const isPenalised =
    penalty !== undefined &&
    [trial.footValue, ...weighty(trial).map(({ value }) => value)].some(
      (value) => sign * value >= sign * penalty,
    );
  return [
    trial.outside && `The foot lies outside the grid, so it has no cell: ${beyondTheGrid(update, summary)}.`,
    !trial.outside &&
      isBeyondBox &&
      'The foot lies outside the box, in the margin that the solver adds around it.',
    trial.wrapped && 'The step crosses the seam of a periodic axis, and reads nodes from the other side.',
    kruzhkovScale &&
      `Kruzhkov’s transform: the solver interpolates 1 − exp(${summary.maximize ? '' : '−'}V/s), with s = ${formatNumber(kruzhkovScale)}, and not V. ` +
        'That turns the cost into a discount, and lets a corner with an infinite V take part. The numbers here are turned back into V.',
    isPenalised &&
      `Values beyond ${formatNumber(penalty)} are a penalty that stands for “no control will do”.`,
    update.after !== update.best.total &&
      'The result is capped at the value that stands for “no control will do”.',
    summary.maximize && 'This problem maximises, so ℓ is a reward and the highest total wins.',
  ].filter((remark) => typeof remark === 'string');
}
