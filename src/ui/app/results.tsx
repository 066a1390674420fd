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
import type { Result } from '../state/result';
import { Verdict } from '../verdict/verdict';
import './results.css';
import { useSteadyHeight } from './use-steady-height';

export function Results({ result }: { result: Result }): ReactElement {
  const head = useSteadyHeight();
  return (
    <>
      <div className="desk">
        <div ref={head} className="results-head">
          <Verdict result={result} />
          <SliceControls result={result} />
        </div>
        <div className="figures">
          <Stage result={result} />
          <Trajectory result={result} />
          <Timeline result={result} />
          <ValueFunction result={result} />
          <ControlMap result={result} />
        </div>
        <div className="desk-side">
          <OverTime result={result} />
        </div>
      </div>
      <div className="figures">
        <Convergence result={result} />
        <MethodFigures result={result} />
      </div>
    </>
  );
}
