/** What `bellman-lab compare` prints. */
import type { Comparison } from '../study/compare/compare';
import { rankRows, type Standing } from '../study/compare/gaps';
import type { Row } from '../study/compare/row';
import { figure } from './output';
import { formatTable, printable } from './table';

function standingsOf({ rows, maximize }: Comparison): Standing[][] {
  const startCount = Math.max(0, ...rows.map(({ starts }) => starts.length));
  return Array.from({ length: startCount }, (_, start) => rankRows(rows, start, maximize));
}

function warningsOf({ warnings, starts }: Row): string[] {
  const ofFlights = starts.flatMap(({ flight }, k) =>
    flight.warnings.map((warning) => (starts.length > 1 ? `Start ${k + 1}: ${warning}` : warning)),
  );
  return [...warnings, ...ofFlights];
}

export function comparisonReport(comparison: Comparison): object {
  const standings = standingsOf(comparison);
  const runs = comparison.rows.map((row, index) => {
    const { method, error, status, seconds, controlSeconds } = row;
    if (status === 'failed') return { method, error };
    const starts = row.starts.map(({ value, cost, costError, outcome, stabilised }, start) => {
      const { sentence, ...standing } = standings[start][index];
      return { value, cost, costError, outcome, stabilised, ...standing, verdict: sentence };
    });
    return {
      method,
      converged: status === 'converged',
      seconds,
      controlSeconds,
      warnings: warningsOf(row),
      starts,
    };
  });
  return { runs, unfit: comparison.unfit.map(({ method, whyNot }) => ({ method, whyNot })) };
}

function duration(seconds: number | null): string {
  if (seconds === null) return '-';
  const [scale, unit] = seconds >= 1 ? [1, 's'] : seconds >= 1e-3 ? [1e3, 'ms'] : [1e6, 'µs'];
  return `${Number((scale * seconds).toPrecision(2))} ${unit}`;
}

function startTable({ rows, maximize }: Comparison, standings: Standing[], start: number): string {
  const header = [
    'rank',
    'method',
    'solve',
    'per control',
    'V(x0)',
    maximize ? 'earned' : 'cost paid',
    'outcome',
    'stabilised',
    'gap',
  ];
  const lines = rows
    .map((row, index) => ({ row, ...standings[index] }))
    .filter(({ row }) => row.status !== 'failed')
    .toSorted((a, b) => (a.rank ?? rows.length + 1) - (b.rank ?? rows.length + 1))
    .map(({ row, rank, sentence }) => {
      const { value, cost, costError, outcome, stabilised } = row.starts[start];
      return [
        figure(rank),
        row.method + (row.status === 'converged' ? '' : ' (not converged)'),
        duration(row.seconds),
        duration(row.controlSeconds),
        figure(value),
        figure(cost) + (costError ? ` ± ${figure(costError, 2)}` : ''),
        outcome,
        stabilised === null ? '-' : stabilised ? 'yes' : 'no',
        sentence,
      ];
    });
  return formatTable([header, ...lines]);
}

export function comparisonToText(comparison: Comparison, title?: string): string {
  const standings = standingsOf(comparison);
  const remarks = [
    ...comparison.rows.flatMap((row) =>
      row.error === undefined
        ? warningsOf(row).map((warning) => `${row.method}: warning: ${warning}`)
        : [`${row.method}: failed: ${row.error}`],
    ),
    ...comparison.unfit.map(({ method, whyNot }) => `${method}: does not fit: it ${whyNot}`),
  ];
  return [
    printable(title ?? ''),
    ...standings.map(
      (ofStart, k) => (standings.length > 1 ? `Start ${k + 1}\n` : '') + startTable(comparison, ofStart, k),
    ),
    remarks.map(printable).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
