import type { ReactElement } from 'react';
import { findMethod } from '../../methods/registry';
import { percent, rankRows, type Standing } from '../../study/compare/gaps';
import type { Row, RowStart } from '../../study/compare/row';
import { Swatch } from '../runs/run-tag';
import { changeSetting } from '../state/store';
import { useSetting } from '../tasks/settings';
import { TaskStatus } from '../tasks/task-status';
import { formatNumber, formatResult, formatSeconds } from '../widgets/format';
import './compare.css';
import type { Entry } from './use-comparison';

interface Facts {
  row: Row;
  flown: RowStart;
  standing: Standing;
}

interface Column {
  id: string;
  title: string;
  text(facts: Facts): string;
  /** Rows without a rank come last in either direction. */
  rank(facts: Facts): number | null;
}

const NONE = '–';

function formatMoment(seconds: number): string {
  if (seconds >= 1e-3) return formatSeconds(seconds);
  return seconds >= 1e-6 ? `${formatNumber(seconds * 1e6, 2)} µs` : `${formatNumber(seconds * 1e9, 2)} ns`;
}

function gapText({ rank, gap, excess, atLeast }: Standing): string {
  if (rank === 1) return 'best';
  if (excess === null) return NONE;
  return (atLeast ? '≥ ' : '') + (gap === null || gap === Infinity ? formatNumber(excess, 2) : percent(gap));
}

const columnsOf = (maximize: boolean): Column[] => [
  {
    id: 'solve',
    title: 'Solve time',
    text: ({ row }) => formatSeconds(row.seconds),
    rank: ({ row }) => row.seconds,
  },
  {
    id: 'control',
    title: 'Per control',
    text: ({ row: { controlSeconds } }) => (controlSeconds === null ? NONE : formatMoment(controlSeconds)),
    rank: ({ row }) => row.controlSeconds,
  },
  {
    id: 'value',
    title: 'V(x₀)',
    text: ({ flown: { value } }) => (value === null ? NONE : formatResult(value)),
    rank: ({ flown }) => flown.value,
  },
  {
    id: 'cost',
    title: maximize ? 'Reward earned' : 'Cost paid',
    text: ({ flown }) =>
      formatResult(flown.cost) +
      (flown.costError ? ` ± ${Number(flown.costError.toPrecision(2))}` : '') +
      (flown.outcome === 'truncated' ? ' so far' : ''),
    rank: ({ flown }) => (flown.outcome === 'truncated' ? null : flown.cost),
  },
  {
    id: 'gap',
    title: 'Gap',
    text: ({ standing }) => gapText(standing),
    rank: ({ standing }) => standing.excess,
  },
  {
    id: 'stabilised',
    title: 'Stabilised',
    text: ({ flown: { stabilised } }) => (stabilised === null ? NONE : stabilised ? 'yes' : 'no'),
    rank: ({ flown: { stabilised } }) => (stabilised === null ? null : Number(!stabilised)),
  },
];

function Cells({
  entry: { candidate, task },
  facts,
  columns,
}: {
  entry: Entry;
  facts?: Facts;
  columns: Column[];
}): ReactElement | ReactElement[] {
  if (facts) {
    return columns.map(({ id, text }) => (
      <td key={id} title={id === 'gap' ? facts.standing.sentence : undefined}>
        {text(facts)}
      </td>
    ));
  }
  return (
    <td colSpan={columns.length} className="unfinished">
      {task.result ? (
        <span className="bad">{task.result.error}</span>
      ) : (
        <TaskStatus task={task} name={candidate.title} />
      )}
    </td>
  );
}

export function ComparisonTable({
  entries,
  start,
  maximize,
}: {
  entries: Entry[];
  start: number;
  maximize: boolean;
}): ReactElement {
  const columns = columnsOf(maximize);
  const order = useSetting('compare.sort') ?? 'gap';
  const [sortedBy, direction] = order.startsWith('-') ? [order.slice(1), -1] : [order, 1];
  const rankOf = columns.find(({ id }) => id === sortedBy)?.rank;
  const standings = rankRows(
    entries.map(({ task }) => task.result ?? { starts: [] }),
    start,
    maximize,
  );
  const lines = entries
    .map((entry, k) => {
      const row = entry.task.result;
      const facts = row?.starts[start] && { row, flown: row.starts[start], standing: standings[k] };
      return { entry, facts, rank: (facts && rankOf?.(facts)) ?? null };
    })
    .toSorted((a, b) => {
      if (!rankOf) return direction * a.entry.candidate.title.localeCompare(b.entry.candidate.title);
      if (a.rank === null || b.rank === null)
        return Number(a.rank === null) - Number(b.rank === null) || Number(!a.facts) - Number(!b.facts);
      return direction * (a.rank - b.rank) || 0;
    });
  return (
    <div className="table-box comparison" tabIndex={0}>
      <table aria-label="Comparison">
        <thead>
          <tr>
            {[{ id: 'method', title: 'Method' }, ...columns].map(({ id, title }) => (
              <th
                key={id}
                scope="col"
                aria-sort={id !== sortedBy ? undefined : direction > 0 ? 'ascending' : 'descending'}
              >
                <button onClick={() => changeSetting('compare.sort', order === id ? `-${id}` : id)}>
                  {title}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map(({ entry, facts }) => (
            <tr key={entry.candidate.run}>
              <th scope="row">
                <Swatch run={entry.candidate.run} /> {entry.candidate.title}
                {entry.candidate.openLoop && (
                  <small>
                    {' '}
                    open loop
                    {findMethod(entry.candidate.method)?.yardstick &&
                      !entry.candidate.scenario.runs[0].reduction &&
                      ', a local optimum'}
                  </small>
                )}
                {facts?.row.status === 'not-converged' && <small className="bad"> not converged</small>}
              </th>
              <Cells entry={entry} facts={facts} columns={columns} />
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
