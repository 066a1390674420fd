import type { LinesFigure } from '../../methods/figure';
import { rankRows } from './gaps';
import type { Row } from './row';

/** A logarithmic axis has no place for 0. */
const FLOOR = { gap: 1e-5, excess: 1e-9, seconds: 1e-4 };

/** What each method's accuracy costs in time. Runs without a complete cost are named in the caption. */
export function gapFigure(rows: readonly Row[], start: number, maximize: boolean): LinesFigure {
  const standings = rankRows(rows, start, maximize);
  const isRelative = standings.every(({ rank, gap }) => rank === null || gap !== null);
  const left = rows.filter((_, k) => standings[k].rank === null).map(({ title }) => title);
  const floor = isRelative ? `${100 * FLOOR.gap}%` : `${FLOOR.excess}`;
  return {
    kind: 'lines',
    title: 'Gap against solve time',
    caption:
      `Lower left is better. Gaps below ${floor} are drawn there.` +
      (left.length > 0 ? ` Without a complete cost: ${left.join(', ')}.` : ''),
    x: { label: 'solve time (s)', log: true },
    y: { label: isRelative ? 'gap (%)' : 'difference from the best', log: true },
    series: rows.flatMap(({ run, title, seconds }, k) => {
      const { rank, gap, excess } = standings[k];
      if (rank === null) return [];
      const y = isRelative ? 100 * Math.max(gap!, FLOOR.gap) : Math.max(excess!, FLOOR.excess);
      return [{ name: title, run, style: 'points' as const, x: [Math.max(seconds, FLOOR.seconds)], y: [y] }];
    }),
  };
}
