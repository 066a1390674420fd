import type { ReactElement } from 'react';
import { findMethod } from '../../methods/registry';
import { Convergence } from '../charts/convergence';
import { MethodFigures } from '../charts/method-figures';
import { OverTime } from '../charts/over-time';
import { ControlMap } from '../maps/control-map';
import { SliceControls } from '../maps/slice-controls';
import { Trajectory } from '../maps/trajectory';
import { ValueFunction } from '../maps/value-function';
import { Stage } from '../stage/stage';
import { Timeline, usePlayback } from '../stage/timeline';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { useSetting } from '../tasks/settings';
import { Verdict } from '../verdict/verdict';
import './results.css';
import { useSteadyHeight } from './use-steady-height';

export function Results({ result }: { result: Result }): ReactElement {
  return result.summary.template ? <Sheet result={result} /> : <Desk result={result} />;
}

/** For a problem without states: the method's own figures are all there is. */
function Sheet({ result }: { result: Result }): ReactElement {
  const figures = result.states[useRunInView(result)]?.figures ?? [];
  const ends = figures.map((figure) => ('frames' in figure && figure.frames?.times.at(-1)) || 0);
  usePlayback(
    useLab((state) => state.playing),
    Math.max(0, ...ends),
  );
  return (
    <>
      <Verdict result={result} />
      <div className="figures">
        <MethodFigures result={result} wanted={() => true} />
        {result.states.some(({ history }) => history.length > 0) && <Convergence result={result} />}
      </div>
    </>
  );
}

function Desk({ result }: { result: Result }): ReactElement {
  const head = useSteadyHeight();
  // A link may put one of the lower plots in the stage's place.
  const asked = useSetting('solve.lead');
  const state = result.states.at(useRunInView(result));
  const titles = (state?.figures ?? []).map(({ title }) => title);
  const lead = ['Convergence', ...titles].find((title) => title === asked);
  // A plan has no V and no feedback to map, so two of its own plots take their places.
  const { openLoop, yardstick } = (state && findMethod(state.method)) ?? {};
  const own = titles.filter((title) => title !== lead);
  const raised = openLoop && !yardstick && own.length >= 2 ? own.slice(0, 2) : [];
  const lower = (wanted: (title: string) => boolean): ReactElement => (
    <>
      {wanted('Convergence') && <Convergence result={result} />}
      <MethodFigures result={result} wanted={wanted} />
    </>
  );
  return (
    <>
      <div className="desk">
        <div ref={head} className="results-head">
          <Verdict result={result} />
          <SliceControls result={result} />
        </div>
        <div className="figures">
          {lead ? lower((title) => title === lead) : <Stage result={result} />}
          <Trajectory result={result} />
          <Timeline result={result} />
          {raised.length > 0 ? (
            lower((title) => raised.includes(title))
          ) : (
            <>
              <ValueFunction result={result} />
              <ControlMap result={result} />
            </>
          )}
        </div>
        <div className="desk-side">
          <OverTime result={result} />
        </div>
      </div>
      <div className="figures">
        {lead && <Stage result={result} />}
        {lower((title) => title !== lead && !raised.includes(title))}
      </div>
    </>
  );
}
