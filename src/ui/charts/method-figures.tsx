import { type ReactElement, useMemo } from 'react';
import type { FieldFigure, Figure, LinesFigure, TableFigure } from '../../methods/figure';
import { useTheme } from '../app/theme';
import type { PlotAxis } from '../plot/axes';
import { sequentialScale } from '../plot/colour-scale';
import { HeatMap } from '../plot/heat-map';
import { Legend, line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent } from '../plot/range';
import { RunTag } from '../runs/run-tag';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { Card } from '../widgets/card';
import { formatNumber } from '../widgets/format';

function Lines({ figure: { x, y, series } }: { figure: LinesFigure }): ReactElement {
  const theme = useTheme();
  const styled = useMemo(() => {
    // These series are not runs, so they begin with colours that runs rarely reach.
    const colours = [theme.ink, ...theme.runs.slice(0, -1).toReversed()];
    return series.map((one, k) => ({
      ...one,
      colour: colours[k % colours.length],
      dash: Number(one.style === 'dashed'),
    }));
  }, [series, theme]);
  const traces = useMemo(
    () =>
      styled.map(({ x, y, colour, dash, style }) =>
        line(x, y, { colour, dash, points: style === 'points', joined: false }),
      ),
    [styled],
  );
  return (
    <>
      <Plot x={x} y={y} traces={traces} />
      {series.length > 1 && (
        <Legend
          entries={styled.map(({ name, colour, dash, style }) => ({
            label: name,
            colour,
            dash,
            points: style === 'points',
          }))}
        />
      )}
    </>
  );
}

function Values({ figure }: { figure: FieldFigure }): ReactElement {
  const { field, scale } = useMemo(() => {
    const [x, y] = [figure.x, figure.y].map(({ nodes, log }) => (log ? nodes.map(Math.log10) : nodes));
    return { field: { x, y, values: figure.values }, scale: sequentialScale(figure.values) };
  }, [figure]);
  const axis = (key: 'x' | 'y'): PlotAxis => ({
    label: figure[key].label,
    log: figure[key].log,
    range: extent([field[key]]),
  });
  return <HeatMap x={axis('x')} y={axis('y')} label={figure.label} field={field} scale={scale} />;
}

function Table({ figure: { title, columns, rows } }: { figure: TableFigure }): ReactElement {
  return (
    <div className="table-box" tabIndex={0}>
      <table aria-label={title}>
        <thead>
          <tr>
            {columns.map((name, k) => (
              <th key={k}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              {row.map((cell, k) => (
                <td key={k}>{typeof cell === 'number' ? formatNumber(cell, 5) : cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Drawn({ figure }: { figure: Figure }): ReactElement {
  if (figure.kind === 'lines') return <Lines figure={figure} />;
  return figure.kind === 'field' ? <Values figure={figure} /> : <Table figure={figure} />;
}

/** What the method in view has to show of its own. */
export function MethodFigures({ result }: { result: Result }): ReactElement[] {
  const run = useRunInView(result);
  return (result.states[run]?.figures ?? []).map((figure, index) => (
    <Card
      key={index}
      role="group"
      title={figure.title}
      description={figure.caption}
      aside={<RunTag result={result} run={run} />}
      footer={figure.caption}
    >
      <Drawn figure={figure} />
    </Card>
  ));
}
