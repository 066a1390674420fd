import { displacement } from '../numerics/axis';
import type { Course, DriveRow } from './drive';

export interface Mistake {
  from: number;
  to: number;
  /** The regret gained in between. Infinity if no control could do from then on. */
  loss: number;
  /** The row of the worst tick. */
  row: number;
}

/** A mistake lasts this share of the drive so far, or one step of a map. */
const WINDOW = 1 / 12;
const MOST = 3;
/** Controls within this share of their range count as the same. */
const AGREEMENT = 0.02;
/** A loss below this share of V at the start, or of the worst loss, is not worth a mark. */
const LEAST = { ofValue: 0.005, ofWorst: 0.1 };

/** Regret beyond the ghost's own. Where the ghost's is unknown or infinite, nothing is taken off. */
export const netRegret = ({ regret, ghostRegret }: DriveRow): number =>
  regret - (Number.isFinite(ghostRegret) ? ghostRegret : 0);

/** What a tick lost through the driver's choice. Drift of V's error, on either path, is no mistake. */
function lossOf(before: DriveRow, row: DriveRow, { controls }: Course): number {
  const agrees = controls.every(
    (axis, j) =>
      Math.abs(displacement(axis, row.control[j], row.advice[j])) <= AGREEMENT * (axis.max - axis.min),
  );
  if (agrees || !Number.isFinite(before.regret)) return 0;
  return Math.min(row.regret - before.regret, netRegret(row) - netRegret(before)) || 0;
}

/** The stretches in which regret grew most, worst first. They lie well apart. */
export function worstMistakes(rows: readonly DriveRow[], course: Course): Mistake[] {
  const gains = rows.map((row, k) => (k > 0 ? lossOf(rows[k - 1], row, course) : 0));
  const width = course.discrete ? 1 : Math.max(1, Math.round(WINDOW * rows.length));
  const stretches: Mistake[] = [];
  for (let first = 1; first + width <= rows.length; first++) {
    const part = gains.slice(first, first + width);
    const loss = part.reduce((sum, gain) => sum + gain, 0);
    const row = first + part.indexOf(Math.max(...part));
    if (loss > 0) stretches.push({ from: rows[first - 1].time, to: rows[first + width - 1].time, loss, row });
  }
  stretches.sort((a, b) => b.loss - a.loss || 0);
  const worstFinite = stretches.find(({ loss }) => loss < Infinity)?.loss ?? 0;
  const least = Math.max(LEAST.ofValue * Math.abs(course.value), LEAST.ofWorst * worstFinite);
  const chosen: Mistake[] = [];
  for (const stretch of stretches) {
    const gap = width > 1 ? stretch.to - stretch.from : 0;
    const isApart = chosen.every(({ from, to }) => stretch.from >= to + gap || stretch.to <= from - gap);
    if (chosen.length < MOST && stretch.loss > least && isApart) chosen.push(stretch);
  }
  return chosen;
}
