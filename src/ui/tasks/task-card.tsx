import type { ReactElement, ReactNode } from 'react';
import type { Figure } from '../../methods/figure';
import type { InputIssue } from '../../scenario/input-error';
import { FigureView } from '../charts/figure-view';
import { Card, Placeholder } from '../widgets/card';
import { TaskStatus } from './task-status';
import type { Task } from './use-task';

interface Props {
  title: string;
  task: Task<{ figure: Figure }>;
  /** Shown while there is no figure. */
  hint?: ReactNode;
  form?: ReactNode;
  /** What the result comes to, before the figure's caption. */
  finding?: string;
  fieldOf?(issue: InputIssue): string | undefined;
}

/** A figure that a task computes, with the task's form and progress. */
export function TaskCard({ title, task, hint, form, finding, fieldOf }: Props): ReactElement {
  const figure = task.result?.figure;
  const footer = figure && (
    <span>
      {finding && <strong className="finding">{finding}</strong>}{' '}
      {finding ? figure.caption.replace(finding, '') : figure.caption}
    </span>
  );
  return (
    <Card role="group" title={title} description={figure?.caption ?? title} footer={footer}>
      {form && <div className="settings">{form}</div>}
      <TaskStatus task={task} name={title} fieldOf={fieldOf} />
      {figure ? <FigureView figure={figure} /> : <Placeholder>{hint}</Placeholder>}
    </Card>
  );
}
