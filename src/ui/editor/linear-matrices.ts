import type { Constant, LinearProblem, Scenario } from '../../scenario/document';
import { withValue } from '../state/edit';
import { range, reshape } from './reshape';

export const MATRIX_NAMES = ['E', 'A', 'B', 'Q', 'R', 'N'] as const;
export type MatrixName = (typeof MATRIX_NAMES)[number];

export interface Placed {
  scenario: Scenario;
  /** What else was changed, in plain sentences. */
  notes: string[];
}

const sizeOf = (rows: readonly unknown[][] = []): string =>
  `${rows.length}\u00a0×\u00a0${rows[0]?.length ?? 0}`;

export const diagonal = (height: number, width: number, entry: Constant): Constant[][] =>
  range(height).map((i) => range(width).map((j) => (i === j ? entry : 0)));

/** A sets the number of states and B that of controls; the rest is padded or cut to fit them. */
export function withMatrix(scenario: Scenario, name: MatrixName, given: Constant[][]): Placed {
  const before = scenario.problem as LinearProblem;
  const states = before.A.length;
  const isRowForColumn = name === 'B' && states > 1 && given.length === 1 && given[0].length === states;
  const rows = isRowForColumn ? given[0].map((entry) => [entry]) : given;

  let fitted = scenario;
  if (name === 'A' && rows.length === rows[0].length) fitted = reshape(scenario, 'state', range(rows.length));
  if (name === 'B' && rows.length === states) fitted = reshape(scenario, 'control', range(rows[0].length));
  // A B that was given before its A has yet to set the number of controls.
  const { B } = fitted.problem as LinearProblem;
  if (name === 'A' && fitted !== scenario) fitted = reshape(fitted, 'control', range(B[0].length));

  const after = fitted.problem as LinearProblem;
  const resized = MATRIX_NAMES.filter((key) => key !== name && sizeOf(after[key]) !== sizeOf(before[key]));
  const notes = [
    isRowForColumn && 'The row was taken as a column.',
    resized.length > 0 &&
      `Resized to fit, so check them: ${resized.map((key) => `${key} (${sizeOf(after[key])})`).join(', ')}.`,
  ];
  return {
    scenario: withValue(fitted, ['problem', name], rows),
    notes: notes.filter((note) => note !== false),
  };
}
