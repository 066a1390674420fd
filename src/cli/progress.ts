/** One line on standard error, drawn only on a terminal. */
import { printable } from './table';

const CELLS = 20;
const RUNNER = 4;
const MS_PER_CELL = 100;

/** A solver that cannot tell how far it has come gets a moving block, and no percentage. */
function bar(fraction: number | undefined): string {
  if (fraction === undefined || Number.isNaN(fraction)) {
    const gap = Math.floor(performance.now() / MS_PER_CELL) % (CELLS - RUNNER + 1);
    return `[${('-'.repeat(gap) + '#'.repeat(RUNNER)).padEnd(CELLS, '-')}]     `;
  }
  const share = Math.min(1, Math.max(0, fraction));
  const percent = String(Math.floor(100 * share)).padStart(3);
  return `[${'#'.repeat(Math.floor(CELLS * share)).padEnd(CELLS, '-')}] ${percent}%`;
}

function draw(line: string): void {
  const { isTTY, columns } = process.stderr;
  // A line that wraps could not be wiped.
  if (isTTY) process.stderr.write(`\r${line.slice(0, (columns || 80) - 1)}\u001b[K`);
}

export const showProgress = (fraction: number | undefined, label: string): void =>
  draw(`${bar(fraction)} ${printable(label)}`);

export const clearProgress = (): void => draw('');
