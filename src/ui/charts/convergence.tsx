import { type ReactElement, useMemo } from 'react';
import { findMethod } from '../../methods/registry';
import type { ConvergencePoint } from '../../study/results';
import { runColour, useTheme } from '../app/theme';
import { line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent } from '../plot/range';
import type { Result } from '../state/result';
import { Card, Placeholder } from '../widgets/card';

/** A curve with no more points than this marks each. */
const MARKED_POINTS = 60;

/** Iterations counted on through all stages, with a gap between one stage and the next. */
function curveOf(history: readonly ConvergencePoint[]): { x: number[]; y: number[] } {
  const [x, y]: number[][] = [[], []];
  let offset = 0;
  history.forEach(({ iteration, residual, stage }, k) => {
    const before = history[k - 1];
    if (before && iteration < before.iteration) offset += before.iteration;
    if (before && stage !== before.stage) {
      x.push(offset + iteration);
      y.push(NaN);
    }
    x.push(offset + iteration);
    y.push(residual > 0 ? residual : NaN);
  });
  return { x, y };
}

export function Convergence({ result: { states, complete, summary } }: { result: Result }): ReactElement {
  const theme = useTheme();
  const curves = useMemo(() => states.map(({ history }) => curveOf(history)), [states]);
  const traces = useMemo(
    () =>
      curves.map(({ x, y }, run) =>
        line(x, y, { colour: runColour(theme, run), points: x.length <= MARKED_POINTS }),
      ),
    [curves, theme],
  );
  const [least, most] = extent(curves.map(({ y }) => y));
  const last = extent(curves.map(({ x }) => x))[1];
  const iterative = states.filter(({ history }) => history.length > 0);
  const measures = new Set(iterative.map(({ method }) => findMethod(method)?.residualName ?? 'residual'));
  const isStaged = iterative.some(({ history }) => history.some(({ stage }) => stage !== history[0].stage));
  return (
    <Card
      title="Convergence"
      description="Each solver's residual against its iterations, on a logarithmic scale."
      footer={isStaged && 'Each piece is one stage of the solver.'}
    >
      {least <= most ? (
        <Plot
          x={{ label: 'iteration', range: [0, 1.04 * last + 0.5], integer: true }}
          y={{
            label: measures.size === 1 ? [...measures][0] : 'residual',
            log: true,
            range: [Math.floor(Math.log10(least) - 0.1), Math.ceil(Math.log10(most) + 0.1)],
          }}
          traces={traces}
        />
      ) : (
        <Placeholder>
          {summary.horizon.kind === 'finite'
            ? 'A finite horizon is solved in one pass backward in time, so there is nothing to converge.'
            : complete
              ? 'No run reported a residual.'
              : 'Waiting for the first iteration.'}
        </Placeholder>
      )}
    </Card>
  );
}
