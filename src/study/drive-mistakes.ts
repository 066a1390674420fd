import type { DriveRow } from './drive';

export interface Mistake {
  from: number;
  to: number;
  /** The regret gained in between. Infinity if no control could do from then on. */
  loss: number;
  /** The row of the worst tick. */
  row: number;
}

/** A mistake lasts this share of the drive so far. */
const WINDOW = 1 / 16;
const MOST = 3;
/** A loss below this share of V at the start, or of the worst loss, is not worth a mark. */
const LEAST = { ofValue: 0.005, ofWorst: 0.1 };

/** Regret beyond the ghost's own. Where the ghost's is unknown or infinite, nothing is taken off. */
export const netRegret = ({ regret, ghostRegret }: DriveRow): number =>
  regret - (Number.isFinite(ghostRegret) ? ghostRegret : 0);

/** The stretches in which regret grew most, worst first. They do not overlap. */
export function worstMistakes(rows: readonly DriveRow[], value: number): Mistake[] {
  const gains = rows.map((row, k) => {
    const before = k > 0 ? netRegret(rows[k - 1]) : NaN;
    return Number.isFinite(before) ? netRegret(row) - before || 0 : 0;
  });
  const width = Math.max(1, Math.round(WINDOW * rows.length));
  const stretches: Mistake[] = [];
  for (let first = 1; first + width <= rows.length; first++) {
    const part = gains.slice(first, first + width);
    const loss = part.reduce((sum, gain) => sum + gain, 0);
    const row = first + part.indexOf(Math.max(...part));
    if (loss > 0) stretches.push({ from: rows[first - 1].time, to: rows[first + width - 1].time, loss, row });
  }
  stretches.sort((a, b) => b.loss - a.loss || 0);
  const worstFinite = stretches.find(({ loss }) => loss < Infinity)?.loss ?? 0;
  const least = Math.max(LEAST.ofValue * Math.abs(value), LEAST.ofWorst * worstFinite);
  const chosen: Mistake[] = [];
  for (const stretch of stretches) {
    const isApart = chosen.every(({ from, to }) => stretch.from >= to || stretch.to <= from);
    if (chosen.length < MOST && stretch.loss > least && isApart) chosen.push(stretch);
  }
  return chosen;
}
