/** The words for a paper check, the same on the page and in the manual. */
import type { Computed, EntryResult, PaperOutcome } from './check';
import type { PaperEntry, Tolerance } from './schema';

type Basis = PaperEntry['basis'];

/** The heading over the expected figures. */
export const EXPECTED_WORDS: Record<Basis, string> = {
  published: 'Published',
  analytic: 'Analytic (not published)',
  recomputed: 'Recomputed (not published)',
};

/** Only what a paper prints can be said to be reproduced. */
export function outcomeWords(outcome: PaperOutcome, basis: Basis): string {
  const [yes, no] =
    basis === 'published'
      ? ['reproduced', 'not reproduced']
      : ['agrees with the reference', 'differs from the reference'];
  return { reproduced: yes, corrected: `${yes} after a stated correction`, 'not-reproduced': no }[outcome];
}

export function verdictWords({ outcome, figures }: EntryResult, basis: Basis): string {
  const agreeing = figures.filter((figure) => figure.outcome !== 'not-reproduced').length;
  const share = outcome === 'not-reproduced' ? ` (${agreeing} of ${figures.length} figures agree)` : '';
  return outcomeWords(outcome, basis) + share;
}

export function toleranceWords(tolerance: Tolerance): string {
  if ('bound' in tolerance) return tolerance.bound;
  if ('relative' in tolerance) return `± ${Number((100 * tolerance.relative).toPrecision(6))}%`;
  return tolerance.absolute === 0 ? 'exact' : `± ${tolerance.absolute}`;
}

export function computedWords(computed: Computed, digits: number = 4): string {
  if (typeof computed !== 'number') return `no result. ${computed.error}`;
  if (Number.isInteger(computed)) return String(computed);
  const rounded = Number(computed.toPrecision(digits));
  return Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** The stated corrections of an entry, each with the row to which it is confined. */
export function correctionsOf({ correction, rows }: PaperEntry): string[] {
  return [
    ...(correction ? [correction.statement] : []),
    ...rows.flatMap((row) => (row.correction ? [`${row.label}: ${row.correction.statement}`] : [])),
  ];
}
