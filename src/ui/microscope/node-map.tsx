import { type KeyboardEvent, type PointerEvent, type ReactElement, useMemo } from 'react';
import { type Axis, confine } from '../../numerics/axis';
import type { Specimen } from '../../study/microscope';
import { useTheme } from '../app/theme';
import '../maps/maps.css';
import { TargetOutline } from '../maps/target-outline';
import { plotAxis } from '../plot/axes';
import { sequentialScale } from '../plot/colour-scale';
import { toDataX, toDataY, toPixelX, toPixelY, useFrame } from '../plot/frame';
import { HeatMap } from '../plot/heat-map';
import { Cursor } from '../plot/layer';
import { line } from '../plot/lines';
import { Plot } from '../plot/plot';
import { padded } from '../plot/range';
import { useLab } from '../state/store';
import { Card } from '../widgets/card';
import { lookAt, numbersIn, POINT } from './settings';
import { formatPoint } from './words';

interface Props {
  specimen: Specimen;
  chart: Axis[];
}

const KEYS: Record<string, [slot: number, direction: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
};
const NODES_WITH_SHIFT = 5;

function NodePicker({ specimen: { update, axes }, chart }: Props): ReactElement {
  const frame = useFrame();
  const { node, spacing } = update;

  function pick({
    clientX,
    clientY,
    currentTarget,
  }: Pick<PointerEvent, 'clientX' | 'clientY' | 'currentTarget'>): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    const place = [toDataX(frame, clientX - left), toDataY(frame, clientY - top)];
    lookAt(node.map((x, k) => (axes.includes(k) ? place[axes.indexOf(k)] : x)));
  }

  function grab(event: PointerEvent): void {
    // A finger beside the ring scrolls the page, or taps.
    if (event.button !== 0 || (event.pointerType === 'touch' && event.target === event.currentTarget)) return;
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function nudge(event: KeyboardEvent): void {
    const [slot, direction] = KEYS[event.key] ?? [];
    const k = axes[slot];
    if (k === undefined) return;
    event.preventDefault();
    // The node on show may be some key presses behind.
    const asked = numbersIn(useLab.getState().view.settings[POINT]);
    const from = asked?.length === node.length ? asked : node;
    const move = direction * spacing[k] * (event.shiftKey ? NODES_WITH_SHIFT : 1);
    lookAt(from.with(k, confine(chart[k], confine(chart[k], from[k]) + move)));
  }

  const [x, y] = axes.map((k) => node[k]);
  return (
    <div
      className="surface-for-pointer starts"
      onPointerDown={grab}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && pick(event)}
      onClick={(event) => event.detail > 0 && pick(event)}
    >
      <button
        className="start-handle"
        style={{ left: toPixelX(frame, x), top: y === undefined ? frame.height : toPixelY(frame, y) }}
        aria-label={`Node at ${formatPoint(node)}`}
        title="Drag the node, or move it with the arrow keys"
        onKeyDown={nudge}
      />
    </div>
  );
}

/** The values that the update reads, on which to choose the node. */
export function NodeMap({ specimen, chart, title }: Props & { title: string }): ReactElement {
  const { map, axes, update } = specimen;
  const colour = useTheme(({ ink }) => ink);
  const field = useMemo(() => ({ x: map.nodes[0], y: map.nodes[1], values: map.value! }), [map]);
  const scale = useMemo(() => sequentialScale(field.values), [field]);
  const traces = useMemo(() => (field.y ? [] : [line(field.x, field.values, { colour })]), [field, colour]);
  const [x, y] = axes.map((k) => plotAxis(chart[k]));
  const picker = <NodePicker specimen={specimen} chart={chart} />;
  return (
    <Card
      title={title}
      description={`The values that the update reads, with the node at ${formatPoint(update.node)}.`}
      footer="Click a node, or use the arrow keys."
    >
      {y ? (
        <HeatMap x={x} y={y} label="V" field={field} scale={scale} contours infinite="∞: no control will do">
          <TargetOutline picture={{ ...map, run: 0, chart, axes, time: 0 }} colour="#fff" />
          {picker}
        </HeatMap>
      ) : (
        <Plot x={x} y={{ label: 'V', range: padded([scale.min, scale.max]) }} traces={traces}>
          <Cursor x={update.node[0]} />
          {picker}
        </Plot>
      )}
    </Card>
  );
}
