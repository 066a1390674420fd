import type { ReactElement } from 'react';
import type { InputIssue } from '../../scenario/input-error';
import './tasks.css';
import type { Task } from './use-task';

interface Props {
  task: Task<unknown>;
  /** What the task is called, for the names of its buttons. */
  name: string;
  /** The label of the form's field that an issue's path points to. */
  fieldOf?(issue: InputIssue): string | undefined;
}

/** Progress with a cancel button, or why there is no result. Nothing when the task is done or idle. */
export function TaskStatus({ task, name, fieldOf }: Props): ReactElement | null {
  const { status, fraction, stage, issues = [] } = task;
  if (status === 'idle' || status === 'done') return null;
  if (status === 'failed') {
    return (
      <p className="task-status failed">
        {issues.map((issue) => [fieldOf?.(issue), issue.message].filter(Boolean).join(': ')).join(' ')}
      </p>
    );
  }
  if (status === 'cancelled') {
    return (
      <p className="task-status">
        <span>{task.result === undefined ? 'Cancelled.' : 'Cancelled, so this is incomplete.'}</span>
        <button aria-label={`Run again: ${name}`} onClick={task.retry}>
          Run again
        </button>
      </p>
    );
  }
  return (
    <p className="task-status" aria-busy="true">
      <progress aria-label={name} value={fraction ?? 0} />
      <span>{status === 'waiting' ? 'waiting' : stage}</span>
      <button aria-label={`Stop: ${name}`} onClick={task.cancel}>
        Stop
      </button>
    </p>
  );
}
