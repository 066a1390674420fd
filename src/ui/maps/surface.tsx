import type { Data } from 'plotly.js';
import { type ReactElement, useMemo } from 'react';
import { clamp } from '../../numerics/axis';
import { usePlotData } from '../access/plot-data';
import { useTheme } from '../app/theme';
import { axisTitle } from '../plot/axes';
import { ColourBar } from '../plot/colour-bar';
import { baseLayout } from '../plot/plot';
import type { Drawing } from '../plot/plotly';
import { PlotlyView } from '../plot/plotly-view';
import { useSize } from '../plot/use-size';
import { plainName } from '../widgets/format';
import type { SlicePlotProps } from './slice-plot';

let webGl: boolean | undefined;

export function hasWebGl(): boolean {
  if (webGl === undefined) {
    const context = document.createElement('canvas').getContext('webgl');
    context?.getExtension('WEBGL_lose_context')?.loseContext();
    webGl = context !== null;
  }
  return webGl;
}

export function Surface({ picture, values, label, scale }: SlicePlotProps): ReactElement {
  const [box, size] = useSize();
  const theme = useTheme();
  const drawing = useMemo((): Drawing | undefined => {
    if (!size) return undefined;
    const [x, y] = picture.nodes.map((nodes) => Array.from(nodes));
    const height = (value: number): number | null =>
      Number.isFinite(value) ? clamp(value, scale.min, scale.max) : null;
    const surface = {
      type: 'surface',
      x,
      y,
      z: y.map((_, j) => x.map((_, i) => height(values[j * x.length + i]))),
      cmin: scale.min,
      cmax: scale.max,
      colorscale: scale.ramp.map((colour, k) => [k / (scale.ramp.length - 1), colour]),
      showscale: false,
      hoverinfo: 'x+y+z',
    } as Data;
    const [xaxis, yaxis, zaxis] = [...picture.axes.map((k) => plainName(picture.chart[k].name)), label].map(
      (name) => ({
        title: { text: axisTitle(name) },
        gridcolor: theme.grid,
        zerolinecolor: theme.grid,
        tickfont: { size: 0.75 * size.em },
        nticks: 5,
      }),
    );
    const camera = { eye: { x: -1.25, y: -1.6, z: 1.05 }, center: { x: 0, y: 0, z: -0.2 } };
    return {
      data: [surface],
      layout: {
        ...baseLayout(size, theme),
        margin: { l: 0, r: 0, t: 0, b: 0 },
        scene: { xaxis, yaxis, zaxis, camera, aspectratio: { x: 1, y: 1, z: 0.7 } },
      },
    };
  }, [size, theme, picture, values, label, scale]);
  usePlotData(() => {
    const [across, up] = picture.axes.map((k) => plainName(picture.chart[k].name));
    return [{ name: label, across, up, field: { x: picture.nodes[0], y: picture.nodes[1], values } }];
  });
  return (
    <>
      <div ref={box} className="plot">
        {drawing && <PlotlyView drawing={drawing} />}
      </div>
      <ColourBar label={label} scale={{ ...scale, hasInfinite: false, hasUnknown: false }} />
    </>
  );
}
