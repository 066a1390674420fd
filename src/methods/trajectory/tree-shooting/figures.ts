/** The tree, its interface matrix, and the preconditioners side by side. */
import { linspace } from '../../../numerics/axis';
import { norm } from '../../../numerics/dense';
import type { Figure, Series } from '../../figure';
import type { Solver } from '../../method';
import { reporting } from '../../reporting';
import { FIRST_DAMPING, solveLinear, standAt } from './homotopy';
import { Interface } from './interface';
import { SOLVERS, type TreeSolver } from './method';
import type { Vertex } from './system';

const MOST_ITERATIONS = 100;
/** These double their work with each level. */
const DOUBLING: TreeSolver[] = ['direct', 'recursive', 'w', 'w-super'];
const DEEPEST_FOR_DOUBLING = 10;
const DRAWN: TreeSolver[] = ['direct', 'hook', 'block-diagonal', 'v', 'v-super', 'even-odd'];

export function treeFigures(root: Vertex): Figure[] {
  const vertices = root.all();
  const across = new Map<Vertex, number>();
  let leaves = 0;
  for (const vertex of vertices)
    across.set(
      vertex,
      vertex.children.length
        ? (across.get(vertex.children[0])! + across.get(vertex.children.at(-1)!)!) / 2
        : ++leaves,
    );
  const arcs = (read: (vertex: Vertex) => number): number[] =>
    vertices.flatMap((vertex) => vertex.children.flatMap((child) => [read(vertex), read(child), NaN]));
  const { inner } = new Interface(root, 0);
  const nodes = linspace(1, inner.length, inner.length);
  const kinds = inner.flatMap((a) =>
    inner.map((b) => (a === b ? 0 : a.children.includes(b) || b.children.includes(a) ? 2 : NaN)),
  );
  const figures: Figure[] = [
    {
      kind: 'lines',
      title: 'The tree',
      caption: `${vertices.length} pieces with ${root.end} unknowns, of which ${vertices.reduce((sum, { outward }) => sum + outward.length, 0)} lie on the arcs.`,
      x: { label: 'leaf' },
      y: { label: 'minus depth' },
      series: [{ name: 'arcs', x: arcs((vertex) => across.get(vertex)!), y: arcs(({ depth }) => -depth) }],
    },
    {
      kind: 'field',
      title: 'The blocks of S',
      caption: 'One block per inner vertex, and a pair for each arc between two of them.',
      x: { label: 'inner vertex', nodes },
      y: { label: 'inner vertex', nodes },
      label: 'block',
      values: Float64Array.from(kinds),
      categories: ['diagonal', '', 'arc'],
    },
  ];
  return inner.length > 1 ? figures : figures.slice(0, 1);
}

const metricOf = (kind: TreeSolver): string => `gmres_${kind.replaceAll('-', '_')}`;

/** On the first system, with λ = δ = 0.01. */
export function* comparePreconditioners(
  root: Vertex,
): Solver<{ figures: Figure[]; metrics: Record<string, number> }> {
  const vertices = root.all();
  const { right } = standAt(root);
  if (!(norm(right) > 0 && norm(right) < Infinity)) return { figures: [], metrics: {} };
  const deepest = Math.max(...vertices.map(({ depth }) => depth));
  for (const vertex of vertices) vertex.factor(FIRST_DAMPING, FIRST_DAMPING);
  const [curves, work]: Series[][] = [[], []];
  const rows: (string | number)[][] = [];
  const metrics: Record<string, number> = {};
  const depths = Array.from({ length: deepest + 1 }, (_, depth) => depth);
  for (const kind of SOLVERS.filter((one) => deepest <= DEEPEST_FOR_DOUBLING || !DOUBLING.includes(one))) {
    for (const vertex of vertices) vertex.solves = 0;
    const { residuals, converged } = yield* reporting(
      solveLinear(root, kind, FIRST_DAMPING, right, MOST_ITERATIONS),
      { iteration: 0, stage: kind },
    );
    metrics[metricOf(kind)] = residuals.length - 1;
    rows.push([
      kind,
      converged ? residuals.length - 1 : `over ${MOST_ITERATIONS}`,
      vertices.reduce((sum, { solves }) => sum + solves, 0),
    ]);
    if (!DRAWN.includes(kind)) continue;
    curves.push({ name: kind, x: [...residuals.keys()], y: residuals });
    work.push({
      name: kind,
      x: depths,
      y: depths.map((level) =>
        Math.max(...vertices.map(({ depth, solves }) => (depth === level ? solves : 0))),
      ),
    });
  }
  for (const vertex of vertices) vertex.solves = 0;
  return {
    metrics,
    figures: [
      {
        kind: 'lines',
        title: 'Preconditioners',
        caption: 'GMRES on the first linear system.',
        x: { label: 'iteration' },
        y: { label: 'residual', log: true },
        series: curves,
      },
      {
        kind: 'lines',
        title: 'Block solves against depth',
        caption:
          'Per vertex, for that system. The direct solver’s double with each level; keeping its upward pass would avoid that.',
        x: { label: 'depth' },
        y: { label: 'solves', log: true },
        series: work,
      },
      {
        kind: 'table',
        title: 'All preconditioners',
        caption: 'To a residual of 1e-8, without the set-up.',
        columns: ['preconditioner', 'iterations', 'block solves'],
        rows,
      },
    ],
  };
}
