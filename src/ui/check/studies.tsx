/** The checks that solve many times, and so wait to be asked. */
import type { ReactElement } from 'react';
import { findMethod } from '../../methods/registry';
import type { Scenario } from '../../scenario/document';
import type { InputIssue } from '../../scenario/input-error';
import type { Measure } from '../../study/check/convergence';
import { numericOptions } from '../../study/check/levels';
import { changeSetting } from '../state/store';
import { readList, readNumber } from '../tasks/numbers';
import { Choice, TextSetting, useChoice, useSetting } from '../tasks/settings';
import { TaskCard } from '../tasks/task-card';
import { useTask } from '../tasks/use-task';
import { plainName } from '../widgets/format';

interface Props {
  scenario: Scenario;
  start: number;
}

const UNCHOSEN = { value: '', title: 'choose…' };
const MEASURES = [
  { value: '', title: 'automatic' },
  { value: 'box', title: 'V on the box' },
  { value: 'value', title: 'V at the start' },
  { value: 'cost', title: 'cost paid' },
];

function fieldOf({ path: [field, entry] }: InputIssue): string | undefined {
  if (field === 'values') return typeof entry === 'number' ? `Values, entry ${entry + 1}` : 'Values';
  return { measure: 'Error of', limit: 'Limit', horizon: 'Horizon', also: 'Also' }[field];
}

export function ConvergenceCard({ scenario, start }: Props): ReactElement {
  const options = numericOptions(findMethod(scenario.runs[0].method)!);
  const choices = [UNCHOSEN, ...options.map(({ name, title }) => ({ value: name, title }))];
  const option = useChoice(
    'convergence.option',
    choices.map(({ value }) => value),
  );
  const measure = (useChoice(
    'convergence.measure',
    MEASURES.map(({ value }) => value),
  ) || undefined) as Measure | undefined;
  const values = readList(useSetting('convergence.values'));
  const task = useTask(
    'convergence',
    option ? { scenario, request: { option, values, measure, start } } : undefined,
  );
  const form = options.length > 0 && (
    <>
      <Choice
        label="Refine"
        value={option}
        choices={choices}
        onChange={(name) => changeSetting('convergence.option', name)}
      />
      <TextSetting
        name="convergence.values"
        label="Values"
        placeholder="four levels"
        help="From coarse to fine"
        wide
      />
      <Choice
        label="Error of"
        value={measure ?? ''}
        choices={MEASURES}
        onChange={(name) => changeSetting('convergence.measure', name)}
      />
    </>
  );
  const hint = form
    ? 'Choose an option to refine, and see at what order the error falls.'
    : 'This method has no option to refine.';
  return (
    <TaskCard
      title="Convergence study"
      task={task}
      form={form}
      finding={task.result?.verdict}
      hint={!option && hint}
      fieldOf={fieldOf}
    />
  );
}

export function SweepCard({ scenario, start }: Props): ReactElement {
  const names = Object.keys(scenario.problem.parameters ?? {});
  const parameter = useChoice('sweep.parameter', ['', ...names]);
  const values = readList(useSetting('sweep.values'));
  const task = useTask('sweep', parameter ? { scenario, request: { parameter, values, start } } : undefined);
  const choices = [UNCHOSEN, ...names.map((name) => ({ value: name, title: plainName(name) }))];
  const form = names.length > 0 && (
    <>
      <Choice
        label="Vary"
        value={parameter}
        choices={choices}
        onChange={(name) => changeSetting('sweep.parameter', name)}
      />
      <TextSetting name="sweep.values" label="Values" placeholder="across its slider" wide />
    </>
  );
  const hint = form
    ? 'Choose a parameter, and see how the cost depends on it.'
    : 'This problem has no parameter. Type a new name into a formula to make one.';
  return (
    <TaskCard title="Parameter sweep" task={task} form={form} hint={!parameter && hint} fieldOf={fieldOf} />
  );
}

/** It times every run, and only once `isQuiet`: other solves would slow it. */
export function TimingCard({
  scenario,
  isQuiet,
}: {
  scenario: Scenario;
  isQuiet: boolean;
}): ReactElement | null {
  const names = Object.keys(scenario.problem.parameters ?? {});
  const parameter = useChoice('timing.parameter', ['', ...names]);
  const values = readList(useSetting('timing.values'));
  const limit = readNumber(useSetting('timing.limit'));
  const horizon = readNumber(useSetting('timing.horizon'));
  const also = useSetting('timing.also');
  const task = useTask(
    'timing',
    parameter && isQuiet ? { scenario, request: { parameter, values, limit, horizon, also } } : undefined,
  );
  if (names.length === 0) return null;
  const form = (
    <>
      <Choice
        label="Against"
        value={parameter}
        choices={[UNCHOSEN, ...names.map((name) => ({ value: name, title: plainName(name) }))]}
        onChange={(name) => changeSetting('timing.parameter', name)}
      />
      <TextSetting name="timing.values" label="Values" placeholder="across its slider" wide />
      <TextSetting name="timing.limit" label="Limit" placeholder="5" help="Seconds for one solve" />
      <TextSetting
        name="timing.also"
        label="Also"
        placeholder="galerkin degree=4"
        help="One more method to time, with its options"
        wide
      />
      {scenario.problem.horizon?.kind === 'infinite' && (
        <TextSetting
          name="timing.horizon"
          label="Horizon"
          placeholder="duration"
          help="For methods that need a finite one"
        />
      )}
    </>
  );
  const hint = parameter
    ? !isQuiet && 'This begins when all solvers have finished.'
    : 'Choose a parameter, such as a number of states, and time every method against it.';
  return <TaskCard title="Solve time" task={task} form={form} hint={hint} fieldOf={fieldOf} />;
}
