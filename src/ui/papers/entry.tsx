import { type ReactElement, useState } from 'react';
import type { PaperEntry } from '../../catalog/checking/schema';
import { correctionsOf, toleranceWords, verdictWords } from '../../catalog/checking/wording';
import { TaskStatus } from '../tasks/task-status';
import { Icon } from '../widgets/icon';
import { isBusy, runCheck, stopCheck, useChecks } from './checks';
import { FigureTable, MARKS } from './figure-table';

function factsOf({ source, basis, columns, size, onlyOnRequest }: PaperEntry): string {
  const tolerances = new Set(
    columns.map(({ tolerance }) => ('bound' in tolerance ? 'a bound' : toleranceWords(tolerance))),
  );
  return [
    source,
    ...(basis === 'published' ? [] : ['no published figures']),
    `tolerance ${[...tolerances].join(', ').replaceAll(' ', '\u00a0').replaceAll(',\u00a0', ', ')}`,
    onlyOnRequest ? 'very long' : size,
  ].join(' · ');
}

function Remarks({ entry }: { entry: PaperEntry }): ReactElement {
  const { checkedAgainst, notes = [], onlyOnRequest } = entry;
  return (
    <div className="paper-remarks">
      {checkedAgainst && (
        <p>
          <strong>Checked against</strong> {checkedAgainst}
        </p>
      )}
      {correctionsOf(entry).map((statement) => (
        <p key={statement}>
          <strong>Correction.</strong> {statement}
        </p>
      ))}
      {notes.map((note) => (
        <p key={note}>{note}</p>
      ))}
      {onlyOnRequest && <p>{onlyOnRequest}</p>}
    </div>
  );
}

export function Entry({ entry }: { entry: PaperEntry }): ReactElement {
  const check = useChecks((checks) => checks[entry.id]);
  const [open, setOpen] = useState(false);
  const result = check?.status === 'done' ? check.result : undefined;
  const run = (): void => {
    setOpen(true);
    void runCheck(entry);
  };
  return (
    <li className="paper-entry" aria-label={entry.title}>
      <div className="paper-entry-head">
        <button className="paper-toggle" aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name="down" />
          <span>
            {entry.title}
            <small>{factsOf(entry)}</small>
          </span>
        </button>
        <div className="paper-entry-state">
          {result && (
            <strong data-outcome={result.outcome}>
              <span aria-hidden="true">{MARKS[result.outcome]} </span>
              {verdictWords(result, entry.basis)}
            </strong>
          )}
          {check && (
            <TaskStatus name={entry.title} task={{ ...check, cancel: () => stopCheck(entry), retry: run }} />
          )}
        </div>
        {!isBusy(check) && check?.status !== 'cancelled' && (
          <button className="paper-run" aria-label={`Run: ${entry.title}`} onClick={run}>
            Run
          </button>
        )}
      </div>
      {open && (
        <div className="paper-entry-body">
          <FigureTable entry={entry} figures={check?.result?.figures ?? []} />
          <Remarks entry={entry} />
        </div>
      )}
    </li>
  );
}
