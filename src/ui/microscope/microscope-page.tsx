import type { ReactElement } from 'react';
import { LIMITS } from '../../scenario/limits';
import { methodTitle, runTitle } from '../runs/titles';
import { setField } from '../state/edit';
import type { Result } from '../state/result';
import { useRunInView } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { RunChoice, whyWait } from '../tasks/subject';
import { formatNumber } from '../widgets/format';
import { Arithmetic } from './arithmetic';
import { CellView } from './cell-view';
import { isGridMethod } from './microscope-button';
import './microscope.css';
import { NodeMap } from './node-map';
import { Scrubber, SliceChoice } from './scrubber';
import { Totals } from './totals';
import { useSpecimen } from './use-specimen';

const OFFERED = 'value-iteration';

function Offer({ result, run }: { result: Result; run: number }): ReactElement {
  const count = useLab(({ scenario }) => scenario?.runs.length ?? 0);
  const other = result.states.findIndex(({ method }) => isGridMethod(method));
  const whyNot = result.summary.methods.find(({ id }) => id === OFFERED)?.whyNot;
  function add(): void {
    setField(['runs', count], { method: OFFERED });
    changeView({ run: count });
  }
  return (
    <div className="placeholder tall">
      <p>
        The microscope shows how a grid method updates one node of the problem’s own states.{' '}
        {runTitle(result, run)} has no such grid.
      </p>
      {whyNot ? (
        <p>
          None can be added here: {methodTitle(OFFERED)} {whyNot}.
        </p>
      ) : other >= 0 ? (
        <button className="primary" onClick={() => changeView({ run: other })}>
          Look at {runTitle(result, other)}
        </button>
      ) : (
        <button className="primary" disabled={count >= LIMITS.runs} onClick={add}>
          Add value iteration
        </button>
      )}
    </div>
  );
}

function Bench({ result, run }: { result: Result; run: number }): ReactElement {
  const { specimen, replayed, isOld } = useSpecimen(result, run);
  const { summary, states } = result;
  const replaying = replayed !== undefined && `Replaying the solve: iteration ${replayed}…`;
  if (!specimen) return <p className="placeholder tall">{replaying || 'Focusing…'}</p>;
  const { update, time, iteration, nodes } = specimen;
  const trial = update.tried ?? update.best;
  const title =
    time === undefined ? `V at iteration ${iteration}` : `V at t = ${formatNumber(time + update.step)}`;
  return (
    <>
      <div className="panel settings">
        {states.length > 1 && <RunChoice result={result} />}
        <Scrubber specimen={specimen} />
        {summary.states.length > 2 && <SliceChoice specimen={specimen} chart={summary.states} />}
        <span className="remark grid-note">
          {replaying ||
            `${nodes.join(' × ')} nodes${summary.discrete ? '' : `, Δt = ${formatNumber(update.step, 3)}`}`}
        </span>
      </div>
      <div className="figures microscope" aria-busy={isOld}>
        <NodeMap specimen={specimen} chart={summary.states} title={title} />
        <CellView specimen={specimen} trial={trial} />
        <Totals update={update} maximize={summary.maximize} />
        <Arithmetic specimen={specimen} trial={trial} summary={summary} method={states[run].method} />
      </div>
    </>
  );
}

export function MicroscopePage({ result }: { result: Result }): ReactElement {
  const run = useRunInView(result);
  if (result.summary.complications?.length) {
    return (
      <p className="placeholder tall">
        The microscope follows one sure step through free space. It cannot show an update with noise, an
        opponent or an obstacle: remove them to look inside.
      </p>
    );
  }
  if (!isGridMethod(result.states[run].method)) return <Offer result={result} run={run} />;
  const reason = whyWait(result, run);
  if (!reason) return <Bench result={result} run={run} />;
  return (
    <>
      {result.states.length > 1 && (
        <div className="panel settings">
          <RunChoice result={result} />
        </div>
      )}
      <p className="placeholder tall">{reason}</p>
    </>
  );
}
