import { type ReactElement, useMemo } from 'react';
import type { LinesFigure } from '../../methods/figure';
import type { StressedLoop, StressResult } from '../../study/stress/stress';
import { FigureCard, Table } from '../charts/figure-view';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { useLab } from '../state/store';
import { readNumber } from '../tasks/numbers';
import { useRunScenario, whyWait } from '../tasks/subject';
import { TaskStatus } from '../tasks/task-status';
import { useTask } from '../tasks/use-task';
import { formatNumber, formatResult, plainName } from '../widgets/format';
import { fieldOf, readRequest, StressForm } from './form';

function rowOf(
  name: string,
  { runs, meanCost, standardError, medianCost, failedShare }: StressedLoop,
): string[] {
  const error = standardError === null ? '' : ` ± ${formatNumber(standardError, 2)}`;
  return [
    name,
    formatResult(meanCost) + error,
    formatResult(medianCost),
    `${Math.round(failedShare * runs)} of ${runs}`,
  ];
}

function Findings({ found, maximize }: { found: StressResult; maximize: boolean }): ReactElement {
  const { feedback, replay, nominalCost, failureRule, warnings, holdTime, opposition } = found;
  const total = maximize ? 'reward' : 'cost';
  const rows = replay
    ? [rowOf('Feedback', feedback), rowOf('Open-loop replay', replay)]
    : [rowOf('Open loop', feedback)];
  const remarks = [
    `${opposition ? 'In the plain game' : 'Undisturbed'}, the ${total} is ${formatResult(nominalCost)}.`,
    replay &&
      `The replay plays that ${opposition ? 'game’s' : 'undisturbed'} control back blindly, under the same noise.`,
    opposition,
    failureRule,
    holdTime && `The control is held for ${formatNumber(holdTime, 3)}.`,
  ];
  return (
    <>
      <Table
        figure={{
          title: 'Results under stress',
          columns: ['Control', `Mean ${total} ± standard error`, 'Median', 'Failed runs'],
          rows,
        }}
      />
      <p className="remark">
        {remarks.filter(Boolean).join(' ')} <span className="bad">{warnings.join(' ')}</span>
      </p>
    </>
  );
}

const inColour = (figure: LinesFigure, run: number): LinesFigure => ({
  ...figure,
  title: `${plainName(figure.y.label)} under stress`,
  series: figure.series.map((series, k) => (k === 0 ? { ...series, run } : series)),
});

export function StressPage({ result }: { result: Result }): ReactElement {
  const single = useRunScenario(result);
  const run = useRunInView(result);
  const start = useStartInView(result);
  const settings = useLab(({ view }) => view.settings);
  const wait = whyWait(result, run);
  const scenario = { ...single, seed: readNumber(settings['stress.seed']) ?? single.seed };
  const task = useTask(
    'stress',
    wait ? undefined : { scenario, request: readRequest(result, settings, start) },
  );
  const found = task.result;
  const figures = useMemo(() => found?.figures.map((figure) => inColour(figure, run)), [found, run]);
  return (
    <>
      <StressForm result={result} />
      <section className="panel" aria-label="Stress results">
        {wait && <p className="remark">{wait}</p>}
        {found && <Findings found={found} maximize={result.summary.maximize} />}
        <TaskStatus
          task={task}
          name="Stress test"
          fieldOf={(issue) => (issue.path[0] === 'seed' ? 'Seed' : fieldOf(issue))}
        />
      </section>
      <div className="figures pairs">
        {figures?.map((figure, k) => (
          <FigureCard key={k} figure={figure} />
        ))}
      </div>
    </>
  );
}
