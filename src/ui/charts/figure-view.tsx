/** Draws a figure that came as plain data. */
import type { Data } from 'plotly.js';
import { type ReactElement, type ReactNode, useMemo } from 'react';
import type { FieldFigure, Figure, LinesFigure, Series, TableFigure } from '../../methods/figure';
import { runColour, type Theme, useTheme } from '../app/theme';
import type { PlotAxis } from '../plot/axes';
import { CategoryMap } from '../plot/category-map';
import { sequentialScale, signedScale } from '../plot/colour-scale';
import { HeatMap } from '../plot/heat-map';
import { band, Legend, type LegendEntry, line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent, padded } from '../plot/range';
import { Card } from '../widgets/card';
import { formatNumber, plainName } from '../widgets/format';
import { FrameControls, useFrame } from './frames';
import { Picker } from './picker';
import { Polynomials } from './polynomials';
import { Strokes } from './strokes';

interface Props<Kind = Figure> {
  figure: Kind;
  /** Lines are named below the plot, unless the page names them elsewhere. */
  legend?: boolean;
}

function styleOf(
  { name, run, hue, style }: Series,
  index: number,
  theme: Theme,
): LegendEntry & { colour: string } {
  // Series that are not runs begin with colours that runs rarely reach.
  const colours = [theme.ink, ...theme.runs.slice(0, -1).toReversed()];
  return {
    label: name,
    colour: run === undefined ? colours[(hue ?? index) % colours.length] : runColour(theme, run),
    dash: style === 'dashed' ? 1 : Math.floor((run ?? 0) / theme.runs.length),
    points: style === 'points',
  };
}

/** A logarithmic axis gets its range here, so that its ticks fall on powers of ten; so does one that is clicked. */
function axisOf({ label, log }: LinesFigure['x'], columns: ArrayLike<number>[], clicked: boolean): PlotAxis {
  if (!log) return { label: plainName(label), ...(clicked && { range: padded(extent(columns), 0.05) }) };
  const [min, max] = padded(extent(columns.map((values) => Float64Array.from(values, Math.log10))), 0.08);
  return { label: plainName(label), log, range: [min, max] };
}

function Lines({ figure, legend = true }: Props<LinesFigure>): ReactElement {
  const theme = useTheme();
  const frame = useFrame(figure.frames);
  // The axis holds every frame, so that it stays still.
  const range = useMemo(() => {
    if (!figure.frames) return undefined;
    const columns = [...figure.frames.values.flat(), ...figure.series.map(({ y }) => y)];
    const { log } = figure.y;
    return padded(
      extent(columns.map((values) => Float64Array.from(values, log ? Math.log10 : Number))),
      0.05,
    );
  }, [figure]);
  const { x, y, entries, traces } = useMemo(() => {
    const moved = frame && figure.frameX?.[figure.frames!.values.indexOf(frame)];
    const series = figure.series.map((one, k) => ({
      ...one,
      x: moved?.[k] ?? one.x,
      y: frame?.[k] ?? one.y,
    }));
    const styles = series.map((one, k) => styleOf(one, k, theme));
    const bands = series.flatMap((one, k): Data[] =>
      one.band ? band(one.x, one.band, styles[k].colour) : [],
    );
    const large = series.every((one) => one.x.length === 1);
    return {
      x: axisOf(
        figure.x,
        series.map((one) => one.x),
        'picks' in figure,
      ),
      y: axisOf(
        figure.y,
        series.map((one) => one.y),
        'picks' in figure,
      ),
      entries: styles,
      traces: [
        ...bands,
        ...series.map((one, k) =>
          line(one.x, one.y, { ...styles[k], joined: false, large, thin: one.style === 'thin' }),
        ),
      ],
    };
  }, [figure, frame, theme]);
  return (
    <>
      <Plot x={x} y={range ? { ...y, range } : y} traces={traces}>
        {figure.picks && <Picker picks={figure.picks} drags={figure.drags} />}
      </Plot>
      {legend && entries.length > 1 && <Legend entries={entries} />}
    </>
  );
}

function Values({ figure }: { figure: FieldFigure }): ReactElement {
  const theme = useTheme(({ name }) => name);
  const values = useFrame(figure.frames) ?? figure.values;
  const strokes = figure.strokes?.[Math.max(0, figure.frames?.values.indexOf(values) ?? 0)];
  const field = useMemo(() => {
    const [x, y] = [figure.x, figure.y].map(({ nodes, log }) => (log ? nodes.map(Math.log10) : nodes));
    return { x, y, values };
  }, [figure, values]);
  const scale = useMemo(() => {
    const { frames } = figure;
    const all = frames ? Float64Array.from(frames.values.flatMap((frame) => extent([frame]))) : figure.values;
    return figure.scale === 'diverging' ? signedScale(all, 'field', theme, !frames) : sequentialScale(all);
  }, [figure, theme]);
  const [x, y] = (['x', 'y'] as const).map((key): PlotAxis => ({
    label: plainName(figure[key].label),
    log: figure[key].log,
    range: extent([field[key]]),
  }));
  return figure.categories ? (
    <CategoryMap x={x} y={y} field={field} names={figure.categories} />
  ) : (
    <HeatMap x={x} y={y} label={figure.label} field={field} scale={scale}>
      {strokes && <Strokes points={strokes} />}
      {figure.picks && <Picker picks={figure.picks} drags={figure.drags} />}
    </HeatMap>
  );
}

export function Table({
  figure: { title, columns, rows },
}: {
  figure: Omit<TableFigure, 'kind' | 'caption'>;
}): ReactElement {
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

export function FigureView({ figure, legend }: Props): ReactElement {
  if (figure.kind === 'lines') return <Lines figure={figure} legend={legend} />;
  if (figure.kind === 'polynomials') return <Polynomials figure={figure} />;
  return figure.kind === 'field' ? <Values figure={figure} /> : <Table figure={figure} />;
}

export function FigureCard({ figure, legend, aside }: Props & { aside?: ReactNode }): ReactElement {
  return (
    <Card
      role="group"
      title={figure.title}
      description={figure.caption}
      aside={aside}
      footer={figure.caption}
    >
      <FigureView figure={figure} legend={legend} />
      {'frames' in figure && figure.frames && (
        <FrameControls title={figure.title} times={figure.frames.times} labels={figure.frames.labels} />
      )}
    </Card>
  );
}
