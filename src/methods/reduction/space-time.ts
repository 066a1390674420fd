/** A path of the full model between its samples, and as a picture over space and time. */
import { restControl } from '../../model/controls';
import type { Model, Vector } from '../../model/model';
import { linspace } from '../../numerics/axis';
import { Tape } from '../../numerics/tape';
import type { FieldFigure } from '../figure';

const ROWS = 81;

/** Joins the rows by straight lines. The result is reused, and computed once for repeated times. */
export function joined(times: number[], rows: Vector[]): (t: number) => Vector {
  const tape = new Tape();
  rows.forEach((row, k) => tape.add(times[k], row));
  const out = rows[0].slice();
  let latest = NaN;
  return (t) => {
    if (t !== latest) tape.read((latest = t), out);
    return out;
  };
}

/** Nothing unless the model is a PDE on a line. A controlled edge is drawn at rest. */
export function spaceTimeFigures(
  { field, controls }: Model,
  { times, states }: { times: number[]; states: Vector[] },
  title: string,
  caption: string,
): FieldFigure[] {
  if (field?.space.length !== 1 || states.length < 2) return [];
  const [{ name, nodes }] = field.space;
  const stateAt = joined(times, states);
  const rest = restControl(controls);
  const rows = linspace(0, times[states.length - 1], ROWS);
  const values = new Float64Array(ROWS * nodes.length);
  rows.forEach((t, k) =>
    field.profile(stateAt(t), rest, t).forEach((value, i) => (values[i * ROWS + k] = value)),
  );
  return [
    {
      kind: 'field',
      title,
      caption,
      x: { label: 't', nodes: rows },
      y: { label: name, nodes },
      label: field.name,
      values,
      scale: 'diverging',
    },
  ];
}
