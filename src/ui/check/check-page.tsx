import { type ReactElement, useState } from 'react';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { isCurrent, useLab } from '../state/store';
import { useSetting } from '../tasks/settings';
import { RunChoice, StartChoice, useRunScenario, whyWait } from '../tasks/subject';
import { ErrorMaps } from './error-maps';
import { ConvergenceCard, SweepCard, TimingCard } from './studies';

export function CheckPage({ result }: { result: Result }): ReactElement {
  const scenario = useRunScenario(result);
  const run = useRunInView(result);
  const start = useStartInView(result);
  // Options that were fitted to the problem are fitted afresh at each level: a time step must follow the nodes.
  const typedRuns =
    useLab((state) => (isCurrent(state) ? state.scenario?.runs : undefined)) ?? result.job.scenario.runs;
  const refitted = { ...scenario, runs: [typedRuns[run] ?? result.job.scenario.runs[run]] };
  const wait = whyWait(result, run);
  // A link that asks for times shows them first. Chosen on the page, the card stays where it is.
  const [timingLeads] = useState(Boolean(useSetting('timing.parameter')));
  const isQuiet = result.states.every(({ status }) => status !== 'waiting' && status !== 'running');
  const timing = <TimingCard scenario={{ ...scenario, runs: typedRuns }} isQuiet={isQuiet} />;
  return (
    <>
      <div className="panel settings">
        <RunChoice result={result} />
        <StartChoice result={result} />
        {wait && <span className="remark">{wait}</span>}
      </div>
      {!wait && (
        <div className="figures tall pairs">
          {timingLeads && <div className="whole-row">{timing}</div>}
          <ErrorMaps result={result} scenario={scenario} />
          <ConvergenceCard scenario={refitted} start={start} />
          <SweepCard scenario={refitted} start={start} />
          {!timingLeads && timing}
        </div>
      )}
    </>
  );
}
