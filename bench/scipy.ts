/** Processor time per call, best of several rounds, here and in Debian's SciPy on one thread. */
import { execFileSync } from 'node:child_process';
import type { Matrix, SparseMatrix } from '../src/numerics/matrix-types';
import { pathTo } from './support';

const ROUNDS = 4;
const LEAST_SECONDS = 0.04;
/** The JavaScript engine optimises code only once it has run for a while. */
const WARM_UP_SECONDS = 0.3;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function bestSeconds(work: () => unknown): number {
  for (const start = processorSeconds(); processorSeconds() - start < WARM_UP_SECONDS;) work();
  let best = Infinity;
  for (let rounds = 0, repeats = 1; rounds < ROUNDS;) {
    const start = processorSeconds();
    for (let i = 0; i < repeats; i++) work();
    const spent = processorSeconds() - start;
    if (spent < LEAST_SECONDS) repeats *= 2;
    else [best, rounds] = [Math.min(best, spent / repeats), rounds + 1];
  }
  return best;
}

function callPeer<Answer>(flags: string[], request?: object): Answer {
  const output = execFileSync('/usr/bin/python3', [pathTo('scipy-peer.py'), ...flags], {
    input: JSON.stringify(request, (_, value) =>
      ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
    ),
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
  });
  return JSON.parse(output) as Answer;
}

/** Prints the heading, and says whether there is a fair peer. */
export function announcePeer(heading: string): boolean {
  try {
    const { scipy, numpy, blas } = callPeer<Record<string, string | null>>(['--describe']);
    if (blas) {
      console.log(`${heading}, beside SciPy ${scipy} and NumPy ${numpy} on ${blas}, one thread`);
      return true;
    }
  } catch {
    // Said below.
  }
  console.log(
    `${heading}: skipped, for want of SciPy on OpenBLAS in /usr/bin/python3 (apt install python3-scipy libopenblas0-pthread)`,
  );
  return false;
}

export interface Race {
  ours: number;
  theirs: number;
  /** The peer's, flattened. */
  result: number[];
}

/** The two take turns, so that a busy spell of the machine does not fall on one alone. */
export function race(work: () => unknown, peerWork: string, inputs: (Matrix | SparseMatrix)[]): Race {
  const best: Race = { ours: Infinity, theirs: Infinity, result: [] };
  for (let turn = 0; turn < 2; turn++) {
    best.ours = Math.min(best.ours, bestSeconds(work));
    const request = { work: peerWork, inputs, rounds: ROUNDS, leastSeconds: LEAST_SECONDS };
    const { seconds, result } = callPeer<{ seconds: number; result: number[] }>([], request);
    best.theirs = Math.min(best.theirs, seconds);
    best.result = result;
  }
  return best;
}

export function printRatio(label: string, { ours, theirs }: Omit<Race, 'result'>, note: string = ''): void {
  const show = (seconds: number): string => `${(1000 * seconds).toPrecision(3)} ms`.padStart(10);
  console.log(
    `  ${label.padEnd(34)}${show(ours)}, peer${show(theirs)}, speed ratio ${(theirs / ours).toFixed(2)}${note && `; ${note}`}`,
  );
}
