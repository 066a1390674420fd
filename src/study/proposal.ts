import { hasFreeUnboundedControl } from '../methods/grid/fit';
import type { Suitability } from '../methods/method';
import { findMethod } from '../methods/registry';
import type { Model } from '../model/model';
import type { Proposal, StudySummary } from './results';

const UNRATED: Suitability = { rank: 0, reason: 'takes this kind of problem' };

/** From this rank on, a method is exact for the problem. */
const EXACT = 100;

/** Then the fault is the problem's, as with R ≤ 0, and a method that takes it anyway would only hide that. */
function isIllPosed(model: Model, { id, rank, whyNot }: Proposal & Suitability): boolean {
  if (whyNot === undefined || whyNot !== findMethod(id)?.whyNot(model)) return false;
  return rank >= EXACT || hasFreeUnboundedControl(model) !== undefined;
}

/** The method that ranks itself highest among those that fit; if none fits, the highest of all, with what it needs. */
export function proposeMethod(model: Model, fits: StudySummary['methods']): Proposal | undefined {
  if (model.template) {
    const own = fits.find(({ whyNot }) => whyNot === undefined);
    return own && { id: own.id, reason: `is made for ${model.template.template.title}` };
  }
  const ranked = fits
    .flatMap(({ id, whyNot }) => {
      const rate = findMethod(id)?.suitability;
      const suitability = rate ? rate(model) : UNRATED;
      return suitability ? [{ id, whyNot, ...suitability }] : [];
    })
    .toSorted((a, b) => b.rank - a.rank);
  const first = ranked.at(0);
  const fitting = ranked.find(({ whyNot }) => whyNot === undefined);
  const best = fitting && first && !isIllPosed(model, first) ? fitting : first;
  return best && { id: best.id, reason: best.reason, whyNot: best.whyNot };
}
