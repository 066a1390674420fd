import type { ReactElement } from 'react';
import { Convergence } from '../charts/convergence';
import { MethodFigures } from '../charts/method-figures';
import { OverTime } from '../charts/over-time';
import { ControlMap } from '../maps/control-map';
import { SliceControls } from '../maps/slice-controls';
import { Trajectory } from '../maps/trajectory';
import { ValueFunction } from '../maps/value-function';
import { Stage } from '../stage/stage';
import { Timeline } from '../stage/timeline';
import { isCurrent, useLab } from '../state/store';
import { Verdict } from '../verdict/verdict';
import { Guard } from '../widgets/guard';
import { useSteadyHeight } from './use-steady-height';

export function Results(): ReactElement {
  const result = useLab((state) => state.result);
  const head = useSteadyHeight();
  const pending = useLab((state) => state.pending);
  // After bad input the last good result stays in full view; the status says so.
  const isOutdated = useLab((state) => !isCurrent(state) && state.issues.length === 0);
  if (!result) {
    return (
      <p className="placeholder tall">
        {pending ? 'Setting up the problem…' : 'The plots appear once the problem can be solved.'}
      </p>
    );
  }
  return (
    <Guard resetKey={result.job}>
      <div className="results" data-outdated={isOutdated}>
        <div ref={head} className="results-head">
          <Verdict result={result} />
          <SliceControls result={result} />
        </div>
        <div className="figures">
          <ValueFunction result={result} />
          <ControlMap result={result} />
          <Trajectory result={result} />
          <Timeline result={result} />
          <Stage result={result} />
          <OverTime result={result} />
          <Convergence result={result} />
          <MethodFigures result={result} />
        </div>
      </div>
    </Guard>
  );
}
