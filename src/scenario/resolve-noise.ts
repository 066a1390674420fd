/** What is random in a problem, and what is measured. */
import type { Expr } from '../formula/tree';
import type { Formula, Problem } from './document';
import type { FieldReader, Member } from './field-reader';
import type { Uncertainty } from './resolved';

function resolveRows(rows: Formula[][], members: Member[], reader: FieldReader): Expr[][] {
  return members.map(({ place: i, member }) => {
    const row = rows[i];
    if (row.length === 0 || row.length !== rows[0].length) {
      reader.report(['problem', 'noise', i], 'Every row needs one formula for each source of noise.');
    }
    return row.map((text, j) => reader.formula(['problem', 'noise', i, j], text, member));
  });
}

/** σ has `rowCount` rows: one per state, or one for a PDE's field. */
export function resolveUncertainty(problem: Problem, rowCount: number, reader: FieldReader): Uncertainty {
  const { noise, outputs } = problem;
  const isPde = problem.kind === 'pde';
  const members = noise
    ? reader.spread(['problem', 'noise'], noise, 'row', rowCount, isPde ? 'field' : 'state')
    : [];
  const nodeNoise = isPde ? reader.optionalFormula(['problem', 'nodeNoise'], problem.nodeNoise) : undefined;
  const startPath = ['problem', 'startNoise'];
  const startNoise =
    problem.startNoise === undefined ? undefined : reader.constant(startPath, problem.startNoise);
  if (startNoise !== undefined && startNoise < 0)
    reader.report(startPath, 'A standard deviation cannot be negative.');
  if (startNoise && !noise && !nodeNoise)
    reader.report(startPath, 'An uncertain start needs "noise" too, which may be 0.');
  return {
    noise: noise && resolveRows(noise, members, reader),
    nodeNoise,
    startNoise,
    outputs: outputs?.map((output, k) => {
      const path = ['problem', 'outputs', k];
      const level = reader.constant([...path, 'noise'], output.noise);
      if (level <= 0)
        reader.report(
          [...path, 'noise'],
          'This must be positive: a filter needs some noise in every output.',
        );
      if (output.distributed && !isPde)
        reader.report([...path, 'distributed'], 'Only a PDE has distributed outputs.');
      const value = reader.formula([...path, 'value'], output.value);
      return { value, noise: level, distributed: output.distributed ?? false };
    }),
  };
}
