import { type ReactElement, useMemo } from 'react';
import { findMethod } from '../../methods/registry';
import type { ConvergencePoint } from '../../study/results';
import { runColour, useTheme } from '../app/theme';
import { line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent, type Range } from '../plot/range';
import { methodTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { Card, Placeholder } from '../widgets/card';
import { formatNumber } from '../widgets/format';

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

/** At least three, so that the ticks are bare powers of ten, which leave room for the title. */
function decadesAround(least: number, most: number): Range {
  const [low, high] = [Math.floor(Math.log10(least) - 0.1), Math.ceil(Math.log10(most) + 0.1)];
  return high - low < 3 ? [low - 1, high + 1] : [low, high];
}

export function Convergence({ result: { states, complete, summary } }: { result: Result }): ReactElement {
  const theme = useTheme();
  const { curves, traces, direct } = useMemo(() => {
    const all = states.map(({ history, method, status }, run) => ({
      ...curveOf(history),
      run,
      label: methodTitle(method),
      isDirect: history.length === 1 && status === 'converged',
    }));
    // A direct method's one point, at rounding error, would flatten the curves of the others.
    const hasCurve = all.some(({ x }) => x.length > 1);
    const drawn = all.filter(({ isDirect }) => !(hasCurve && isDirect));
    return {
      curves: drawn,
      direct: all.filter((curve) => !drawn.includes(curve)),
      traces: drawn.map(({ x, y, run, label }) =>
        line(x, y, { label, colour: runColour(theme, run), points: x.length <= MARKED_POINTS }),
      ),
    };
  }, [states, theme]);
  const [least, most] = extent(curves.map(({ y }) => y));
  const last = extent(curves.map(({ x }) => x))[1];
  const iterative = curves.map(({ run }) => states[run]).filter(({ history }) => history.length > 0);
  const measures = new Set(iterative.map(({ method }) => findMethod(method)?.residualName ?? 'residual'));
  const isStaged = iterative.some(({ history }) => history.some(({ stage }) => stage !== history[0].stage));
  const remarks = [
    ...(isStaged ? ['Each piece is one stage of the solver.'] : []),
    ...direct.map(({ label, y }) => `${label}: ${formatNumber(y[0] || 0, 2)} at once.`),
  ];
  return (
    <Card
      title="Convergence"
      description="Each solver's residual against its iterations, on a logarithmic scale."
      footer={remarks.join(' ')}
    >
      {least <= most ? (
        <Plot
          x={{ label: 'iteration', range: [0, 1.04 * last + 0.5], integer: true }}
          y={{
            label: measures.size === 1 ? [...measures][0] : 'residual',
            log: true,
            range: decadesAround(least, most),
          }}
          traces={traces}
        />
      ) : (
        <Placeholder>
          {summary.horizon.kind === 'finite'
            ? 'These runs march through the finite horizon, so there is nothing to converge.'
            : complete
              ? 'No run reported a residual.'
              : 'Waiting for the first iteration.'}
        </Placeholder>
      )}
    </Card>
  );
}
