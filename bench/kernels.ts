import { scattered } from '../src/numerics/arnoldi';
import { factorCholesky } from '../src/numerics/cholesky';
import { multiply, multiplyTransposed, rowsOf, shift, transpose, zeros } from '../src/numerics/dense';
import { factorLu } from '../src/numerics/lu';
import type { Matrix, SparseMatrix } from '../src/numerics/matrix-types';
import { thinQr } from '../src/numerics/qr';
import { solveLyapunov } from '../src/numerics/riccati/lyapunov';
import { realSchur } from '../src/numerics/schur';
import { fromEntries, type Entry } from '../src/numerics/sparse';
import { factorSparse } from '../src/numerics/sparse-lu';
import { leadingSvd, svd, thinSvd } from '../src/numerics/svd';
import { symmetricEigen } from '../src/numerics/symmetric-eigen';
import { announcePeer, bestSeconds, printRatio, race } from './scipy';

const sample = (rows: number, cols: number = rows): Matrix => ({ rows, cols, data: scattered(rows * cols) });

function plainProduct({ rows: n, data: a }: Matrix, { data: b }: Matrix): Float64Array {
  const c = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const factor = a[i * n + k];
      for (let j = 0; j < n; j++) c[i * n + j] += factor * b[k * n + j];
    }
  }
  return c;
}

/** Diffusion and a wind on a square mesh. */
function mesh(side: number): SparseMatrix {
  const entries: Entry[] = [];
  for (let i = 0; i < side * side; i++) {
    entries.push([i, i, 4]);
    if (i % side) entries.push([i, i - 1, -1.2], [i - 1, i, -0.8]);
    if (i >= side) entries.push([i, i - side, -1], [i - side, i, -1]);
  }
  return fromEntries(side * side, side * side, entries);
}

export function benchProduct(): void {
  const A = sample(300);
  let [plain, seconds] = [Infinity, Infinity];
  for (let turn = 0; turn < 3; turn++) {
    plain = Math.min(
      plain,
      bestSeconds(() => plainProduct(A, A)),
    );
    seconds = Math.min(
      seconds,
      bestSeconds(() => multiply(A, A)),
    );
  }
  console.log('The matrix product, beside the plain loop');
  printRatio(
    'n = 300',
    { ours: seconds, theirs: plain },
    `${((2 * 300 ** 3) / seconds / 1e9).toFixed(1)} GFLOP/s`,
  );
}

export function benchDecompositions(): void {
  if (!announcePeer('Decompositions')) return;
  const [A, tall] = [sample(300), sample(1000, 200)];
  const [definite, stable] = [shift(multiplyTransposed(A, A), 1), shift(A, -20)];
  const compare = (
    label: string,
    work: string,
    inputs: (Matrix | SparseMatrix)[],
    ours: () => unknown,
  ): void => printRatio(label, race(ours, work, inputs));
  compare('product, 300', 'product', [A, A], () => multiply(A, A));
  compare('LU, 300', 'lu', [A], () => factorLu(A));
  compare('Cholesky, 300', 'cholesky', [definite], () => factorCholesky(definite));
  compare('thin QR, 1000 × 200', 'qr', [tall], () => thinQr(tall));
  compare('thin SVD, 1000 × 200', 'svd', [tall], () => thinSvd(tall));
  compare('symmetric eigenpairs, 300', 'eigh', [definite], () => symmetricEigen(definite));
  compare('real Schur form, 300', 'schur', [A], () => realSchur(A));
  compare('Lyapunov equation, 300', 'lyapunov', [stable, definite], () => solveLyapunov(stable, definite));
  for (const side of [160, 316]) {
    const M = mesh(side);
    // A copy of the pattern is ordered afresh, as the peer's is.
    compare(`sparse LU with ordering, ${side}² mesh`, 'sparse-lu', [M], () =>
      factorSparse({ ...M, column: M.column.slice() }),
    );
  }
}

/** A front of this width crosses the rod; the narrower it is, the higher the rank. */
function travellingFront(width: number): Matrix {
  const A = zeros(1000, 200);
  A.data.forEach(
    (_, p) => (A.data[p] = Math.tanh((Math.floor(p / 200) / 1000 - 0.2 - (p % 200) * 0.003) / width)),
  );
  return A;
}

export function benchPod(): void {
  if (!announcePeer('POD of 1000 × 200 snapshots, 10 modes')) return;
  const families = {
    'smooth front': travellingFront(0.1),
    'steep front': travellingFront(0.01),
    noise: sample(1000, 200),
  };
  for (const [name, A] of Object.entries(families)) {
    const columns = rowsOf(transpose(A));
    const ways = { '10 modes': () => leadingSvd(A, 10), 'all above 1e-6': () => svd(columns, 1e-6) };
    for (const [way, work] of Object.entries(ways)) {
      const { values } = work();
      const times = race(work, 'svd', [A]);
      const gap = Math.max(...values.slice(0, 10).map((value, k) => Math.abs(value / times.result[k] - 1)));
      printRatio(
        `${name}, ${way}`,
        times,
        `${values.length} values, the first ten within ${gap.toExponential(0)}`,
      );
    }
  }
}
