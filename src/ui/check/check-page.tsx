import type { ReactElement } from 'react';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { RunChoice, StartChoice, useRunScenario, whyWait } from '../tasks/subject';
import { ErrorMaps } from './error-maps';
import { ConvergenceCard, SweepCard } from './studies';

export function CheckPage({ result }: { result: Result }): ReactElement {
  const scenario = useRunScenario(result);
  const run = useRunInView(result);
  const start = useStartInView(result);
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
          <ConvergenceCard scenario={scenario} start={start} />
          <SweepCard scenario={scenario} start={start} />
        </div>
      )}
    </>
  );
}
