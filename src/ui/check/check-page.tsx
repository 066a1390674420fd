import type { ReactElement } from 'react';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { isCurrent, useLab } from '../state/store';
import { RunChoice, StartChoice, useRunScenario, whyWait } from '../tasks/subject';
import { ErrorMaps } from './error-maps';
import { ConvergenceCard, SweepCard } from './studies';

export function CheckPage({ result }: { result: Result }): ReactElement {
  const scenario = useRunScenario(result);
  const run = useRunInView(result);
  const start = useStartInView(result);
  // Options that were fitted to the problem are fitted afresh at each level: a time step must follow the nodes.
  const typedRun = useLab((state) => (isCurrent(state) ? state.scenario?.runs[run] : undefined));
  const refitted = { ...scenario, runs: [typedRun ?? result.job.scenario.runs[run]] };
  const wait = whyWait(result, run);
  return (
    <>
      <div className="panel settings">
        <RunChoice result={result} />
        <StartChoice result={result} />
        {wait && <span className="remark">{wait}</span>}
      </div>
      {!wait && (
        <div className="figures tall pairs">
          <ErrorMaps result={result} scenario={scenario} />
          <ConvergenceCard scenario={refitted} start={start} />
          <SweepCard scenario={refitted} start={start} />
        </div>
      )}
    </>
  );
}
