import type { ReactElement } from 'react';
import { create } from 'zustand';
import type { PaperOutcome } from '../../catalog/checking/check';
import type { Paper } from '../../catalog/checking/schema';
import { PAPERS } from '../../catalog/papers';
import { Icon } from '../widgets/icon';
import { isBusy, runCheck, stopCheck, useChecks } from './checks';
import { Entry } from './entry';
import { MARKS } from './figure-table';
import './papers.css';

/** Which papers are unfolded, by id. Saved nowhere, but kept for a return from the lab. */
const useUnfolded = create<Partial<Record<string, boolean>>>(() => ({}));

const TALLY_WORDS: Record<PaperOutcome, string> = {
  reproduced: 'agreeing',
  corrected: 'after a correction',
  'not-reproduced': 'differing',
};

function Tally({ paper }: { paper: Paper }): ReactElement {
  const checks = useChecks();
  const own = paper.entries.map(({ id }) => checks[id]);
  const busy = own.filter(isBusy).length;
  return (
    <p className="paper-tally">
      <span>{own.length === 1 ? '1 entry' : `${own.length} entries`}</span>
      {(Object.keys(TALLY_WORDS) as PaperOutcome[]).map((outcome) => {
        const count = own.filter(
          (check) => check?.status === 'done' && check.result?.outcome === outcome,
        ).length;
        return (
          count > 0 && (
            <strong key={outcome} data-outcome={outcome}>
              {MARKS[outcome]} {count} {TALLY_WORDS[outcome]}
            </strong>
          )
        );
      })}
      {busy > 0 && <span>{busy} to go</span>}
    </p>
  );
}

function PaperCard({ paper }: { paper: Paper }): ReactElement {
  const { id, title, citation, notes, entries } = paper;
  const open = useUnfolded((unfolded) => unfolded[id] ?? false);
  const busy = useChecks((checks) => entries.some((entry) => isBusy(checks[entry.id])));
  const quick = entries.filter(({ size }) => size === 'quick');
  const runQuick = (): void => {
    useUnfolded.setState({ [id]: true });
    for (const entry of quick) void runCheck(entry);
  };
  return (
    <section className="paper" aria-label={title}>
      <header>
        <h2>
          <button
            className="paper-toggle"
            aria-expanded={open}
            onClick={() => useUnfolded.setState({ [id]: !open })}
          >
            <Icon name="down" />
            {title}
          </button>
        </h2>
        <p className="paper-citation">{citation}</p>
        <Tally paper={paper} />
        {(busy || quick.length > 0) && (
          <button onClick={busy ? () => entries.forEach(stopCheck) : runQuick}>
            <Icon name={busy ? 'stop' : 'play'} />
            {busy ? 'Stop all' : `Run ${quick.length} quick ${quick.length === 1 ? 'check' : 'checks'}`}
          </button>
        )}
      </header>
      {open && (
        <>
          <div className="paper-remarks">
            {notes.map((note) => (
              <p key={note}>{note}</p>
            ))}
          </div>
          <ul>
            {entries.map((entry) => (
              <Entry key={entry.id} entry={entry} />
            ))}
          </ul>
        </>
      )}
    </section>
  );
}

export function PapersPage(): ReactElement {
  return (
    <div className="papers">
      <p className="papers-introduction">
        The tables and claims of the papers, computed afresh in your browser. An entry is{' '}
        <strong data-outcome="reproduced">✓&nbsp;reproduced</strong> with the settings as printed,{' '}
        <strong data-outcome="corrected">✓*&nbsp;reproduced after a stated correction</strong>, or{' '}
        <strong data-outcome="not-reproduced">✗&nbsp;not reproduced</strong>. Where a paper prints no numbers,
        the entry says what it is checked against. A quick entry takes seconds, a long one up to a few
        minutes.
      </p>
      {PAPERS.map((paper) => (
        <PaperCard key={paper.id} paper={paper} />
      ))}
    </div>
  );
}
