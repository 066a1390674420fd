import type { Report, RunReport, StartReport } from '../study/report-format';
import { formatTable, printable } from './table';

const MOST_SHOWN_ENTRIES = 4;

/** JSON has no infinity, so it is written as text. NaN becomes null. */
export function reportToJson(report: object): string {
  return JSON.stringify(
    report,
    (_, value) => (value === Infinity || value === -Infinity ? String(value) : value),
    2,
  );
}

export function reportToText(report: Report, title?: string): string {
  return [...(title ? [printable(title)] : []), ...report.runs.map(runToText)].join('\n\n');
}

function runToText(run: RunReport): string {
  if ('error' in run) return printable(`${run.method}: failed: ${run.error}`);
  const verdict = run.converged ? 'converged' : 'did not converge';
  const effort = `${run.iterations} iteration${run.iterations === 1 ? '' : 's'}, ${run.seconds.toFixed(2)} s`;
  const header = ['start', 'value', 'cost paid', 'outcome', 'control', 'final state'];
  return [
    `${run.method}: ${verdict} (${effort})`,
    ...(run.starts.length ? [formatTable([header, ...run.starts.map(startRow)], '  ')] : []),
    ...Object.entries(run.metrics).map(([name, value]) => `  ${name}: ${figure(value)}`),
    ...run.warnings.map((warning) => printable(`  warning: ${warning}`)),
  ].join('\n');
}

function startRow(start: StartReport, index: number): string[] {
  const error = start.valueError === undefined ? '' : ` ± ${figure(start.valueError, 2)}`;
  const exact = start.exactValue === undefined ? '' : ` (exact ${figure(start.exactValue)})`;
  const value = figure(start.value) + error + exact;
  return [
    String(index + 1),
    value,
    figure(start.cost) + (start.costError ? ` ± ${figure(start.costError, 2)}` : ''),
    start.outcome,
    vector(start.control),
    vector(start.finalState),
  ];
}

export function figure(value: number | null, digits = 6): string {
  if (value === null) return '-';
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

function vector(entries: number[] | null): string {
  if (entries === null) return '-';
  if (entries.length <= MOST_SHOWN_ENTRIES) return `[${entries.map((entry) => figure(entry, 4)).join(', ')}]`;
  const largest = entries.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return `${entries.length} entries, largest size ${figure(largest, 4)}`;
}
