import { type ReactElement, useState } from 'react';
import { findMethod } from '../../methods/registry';
import type { Flight, RunState, StudySummary } from '../../study/results';
import { runColour, useTheme } from '../app/theme';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { useChosenFlights, useRunInView } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { formatNumber, formatResult } from '../widgets/format';
import { Icon } from '../widgets/icon';
import { describeOutcome } from './outcome';
import { useGaps } from './use-gaps';
import './verdict.css';

function Prediction({
  flight: { value, valueError, exactValue },
  name,
}: {
  flight: Flight;
  name?: string;
}): ReactElement {
  if (value === null) return <span className="absent">no prediction</span>;
  const isFinite = Number.isFinite(value);
  return (
    <span title="What the solver predicts from this start. The ± is an estimate of its error, not a bound.">
      {name ?? (
        <>
          <i>V</i>(<i>x</i>₀)
        </>
      )}{' '}
      {isFinite ? '≈' : '='} <b data-figure="value">{formatResult(value)}</b>
      {isFinite && valueError !== null && ` ± ${formatNumber(Math.abs(valueError), 2)}`}
      {exactValue !== null && (
        <small>
          exact {formatResult(exactValue)}
          {isFinite && `, true error ${formatNumber(value - exactValue, 2)}`}
        </small>
      )}
    </span>
  );
}

function Flown({
  flight,
  summary,
  method,
}: {
  flight: Flight;
  summary: StudySummary;
  method: string;
}): ReactElement {
  const { words, isBad } = describeOutcome(flight, summary);
  return (
    <>
      <Prediction flight={flight} name={findMethod(method)?.predictionName} />
      <span title="What the closed loop really came to, on the full model.">
        {summary.maximize ? 'reward earned' : 'cost paid'}{' '}
        <b data-figure="cost">{formatResult(flight.cost)}</b>
        {typeof flight.costError === 'number' && ` ± ${formatNumber(flight.costError, 2)}`}
        {flight.outcome === 'truncated' && ' so far'}
        {flight.paths !== undefined && (
          <small title="The ± is the standard error of the mean. The plots show the first path.">
            {flight.paths === 1 ? 'one noisy path' : `mean of ${flight.paths} noisy paths`}
          </small>
        )}
      </span>
      <span className={isBad ? 'bad' : undefined}>{words}</span>
    </>
  );
}

function Headline({ state: { method, metrics } }: { state: RunState }): ReactElement | undefined {
  const { headline = {}, nature } = findMethod(method) ?? {};
  const shown = Object.entries(headline).filter(([name]) => name in metrics);
  if (shown.length === 0 && !nature) return undefined;
  return (
    <p className="headline">
      {shown.map(([name, label]) => (
        <span key={name}>
          {label} <b data-figure={name}>{formatNumber(metrics[name], 5)}</b>
        </span>
      ))}
      {nature && <span className="absent">{nature}</span>}
    </p>
  );
}

function Unflown({ state, result }: { state: RunState; result: Result }): ReactElement {
  const solver = useLab((lab) => lab.solver);
  if (state.status === 'failed') return <span className="span bad">{state.error}</span>;
  if (result.summary.template && state.status.endsWith('converged')) return <span className="span" />;
  const waiting = { running: 'solving…', paused: 'paused', cancelled: 'cancelled', crashed: 'stopped' }[
    solver
  ];
  return <span className="span absent">{result.complete ? 'no start to fly from' : waiting}</span>;
}

function Caveats({ caveats }: { caveats: string[] }): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button className="fold" aria-expanded={open} onClick={() => setOpen(!open)}>
        {caveats.length === 1 ? '1 caveat' : `${caveats.length} caveats`}
        <Icon name="down" />
      </button>{' '}
      <span className="caveat" hidden={!open}>
        {caveats.join(' ')}
      </span>
    </>
  );
}

function Line({
  result,
  run,
  flight,
  gap,
}: {
  result: Result;
  run: number;
  flight?: Flight;
  gap: string;
}): ReactElement {
  const state = result.states[run];
  const inView = useRunInView(result);
  const colour = runColour(useTheme(), run);
  const title = runTitle(result, run);
  const faults = flight?.warnings ?? [];
  const notes = state.warnings.filter((note) => !faults.includes(note));
  // What a converged run remarks is a caveat. From any other it tells what went wrong.
  const [caveats, doubts] = state.status === 'converged' ? [notes, []] : [[], notes];
  return (
    <li aria-label={title}>
      <label title="Show this run in the maps">
        <input
          type="radio"
          name="run"
          style={{ color: colour }}
          checked={run === inView}
          onChange={() => changeView({ run })}
        />
        {title}
      </label>
      {flight ? (
        <Flown flight={flight} summary={result.summary} method={state.method} />
      ) : (
        <Unflown state={state} result={result} />
      )}
      <span title={findMethod(state.method)?.residualName}>
        {state.residual !== undefined && `residual ${formatNumber(state.residual, 2)}`}
        {state.status === 'not-converged' && <small className="bad">not converged</small>}
      </span>
      {state.status !== 'failed' && <Headline state={state} />}
      {(gap || faults.length + notes.length > 0) && (
        <p className="warning">
          <span data-figure="gap">{gap}</span>{' '}
          {faults.length + doubts.length > 0 && (
            <span className="flaw">{[...faults, ...doubts].join(' ')}</span>
          )}{' '}
          {caveats.length > 0 && <Caveats caveats={caveats} />}
        </p>
      )}
    </li>
  );
}

/** A line per run: what it predicted, what the closed loop paid, and how far to trust either. */
export function Verdict({ result }: { result: Result }): ReactElement {
  const flights = useChosenFlights(result);
  const gapOf = useGaps(result);
  return (
    <section className="verdict" aria-label="Verdict">
      <ul>
        {result.states.map((_, run) => (
          <Line
            key={run}
            result={result}
            run={run}
            gap={result.states[run].status === 'failed' ? '' : gapOf(run)}
            flight={flights.find((shown) => shown.run === run)?.flight}
          />
        ))}
      </ul>
    </section>
  );
}
