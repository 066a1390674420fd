import { describeState } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import type { Grid } from '../../../numerics/grid';
import { covarianceAt } from './matching';
import type { Stop } from './sequential';
import { lostLength, targetExtent } from './target-extent';

const WHY_STOPPED: Record<Exclude<Stop, 'tolerance'>, string> = {
  sweeps: 'The sweeps ran out. Try a higher sweep limit',
  rank: 'The rank limit was reached. Try a higher one, fewer nodes',
  memory: 'A further term would take too much memory. Try a lower restart rank, fewer nodes',
  'ill-conditioned': 'Plain ALS stopped, since its equations became ill-conditioned. Try restarts',
  stalled: 'New terms no longer help. Try fewer nodes, the rescaling',
};

const MOST_LOST_SHARE = 0.2;

const REMEDY = 'Try a smaller tolerance, more noise, or a start nearer the goal.';

export const BELOW_ERROR_ON_PATH = `The path passes where Ψ is below the solver’s error, and the feedback means nothing there. ${REMEDY}`;

export const stopWarnings = (stop: Stop, residual: number): string[] =>
  stop === 'tolerance'
    ? []
    : [`The residual is still ${residual.toExponential(1)}. ${WHY_STOPPED[stop]} or a larger tolerance.`];

export function startWarnings(model: Model, lost: Vector[], floor: number): string[] {
  if (lost.length === 0) return [];
  const others = lost.length > 1 ? ` and ${lost.length - 1} more` : '';
  return [
    `At the start (${describeState(model, lost[0])})${others}, Ψ is below the solver’s error of about ` +
      `${floor.toExponential(1)}, so V is unknown there and the feedback is not to be trusted. ${REMEDY}`,
  ];
}

export function upwindWarnings({ states }: Model, upwinded: boolean[]): string[] {
  const names = states.filter((_, k) => upwinded[k]).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `Artificial diffusion was added along ${names.join(', ')}, so V is that of a noisier problem. Compare it with ` +
      'the cost paid; more nodes bring it closer.',
  ];
}

/** Where the noise vanishes, a single node is as easy to hit as a box, so the loss does no harm. */
export function targetWarnings(model: Model, grid: Grid): string[] {
  const target = targetExtent(model);
  if (!target) return [];
  const { data } = covarianceAt(model, target.inside, new Float64Array(model.controlCount));
  const shrunk = grid.axes.filter(({ periodic }, k) => {
    const chord = target.chords[k];
    const lost = lostLength(chord, grid.counts[k] - Number(!periodic));
    return lost > MOST_LOST_SHARE * (chord.high - chord.low) + 1e-9;
  });
  if (shrunk.length === 0 || data.every((entry) => entry === 0)) return [];
  return [
    `On the grid the target is clearly narrower along ${shrunk.map(({ name }) => name).join(', ')}, so V is that ` +
      'of a harder problem. Try more nodes, or leave their number to be fitted.',
  ];
}

export const NEGATIVE =
  'Ψ is clearly negative in places, so the grid is too coarse or no finite optimum exists. Try upwinding, ' +
  'order 2 or more nodes, and check whether a negative running cost pays for staying forever.';
