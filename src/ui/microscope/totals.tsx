/** What each control would cost: a curve for one control, a map for two, and otherwise a list. */
import { type MouseEvent, type ReactElement, useMemo } from 'react';
import type { BellmanUpdate } from '../../methods/lens';
import { runColour, useTheme } from '../app/theme';
import { paintDot } from '../maps/paint-path';
import { plotAxis } from '../plot/axes';
import { sequentialScale } from '../plot/colour-scale';
import { toDataX, toDataY, toPixelX, toPixelY, useFrame } from '../plot/frame';
import { HeatMap } from '../plot/heat-map';
import { Layer, type Paint } from '../plot/layer';
import { line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { extent, padded } from '../plot/range';
import { Card, Placeholder } from '../widgets/card';
import { formatNumber, plainName, powerOfTen } from '../widgets/format';
import { tryControl } from './settings';
import { DIGITS, formatPoint, searchOf } from './words';

interface Props {
  update: BellmanUpdate;
  maximize: boolean;
}
type Landscape = NonNullable<BellmanUpdate['landscape']>;

const LISTED = 30;

/** Marks the best and the tried control, and tries the one that is clicked. */
function Marks({
  update: { best, tried },
  heightOf = Number,
}: {
  update: BellmanUpdate;
  heightOf?(total: number): number;
}): ReactElement {
  const frame = useFrame();
  const paint: Paint = (context, _, theme) =>
    [best, tried].forEach((trial, k) => {
      if (!trial) return;
      const [x, y = heightOf(trial.total)] = trial.control;
      paintDot(context, toPixelX(frame, x), toPixelY(frame, y), 0.42 * frame.em, runColour(theme, k), '#fff');
    });
  function pick({ clientX, clientY, currentTarget }: MouseEvent): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    tryControl([toDataX(frame, clientX - left), toDataY(frame, clientY - top)].slice(0, best.control.length));
  }
  return (
    <div className="surface-for-pointer starts" onClick={pick}>
      <Layer paint={paint} />
    </div>
  );
}

/** Totals that differ only in late digits are drawn from the best one, so that the ticks stay short. */
function heightsOf(totals: Float64Array, best: number): { label: string; of(total: number): number } {
  const [min, max] = extent([totals, [best]]);
  const spread = (max - min) / Math.abs(best);
  if (!(spread > 1e-12 && spread < 1e-3)) return { label: '', of: (total) => total };
  const power = Math.floor(Math.log10(max - min));
  return { label: `(total − best) / ${powerOfTen(power)}`, of: (total) => (total - best) / 10 ** power };
}

function Curve({ update, landscape }: { update: BellmanUpdate; landscape: Landscape }): ReactElement {
  const theme = useTheme();
  const { candidates, best, controlRanges } = update;
  const heights = useMemo(() => heightsOf(landscape.totals, best.total), [landscape, best]);
  const traces = useMemo(
    () => [
      line(landscape.nodes[0], landscape.totals.map(heights.of), { colour: theme.ink }),
      line(
        candidates.map(({ control }) => control[0]),
        candidates.map(({ total }) => heights.of(total)),
        { colour: theme.muted, points: true, joined: false },
      ),
    ],
    [landscape, candidates, heights, theme],
  );
  const [{ name, min, max }] = controlRanges;
  const range = padded(extent([[...landscape.totals, best.total].map(heights.of)]), 0.1);
  return (
    <Plot
      x={{ label: plainName(name), range: padded([min, max], 0.04) }}
      y={{ label: heights.label, range }}
      traces={traces}
    >
      <Marks update={update} heightOf={heights.of} />
    </Plot>
  );
}

function ControlPlane({ update, landscape }: { update: BellmanUpdate; landscape: Landscape }): ReactElement {
  const field = useMemo(
    () => ({ x: landscape.nodes[0], y: landscape.nodes[1], values: landscape.totals }),
    [landscape],
  );
  const scale = useMemo(() => ({ ...sequentialScale(field.values), hasUnknown: false }), [field]);
  const [x, y] = update.controlRanges.map(plotAxis);
  return (
    <HeatMap x={x} y={y} label="total" field={field} scale={scale} contours infinite="not feasible">
      <Marks update={update} />
    </HeatMap>
  );
}

function Ranking({ update: { candidates, best, controlRanges }, maximize }: Props): ReactElement {
  const others = candidates
    .filter(({ control, total }) => !Number.isNaN(total) && control.join() !== best.control.join())
    .toSorted((a, b) => (maximize ? b.total - a.total : a.total - b.total) || 0);
  return (
    <div className="table-box ranking">
      <table>
        <thead>
          <tr>
            <th>{controlRanges.map(({ name }) => plainName(name)).join(', ') || 'control'}</th>
            <th>total</th>
          </tr>
        </thead>
        <tbody>
          {[best, ...others.slice(0, LISTED)].map(({ control, total }, rank) => (
            <tr key={rank}>
              <td>
                <button className="quiet" onClick={() => tryControl(rank === 0 ? [] : control)}>
                  {rank === 0 && 'best: '}
                  {formatPoint(control)}
                </button>
              </td>
              <td>{formatNumber(total, DIGITS)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Totals({ update, maximize }: Props): ReactElement {
  const { landscape, best } = update;
  const Chart = landscape?.nodes.length === 1 ? Curve : ControlPlane;
  return (
    <Card
      title={`${maximize ? 'Reward' : 'Cost'} now + value next`}
      description={`The best total is ${formatNumber(best.total, DIGITS)}, at the control ${formatPoint(best.control)}.`}
      footer={searchOf(update)}
    >
      {!Number.isFinite(best.total) ? (
        <Placeholder>
          Every total is infinite: no step from here reaches a cell with a finite value.
        </Placeholder>
      ) : landscape ? (
        <Chart update={update} landscape={landscape} />
      ) : (
        <Ranking update={update} maximize={maximize} />
      )}
    </Card>
  );
}
