import type { Suitability } from '../methods/method';
import { findMethod } from '../methods/registry';
import type { Model } from '../model/model';
import type { Proposal, StudySummary } from './results';

const UNRATED: Suitability = { rank: 0, reason: 'takes this kind of problem' };

/** The method that ranks itself highest among those that fit; if none fits, the highest of all, with what it needs. */
export function proposeMethod(model: Model, fits: StudySummary['methods']): Proposal | undefined {
  const ranked = fits
    .flatMap(({ id, whyNot }) => {
      const rate = findMethod(id)?.suitability;
      const suitability = rate ? rate(model) : UNRATED;
      return suitability ? [{ id, whyNot, ...suitability }] : [];
    })
    .toSorted((a, b) => b.rank - a.rank);
  const best = ranked.find(({ whyNot }) => whyNot === undefined) ?? ranked.at(0);
  return best && { id: best.id, reason: best.reason, whyNot: best.whyNot };
}
