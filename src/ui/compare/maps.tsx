/** What a comparison says beyond its starts. */
import { type ReactElement, useMemo, useState } from 'react';
import { valueDifference } from '../../study/compare/difference';
import { describeSizes } from '../check/error-maps';
import { changeSetting } from '../state/store';
import { Choice, useChoice } from '../tasks/settings';
import { TaskCard } from '../tasks/task-card';
import { useTask } from '../tasks/use-task';
import type { Entry } from './use-comparison';

/** Seconds. Past either, a map of several hundred flights waits to be asked. */
const QUICK = { solve: 3, control: 1e-4 };

export function SuccessCard({ entry: { candidate, task } }: { entry: Entry }): ReactElement {
  const { seconds, controlSeconds } = task.result!;
  const [isAsked, setAsked] = useState(seconds < QUICK.solve && (controlSeconds ?? 0) < QUICK.control);
  const map = useTask('successMap', isAsked ? { scenario: candidate.scenario, request: {} } : undefined);
  const share = map.status === 'done' ? map.result!.successShare : undefined;
  return (
    <TaskCard
      title={`Success: ${candidate.title}`}
      task={map}
      finding={
        share === undefined ? undefined : `It succeeds from ${Math.floor(100 * share)}% of these starts.`
      }
      hint={isAsked || <button onClick={() => setAsked(true)}>Map its starts (slow)</button>}
    />
  );
}

/** `entries` have value functions. */
export function DifferenceCard({ entries }: { entries: Entry[] }): ReactElement {
  const choices = entries.map(({ candidate }) => ({ value: String(candidate.run), title: candidate.title }));
  const runs = choices.map(({ value }) => value);
  const first = useChoice('compare.first', runs);
  const second = useChoice(
    'compare.second',
    runs.filter((run) => run !== first),
  );
  const ask = (run: string | undefined): Parameters<typeof useTask<'valueSlice'>>[1] =>
    second === undefined
      ? undefined
      : { scenario: entries[runs.indexOf(run!)].candidate.scenario, request: {} };
  const slices = [useTask('valueSlice', ask(first)), useTask('valueSlice', ask(second))];
  const [minuend, subtrahend] = slices.map(({ status, result }) => (status === 'done' ? result : undefined));
  const result = useMemo(
    () => minuend && subtrahend && valueDifference(minuend, subtrahend),
    [minuend, subtrahend],
  );
  const form = second !== undefined && (
    <>
      <Choice
        label="V of"
        value={first}
        choices={choices}
        onChange={(run) => changeSetting('compare.first', run)}
      />
      <Choice
        label="minus"
        value={second}
        choices={choices.filter(({ value }) => value !== first)}
        onChange={(run) => changeSetting('compare.second', run)}
      />
    </>
  );
  return (
    <TaskCard
      title="Difference of value functions"
      task={{ ...(slices.find(({ status }) => status !== 'done') ?? slices[0]), result }}
      form={form}
      finding={result && describeSizes(result.sizes)}
      hint={!form && 'This needs two methods that give a value function.'}
    />
  );
}
