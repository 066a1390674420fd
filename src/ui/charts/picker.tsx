import { type PointerEvent, type ReactElement, useState } from 'react';
import type { Figure } from '../../methods/figure';
import { clamp } from '../../numerics/axis';
import type { Scenario } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { toDataX, toDataY, useFrame } from '../plot/frame';
import { valueAt, withValue } from '../state/edit';
import { changeScenario } from '../state/store';
import { curveFormulas, motionFormulas, startsAtEdge } from './drags';
import { Strokes } from './strokes';

/** A field that only names a parameter hands the value on to it, and a slider keeps to its range. */
function withPicked(scenario: Scenario, path: FieldPath, value: number): Scenario {
  const given = valueAt(scenario, path);
  const named = typeof given === 'string' && Object.hasOwn(scenario.problem.parameters ?? {}, given);
  const target = named ? ['problem', 'parameters', given] : path;
  const { min, max } = Object(valueAt(scenario, target)) as Record<string, unknown>;
  return typeof min === 'number' && typeof max === 'number'
    ? withValue(scenario, [...target, 'value'], clamp(value, min, max))
    : withValue(scenario, target, value);
}

/** A shorter stroke, as a share of the plot's width, is a click. */
const LEAST_DRAG = 0.03;

/** Writes the place of a click, or a drag, into the scenario. The same fields can be typed. */
export function Picker({ picks = [], drags }: Pick<Figure, 'picks' | 'drags'>): ReactElement {
  const frame = useFrame();
  const [stroke, setStroke] = useState<number[][]>([]);
  function placeOf({ clientX, clientY, currentTarget }: PointerEvent): number[] {
    const { left, top } = currentTarget.getBoundingClientRect();
    return [toDataX(frame, clientX - left), toDataY(frame, clientY - top)];
  }
  function begin(event: PointerEvent): void {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setStroke([placeOf(event)]);
  }
  function finish(event: PointerEvent): void {
    if (stroke.length === 0) return;
    setStroke([]);
    const end = placeOf(event);
    const points = [...stroke, end];
    const least = LEAST_DRAG * (frame.xRange[1] - frame.xRange[0]);
    if (drags && points.some(([x, y]) => Math.hypot(x - end[0], y - end[1]) > least)) {
      const [paths, formulas] = startsAtEdge(points)
        ? [drags.motion, motionFormulas(points)]
        : [drags.curve, curveFormulas(points)];
      changeScenario((scenario) =>
        paths.reduce((next, path, k) => withValue(next, path, formulas[k]), scenario),
      );
    } else {
      changeScenario((scenario) =>
        picks.reduce((next, path, k) => withPicked(next, path, Number(end[k].toPrecision(3))), scenario),
      );
    }
  }
  return (
    <div
      className="surface-for-pointer picker"
      data-drags={Boolean(drags)}
      onPointerDown={begin}
      onPointerMove={(event) => stroke.length > 0 && setStroke([...stroke, placeOf(event)])}
      onPointerUp={finish}
      onPointerCancel={() => setStroke([])}
    >
      {drags && stroke.length > 1 && <Strokes points={stroke.flat()} />}
    </div>
  );
}
