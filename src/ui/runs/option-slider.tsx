import type { ReactElement } from 'react';
import type { OptionField } from '../../methods/options';
import { clamp } from '../../numerics/axis';
import { asGesture, endGesture } from '../state/history';

/** Few enough that neighbours differ in two digits. */
const NOTCHES = 24;

interface Props {
  field: OptionField;
  range: NonNullable<OptionField['slider']>;
  /** Typed or fitted. Anything but one number leaves the thumb in the middle. */
  value: unknown;
  onChange(value: number): void;
}

function notchesOf({ min, max, log }: Props['range'], integer: boolean): number[] {
  const values = Array.from({ length: NOTCHES + 1 }, (_, k) => {
    const value = log ? min * (max / min) ** (k / NOTCHES) : min + ((max - min) * k) / NOTCHES;
    return integer ? Math.round(value) : Number(value.toPrecision(2));
  });
  return [...new Set(values)];
}

export function OptionSlider({ field, range, value, onChange }: Props): ReactElement {
  const notches = notchesOf(range, field.integer);
  const isNumber = typeof value === 'number';
  const gaps = notches.map((notch) => (isNumber ? Math.abs(notch - clamp(value, range.min, range.max)) : 0));
  return (
    <input
      type="range"
      className={isNumber ? undefined : 'unset'}
      aria-label={`Drag ${field.title}`}
      aria-valuetext={isNumber ? String(value) : 'auto'}
      min={0}
      max={notches.length - 1}
      value={isNumber ? gaps.indexOf(Math.min(...gaps)) : notches.length >> 1}
      onPointerDown={endGesture}
      onBlur={endGesture}
      onChange={({ target }) =>
        asGesture(`option ${field.name}`, () => onChange(notches[target.valueAsNumber]))
      }
    />
  );
}
