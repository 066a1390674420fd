import { type PointerEvent, type ReactElement, useMemo, useRef, useState } from 'react';
import { clamp, linspace } from '../../numerics/axis';
import { maxNorm } from '../../numerics/dense';
import type { StudySummary } from '../../study/results';
import { paintPath } from '../maps/paint-path';
import { toDataY, useFrame } from '../plot/frame';
import { Layer, type Paint } from '../plot/layer';
import { Plot } from '../plot/plot';
import { rowAt } from '../plot/samples';
import { setField } from '../state/edit';
import type { Result } from '../state/result';
import { useStartInView } from '../state/selectors';
import { useLab } from '../state/store';
import { plainName } from '../widgets/format';
import { formulaOf, type PenPoint, stroked } from './sketch';

const CELLS = 120;
/** A stroke that comes within so many cells of an end reaches it, and leaves no spike there. */
const SNAP = 5;
/** The pad reaches this many times as high and as low as the start that it opens with. */
const HEADROOM = 1.5;
const LINE = { name: '', min: -Infinity, max: Infinity, periodic: false };

interface SurfaceProps {
  heights: Float64Array;
  onDraw(heights: Float64Array): void;
  onLift(): void;
}

function Surface({ heights, onDraw, onLift }: SurfaceProps): ReactElement {
  const frame = useFrame();
  // Several moves may come between two renders.
  const pen = useRef<{ at: PenPoint; heights: Float64Array }>(undefined);
  function move({ clientX, clientY, currentTarget }: PointerEvent): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    const index = Math.round((CELLS * (clientX - left)) / frame.width);
    const at: PenPoint = [
      index <= SNAP ? 0 : index >= CELLS - SNAP ? CELLS : index,
      clamp(toDataY(frame, clientY - top), ...frame.yRange),
    ];
    pen.current = { at, heights: stroked(pen.current?.heights ?? heights, pen.current?.at ?? at, at) };
    onDraw(pen.current.heights);
  }
  function press(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    move(event);
  }
  function lift(): void {
    pen.current = undefined;
    onLift();
  }
  return (
    <div
      className="surface-for-pointer sketchpad"
      onPointerDown={press}
      onPointerMove={(event) => pen.current && move(event)}
      onLostPointerCapture={lift}
    />
  );
}

/** Draws the start in view. Each stroke becomes the start's formula. */
export function Sketchpad({
  result,
  field,
}: {
  result: Result;
  field: NonNullable<StudySummary['field']>;
}): ReactElement {
  const start = useStartInView(result);
  const [{ name, nodes }] = field.space;
  const [from, to] = [nodes[0], nodes[nodes.length - 1]];
  const places = useMemo(() => linspace(from, to, CELLS + 1), [from, to]);
  const profiles = result.flights.find((own) => own[start]?.profiles)?.[start]?.profiles;
  const solved = useMemo(
    () => profiles && places.map((x) => rowAt(nodes, profiles.subarray(0, nodes.length), x)[0]),
    [places, nodes, profiles],
  );
  const [sketch, setSketch] = useState<{ heights: Float64Array; formula?: string }>();
  const given = useLab(({ scenario }) => scenario?.starts?.[start]);
  const isSolved = solved !== undefined && result.scenario.starts?.[start] === given;
  // A finished sketch stands in until the solver has read its formula.
  const showsSketch = sketch && (!sketch.formula || (sketch.formula === given && !isSolved));
  const heights = showsSketch ? sketch.heights : (solved ?? places.map(() => 0));
  const [reach] = useState(() => HEADROOM * (maxNorm(heights) || 1));

  function commit(): void {
    const formula = formulaOf(heights, name, from, to);
    setSketch({ heights, formula });
    setField(['starts', start], formula);
  }
  const paint: Paint = (context, frame, theme) =>
    paintPath(
      context,
      frame,
      { x: places, y: heights, axes: [LINE, LINE] },
      { colour: theme.ink, width: 0.2 },
    );
  return (
    <>
      <small className="sketch-hint">Drag here, or type under Start.</small>
      <Plot
        x={{ label: plainName(name), range: [from, to] }}
        y={{ label: plainName(field.name), range: [-reach, reach] }}
      >
        <Layer paint={paint} />
        <Surface heights={heights} onDraw={(drawn) => setSketch({ heights: drawn })} onLift={commit} />
      </Plot>
    </>
  );
}
