import { type ReactElement, useMemo, useState } from 'react';
import type { ComparisonPlan } from '../../study/compare/candidates';
import { gapFigure } from '../../study/compare/gap-figure';
import type { Row } from '../../study/compare/row';
import { FigureCard } from '../charts/figure-view';
import type { Result } from '../state/result';
import { useStartInView } from '../state/selectors';
import { StartChoice } from '../tasks/subject';
import { TaskStatus } from '../tasks/task-status';
import { useTask } from '../tasks/use-task';
import { DifferenceCard, SuccessCard } from './maps';
import { overlays } from './overlays';
import { ComparisonTable } from './table';
import { useComparison } from './use-comparison';

function Notes({
  rows,
  start,
  unfit,
}: {
  rows: Row[];
  start: number;
  unfit: ComparisonPlan['unfit'];
}): ReactElement {
  const doubts = rows.flatMap(({ title, warnings, starts }) => {
    const said = [...new Set([...(starts[start]?.flight.warnings ?? []), ...warnings])];
    return said.length > 0 ? [{ title, text: said.join(' ') }] : [];
  });
  const groups = [
    { summary: 'Warnings', items: doubts },
    {
      summary: 'Methods that do not fit',
      items: unfit.map(({ title, whyNot }) => ({ title, text: `It ${whyNot}.` })),
    },
  ];
  return (
    <>
      {groups
        .filter(({ items }) => items.length > 0)
        .map(({ summary, items }) => (
          <details key={summary} className="comparison-notes">
            <summary>
              {summary} ({items.length})
            </summary>
            <ul>
              {items.map(({ title, text }, k) => (
                <li key={k}>
                  <b>{title}.</b> {text}
                </li>
              ))}
            </ul>
          </details>
        ))}
    </>
  );
}

function Figures({ rows, result, start }: { rows: Row[]; result: Result; start: number }): ReactElement[] {
  const { summary } = result;
  // Progress reports bring a new list of the same rows.
  const [held, setHeld] = useState(rows);
  if (held.length !== rows.length || held.some((row, k) => row !== rows[k])) setHeld(rows);
  const figures = useMemo(
    () => [gapFigure(held, start, summary.maximize), ...overlays(held, start, summary)],
    [held, start, summary],
  );
  return figures.map((figure) => <FigureCard key={figure.title} figure={figure} legend={false} />);
}

function Compared({ result, plan }: { result: Result; plan: ComparisonPlan }): ReactElement {
  const entries = useComparison(plan);
  const start = useStartInView(result);
  const rows = entries.flatMap(({ task }) => task.result ?? []);
  const feedbacks = entries.filter(
    ({ candidate, task }) => !candidate.openLoop && task.result?.starts[start],
  );
  const unfinished = entries.filter(({ task }) => task.status === 'waiting' || task.status === 'running');
  return (
    <>
      <section className="panel" aria-label="All methods" aria-busy={unfinished.length > 0}>
        <ComparisonTable entries={entries} start={start} maximize={plan.maximize} />
        <div className="settings">
          <StartChoice result={result} />
          {unfinished.length > 0 && (
            <button onClick={() => unfinished.forEach(({ task }) => task.cancel())}>Stop all</button>
          )}
          <span className="remark">
            The gap is to the best trajectory found. Times are rough, since runs share the processor.
          </span>
        </div>
        <Notes rows={rows} start={start} unfit={plan.unfit} />
      </section>
      <div className="figures tall">
        {rows.length > 0 && <Figures rows={rows} result={result} start={start} />}
        <DifferenceCard entries={feedbacks.filter(({ task }) => task.result!.starts[start].value !== null)} />
        {feedbacks.map((entry) => (
          <SuccessCard key={entry.candidate.run} entry={entry} />
        ))}
      </div>
    </>
  );
}

export function ComparePage({ result }: { result: Result }): ReactElement {
  const { scenario, summary } = result;
  const [allowed, setAllowed] = useState<Result['job']>();
  const mustAsk = summary.heavy !== undefined && allowed !== result.job;
  const plan = useTask('planComparison', mustAsk ? undefined : { scenario });
  if (plan.result) return <Compared result={result} plan={plan.result} />;
  return (
    <div className="panel settings">
      {mustAsk && (
        <>
          This scenario is heavy. {summary.heavy}
          <button className="primary" onClick={() => setAllowed(result.job)}>
            Compare all methods
          </button>
        </>
      )}
      <TaskStatus task={plan} name="Comparison" />
    </div>
  );
}
