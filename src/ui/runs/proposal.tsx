import type { ReactElement } from 'react';
import { findMethod } from '../../methods/registry';
import type { Scenario } from '../../scenario/document';
import { useEditor } from '../state/editor';
import { useLab } from '../state/store';
import { methodTitle } from './titles';

interface Props {
  scenario: Scenario;
  onPick(run: number, method: string): void;
}

/** Speaks up when a run does not fit, or when no run is of the proposed method's family. */
export function Proposal({ scenario: { runs }, onPick }: Props): ReactElement | null {
  const summary = useLab(({ result, lineage }) =>
    result?.job.lineage === lineage ? result.summary : undefined,
  );
  const inView = useLab(({ view }) => view.run);
  const { proposing, editing } = useEditor();
  if (!summary?.proposal) return null;
  const { id, reason, whyNot } = summary.proposal;
  const title = methodTitle(id);
  if (whyNot) {
    return (
      <p className="caution">
        No method can optimise this problem as it stands. {title} comes nearest: it {whyNot}.
      </p>
    );
  }
  if (runs.some(({ method }) => method === id))
    return proposing && runs.length === 1 ? (
      <p className="proposal">Chosen for this problem: it {reason}.</p>
    ) : null;

  const misfit = runs.findIndex(
    ({ method }, run) =>
      (summary.reductions?.[run] ?? summary).methods.find((fit) => fit.id === method)?.whyNot,
  );
  const hasKin = runs.some(({ method }) => findMethod(method)?.family === findMethod(id)?.family);
  if (misfit < 0 && hasKin && !editing) return null;
  return (
    <p className="proposal">
      {title} suits this problem: it {reason}.{' '}
      <button
        aria-label={`Use ${title}`}
        onClick={() => onPick(misfit >= 0 ? misfit : Math.min(inView, runs.length - 1), id)}
      >
        Use it
      </button>
    </p>
  );
}
