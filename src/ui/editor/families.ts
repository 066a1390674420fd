/** The edits that concern indexed families. */
import type { Constant, Scenario } from '../../scenario/document';
import { familiesOf, INDEX, isFamily, specsOf } from '../../scenario/families';
import { resolveScenario } from '../../scenario/resolve';
import { FieldReader } from '../../scenario/field-reader';
import { withValue } from '../state/edit';
import { attempt } from './reading';
import { countOf, type Dimension, nameSource } from './reshape';
import { addVariable } from './structure';

/** A new family is as large as the others. The first brings a slider for its size. */
export function addFamily(scenario: Scenario, dimension: Dimension): Scenario {
  const { problem } = scenario;
  const name = nameSource(
    problem,
    'q',
    dimension === 'state' ? ['y', 'v', 'z', 'p', 'q'] : ['u', 'a', 'f', 'w'],
  )();
  const count = familiesOf(problem)[0]?.count;
  const slider = nameSource(problem, 'N', ['N', 'M'])();
  const path = ['problem', `${dimension}s`, countOf(problem, dimension), 'count'];
  const grown = withValue(addVariable(scenario, dimension, name), path, count ?? slider);
  return count === undefined
    ? withValue(grown, ['problem', 'parameters', slider], { value: 3, min: 1, max: 10 })
    : grown;
}

const EXCEPTION = new RegExp(String.raw`^\(${INDEX} == (\d+)\)\*\((\S+)\) \+ \(${INDEX} != \1\)\*\((.*)\)$`);

/** The formula of a family, with one member set apart. An earlier exception for that member goes. */
function withException(formula: Constant, member: number, value: Constant): string {
  const [, other, itsValue, rest] = EXCEPTION.exec(String(formula)) ?? [];
  const spell = (k: Constant, own: Constant, others: Constant): string =>
    `(${INDEX} == ${k})*(${own}) + (${INDEX} != ${k})*(${others})`;
  if (other === undefined) return spell(member, value, formula);
  return Number(other) === member
    ? spell(member, value, rest)
    : spell(other, itsValue, withException(rest, member, value));
}

/** Moves a start to `point`. One that is written per family stays so, and still fits when a count changes. */
export function withStartAt(scenario: Scenario, start: number, point: number[]): Scenario {
  const specs = specsOf(scenario.problem, 'states');
  const given = scenario.starts?.[start] ?? specs.map(() => 0);
  const isPerFamily = specs.some(isFamily) && Array.isArray(given) && given.length === specs.length;
  const old = isPerFamily && attempt(() => resolveScenario({ ...scenario, starts: [given] })).value?.problem;
  if (!isPerFamily || !old || old.kind !== 'ode') return withValue(scenario, ['starts', start], point);
  const entries = [...given];
  new FieldReader(scenario.problem).members('states').forEach(({ place, member }, k) => {
    if (point[k] !== old.starts[0][k])
      entries[place] = member === undefined ? point[k] : withException(entries[place], member, point[k]);
  });
  return withValue(scenario, ['starts', start], entries);
}
