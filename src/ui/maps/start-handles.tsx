import { type KeyboardEvent, type PointerEvent, type ReactElement, useRef } from 'react';
import { clamp, confine } from '../../numerics/axis';
import { toDataX, toDataY, toPixelX, toPixelY, useFrame } from '../plot/frame';
import { useShows } from '../room/room';
import { dragStart, releaseStart } from '../solver/commands';
import type { Result } from '../state/result';
import { useStartInView } from '../state/selectors';
import { useLab } from '../state/store';
import { formatNumber, roundWithin } from '../widgets/format';
import type { Plane } from './plane';

const ARROW_KEYS: Record<string, [slot: number, direction: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
};
/** One key press, as a share of the axis. */
const KEY_STEP = 1 / 40;

/** The starts: dragged, moved with the arrow keys, or set by pressing anywhere in the plot. */
export function StartHandles({ result, plane }: { result: Result; plane: Plane }): ReactElement | null {
  const frame = useFrame();
  const drag = useLab((state) => state.drag);
  const isOfAnotherScenario = useLab(({ lineage }) => lineage !== result.job.lineage);
  const chosen = useStartInView(result);
  const held = useRef<number>(undefined);
  const isMovable = useShows('starts');
  if (!isMovable || !plane.isStates || isOfAnotherScenario) return null;

  const { chart, axes } = plane;
  const starts = [...result.summary.starts];
  if (drag) starts[drag.start] = drag.point;

  function moveTo(start: number, coordinates: number[]): void {
    const point = [...(starts[start] ?? chart.map(({ min, max }) => (min + max) / 2 || 0))];
    axes.forEach((k, slot) => {
      const own = result.summary.states[k];
      const [min, max] = [Math.max(chart[k].min, own.min), Math.min(chart[k].max, own.max)];
      point[k] = clamp(roundWithin(coordinates[slot], max - min), min, max);
    });
    dragStart(start, point);
  }

  function follow({ clientX, clientY, currentTarget }: PointerEvent): void {
    if (held.current === undefined) return;
    const { left, top } = currentTarget.getBoundingClientRect();
    moveTo(held.current, [toDataX(frame, clientX - left), toDataY(frame, clientY - top)]);
  }

  function grab(event: PointerEvent): void {
    const handle = (event.target as HTMLElement).dataset.start;
    // A finger beside the handles scrolls the page.
    if (event.button !== 0 || (event.pointerType === 'touch' && handle === undefined)) return;
    held.current = handle === undefined ? chosen : Number(handle);
    event.currentTarget.setPointerCapture(event.pointerId);
    if (handle === undefined) follow(event);
  }

  /** A finger that lifts without having scrolled places the start. */
  function tap(event: PointerEvent): void {
    if (event.pointerType !== 'touch' || held.current !== undefined) return;
    held.current = chosen;
    follow(event);
    release();
  }

  function release(): void {
    held.current = undefined;
    releaseStart();
  }

  function nudge(event: KeyboardEvent, start: number): void {
    const [slot, direction] = ARROW_KEYS[event.key] ?? [];
    if (slot === undefined || slot >= axes.length) return;
    event.preventDefault();
    const coordinates = axes.map((k) => starts[start][k]);
    const axis = chart[axes[slot]];
    coordinates[slot] = confine(axis, coordinates[slot] + direction * KEY_STEP * (axis.max - axis.min));
    moveTo(start, coordinates);
  }

  return (
    <div
      className="surface-for-pointer starts"
      onPointerDown={grab}
      onPointerMove={follow}
      onPointerUp={tap}
      onLostPointerCapture={release}
    >
      {starts.map((point, start) => {
        const [x, y] = axes.map((k) => confine(chart[k], point[k]));
        return (
          <button
            key={start}
            className="start-handle"
            data-start={start}
            data-chosen={start === chosen}
            style={{ left: toPixelX(frame, x), top: y === undefined ? frame.height : toPixelY(frame, y) }}
            aria-label={`Start at (${point.map((value) => formatNumber(value, 3)).join(', ')})`}
            title="Drag the start, or move it with the arrow keys"
            onKeyDown={(event) => nudge(event, start)}
            onKeyUp={releaseStart}
            onBlur={releaseStart}
          />
        );
      })}
    </div>
  );
}
