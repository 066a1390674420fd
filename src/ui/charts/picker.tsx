import type { MouseEvent, ReactElement } from 'react';
import { clamp } from '../../numerics/axis';
import type { Scenario } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { toDataX, toDataY, useFrame } from '../plot/frame';
import { valueAt, withValue } from '../state/edit';
import { changeScenario } from '../state/store';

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

/** Writes the place of a click into the scenario. The same fields can be typed. */
export function Picker({ paths }: { paths: FieldPath[] }): ReactElement {
  const frame = useFrame();
  function pick({ clientX, clientY, currentTarget }: MouseEvent): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    const point = [toDataX(frame, clientX - left), toDataY(frame, clientY - top)];
    changeScenario((scenario) =>
      paths.reduce((next, path, k) => withPicked(next, path, Number(point[k].toPrecision(3))), scenario),
    );
  }
  return <div className="surface-for-pointer picker" role="presentation" onClick={pick} />;
}
