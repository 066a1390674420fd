import { NAME_PATTERN } from '../formula/names';
import type { Problem } from './document';
import { familiesOf } from './families';
import type { FieldReader } from './field-reader';
import type { Slider } from './resolved';

/** A range always holds its value: a number typed past an end moves that end. */
export function resolveSliders(problem: Problem, reader: FieldReader): Slider[] {
  const counted = familiesOf(problem).flatMap(
    ({ count }) => String(count).match(new RegExp(NAME_PATTERN, 'gu')) ?? [],
  );
  return Object.entries(problem.parameters ?? {}).map(([name, spec]) => {
    const value = reader.parameter(name);
    const [min, max] = (['min', 'max'] as const).map((end) => {
      const given = typeof spec === 'object' ? spec[end] : undefined;
      return given === undefined ? undefined : reader.constant(['problem', 'parameters', name, end], given);
    });
    if (min !== undefined && max !== undefined && min >= max) {
      reader.report(['problem', 'parameters', name, 'max'], `max (${max}) must be more than min (${min}).`);
    }
    const reach = roundReach(Math.max(Math.abs(value), Math.abs(min ?? 0), Math.abs(max ?? 0)));
    const isNegative = value < 0 || (max !== undefined && max <= 0);
    const whole = counted.includes(name) && Number.isInteger(value) && value > 0;
    return {
      ...(whole && { whole }),
      name,
      value,
      min: Math.min(value, min ?? (isNegative ? -reach : Number(whole))),
      max: Math.max(value, max ?? (value < 0 ? 0 : reach)),
    };
  });
}

/** The first of 1, 2, 5, 10, … (in any decade) that is at least twice the size, so that nearby values share it. */
function roundReach(size: number): number {
  if (size === 0) return 1;
  const decade = Math.floor(Math.log10(size));
  const steps = [2, 5, 10, 20].map((digits) => Number(`${digits}e${decade}`));
  return steps.find((step) => step >= 2 * size && Number.isFinite(step)) ?? size;
}
