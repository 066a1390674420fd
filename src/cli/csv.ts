/** A report as CSV. The columns do not depend on the results, so the rows of many solves make one table. */
import type { Constant } from '../scenario/document';
import { freeName, textCell } from '../study/export/csv';
import type { Report, RunReport } from '../study/report-format';
import { printable } from './table';

type Cell = string | number | boolean | null | undefined;

// prettier-ignore
const COLUMNS = [
  'run', 'method', 'start', 'converged', 'iterations', 'seconds',
  'value', 'valueError', 'exactValue', 'cost', 'costError', 'outcome', 'metrics', 'warnings', 'error',
] as const;
type Row = Partial<Record<(typeof COLUMNS)[number], Cell>>;

/** A run without starts still has a row. */
function rowsOf(report: RunReport, index: number): Row[] {
  const run = index + 1;
  if ('error' in report) return [{ ...report, run, converged: false }];
  const metrics = Object.entries(report.metrics).map(([name, value]) => `${name}=${value}`);
  const shared = { ...report, run, metrics: metrics.join(' '), warnings: report.warnings.join(' ') };
  return report.starts.length
    ? report.starts.map((start, k) => ({ ...shared, ...start, start: k + 1 }))
    : [shared];
}

function written(cell: Cell): string {
  if (typeof cell === 'string') return textCell(printable(cell));
  return Number.isNaN(cell) ? '' : String(cell ?? '');
}

/** The parameters that were set come first. */
export function reportToCsv({ runs }: Report, set: Record<string, Constant>, withHeader: boolean): string {
  const taken = Object.keys(set).map((name) => ({ name }));
  const header = [...Object.keys(set), ...COLUMNS.map((name) => freeName(name, taken))];
  const rows = runs
    .flatMap(rowsOf)
    .map((row) => [...Object.values(set), ...COLUMNS.map((name) => row[name])]);
  return [...(withHeader ? [header] : []), ...rows].map((cells) => `${cells.map(written).join()}\n`).join('');
}
