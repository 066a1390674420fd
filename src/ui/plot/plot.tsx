import type { Data, Layout } from 'plotly.js';
import { type ReactElement, type ReactNode, useMemo } from 'react';
import { usePlotData } from '../access/plot-data';
import { FONT, type Theme, useTheme } from '../app/theme';
import { axisTitle, layoutAxis, linearLabel, type PlotAxis } from './axes';
import { type Frame, FrameContext } from './frame';
import { curvesOf, scaled } from './lines';
import './plot.css';
import { PlotlyView } from './plotly-view';
import { type Size, useSize } from './use-size';

interface Props {
  x: PlotAxis;
  /** Several give panels, top to bottom, for traces on `y`, `y2`, … */
  y: PlotAxis | PlotAxis[];
  traces?: Data[];
  /** Layers and handles inside the axes. */
  children?: ReactNode;
}

/** In ems. The margins are fixed, so that a canvas knows where the axes are before plotly has loaded. */
const MARGIN = { left: 3.7, right: 0.8, top: 0.5, bottom: 2.9 };
const LOG_TICK_ROOM = 0.6;
/** The font size, in pixels, at which traces state their widths. */
const USUAL_EM = 16;
const PANEL_GAP = 0.05;
const NO_TRACES: Data[] = [];

function frameOf({ width, height, em }: Size, x: PlotAxis, y: PlotAxis): Frame {
  const [usualLeft, right, top, bottom] = Object.values(MARGIN).map((margin) => Math.round(margin * em));
  const left = usualLeft + (y.log ? Math.round(LOG_TICK_ROOM * em) : 0);
  return {
    left,
    top,
    width: Math.max(1, width - left - right),
    height: Math.max(1, height - top - bottom),
    em,
    xRange: x.range ?? [0, 1],
    yRange: y.range ?? [0, 1],
    labels: [linearLabel(x), linearLabel(y)],
  };
}

export function baseLayout({ width, height, em }: Size, theme: Theme): Partial<Layout> {
  return {
    width,
    height,
    showlegend: false,
    paper_bgcolor: 'rgba(0,0,0,0)',
    plot_bgcolor: 'rgba(0,0,0,0)',
    font: { family: FONT, size: 0.9 * em, color: theme.ink },
  };
}

function layoutOf(size: Size, frame: Frame, x: PlotAxis, panels: PlotAxis[], theme: Theme): Partial<Layout> {
  const { left, top, width, height, em } = frame;
  const share = (1 + PANEL_GAP) / panels.length;
  const suffix = (k: number): string => (k === 0 ? '' : String(k + 1));
  const domain = (k: number): number[] => [Math.max(0, 1 - (k + 1) * share + PANEL_GAP), 1 - k * share];
  const title = { xref: 'paper', yref: 'paper', showarrow: false, font: { size: em } } as const;
  return {
    ...baseLayout(size, theme),
    margin: {
      l: left,
      t: top,
      r: size.width - left - width,
      b: size.height - top - height,
    },
    dragmode: false,
    xaxis: {
      ...layoutAxis(x, theme, width / em),
      anchor: `y${suffix(panels.length - 1)}` as 'y',
    },
    ...Object.fromEntries(
      panels.map((axis, k) => [
        `yaxis${suffix(k)}`,
        { ...layoutAxis(axis, theme, (height * share) / em), domain: domain(k) },
      ]),
    ),
    shapes: panels.map((_, k) => ({
      type: 'rect',
      xref: 'paper',
      yref: 'paper',
      x0: 0,
      x1: 1,
      y0: domain(k)[0],
      y1: domain(k)[1],
      line: { color: theme.muted, width: theme.weight },
    })),
    // As annotations the titles line up across panels, and cannot be pushed off by long tick labels.
    annotations: [
      {
        ...title,
        text: axisTitle(x.label),
        x: 0.5,
        y: 0,
        xanchor: 'center',
        yanchor: 'top',
        yshift: -1.35 * em,
      },
      ...panels.map(({ label }, k) => ({
        ...title,
        text: axisTitle(label),
        textangle: label.length > 2 ? '-90' : '0',
        x: 0,
        y: (domain(k)[0] + domain(k)[1]) / 2,
        xanchor: 'left' as const,
        yanchor: 'middle' as const,
        xshift: -left,
      })),
    ],
  };
}

/** plotly's axes and lines, under canvas layers for whatever changes too fast for plotly. */
export function Plot({ x, y, traces = NO_TRACES, children }: Props): ReactElement {
  const [box, size] = useSize();
  const theme = useTheme();
  // Callers build their axes afresh at each render; only a change of content should redraw.
  const axesText = JSON.stringify([x, y].flat());
  const plan = useMemo(() => {
    if (!size) return undefined;
    const [across, ...panels]: PlotAxis[] = JSON.parse(axesText);
    const frame = frameOf(size, across, panels[0]);
    const layout = layoutOf(size, frame, across, panels, theme);
    // plotly leaves out a panel that has no trace.
    const anchors = panels.map((_, k): Data => ({ x: [], y: [], yaxis: k === 0 ? 'y' : `y${k + 1}` }));
    const lines = traces.map((trace) => scaled(trace, (theme.weight * size.em) / USUAL_EM));
    return { frame, drawing: { data: [...lines, ...anchors], layout } };
  }, [size, axesText, theme, traces]);
  usePlotData(() => curvesOf(traces, x, [y].flat()));

  const { left, top, width, height } = plan?.frame ?? {};
  return (
    <div ref={box} className="plot">
      {plan && (
        <>
          <PlotlyView drawing={plan.drawing} />
          <div className="plot-area" style={{ left, top, width, height }}>
            <FrameContext value={plan.frame}>{children}</FrameContext>
          </div>
        </>
      )}
    </div>
  );
}
