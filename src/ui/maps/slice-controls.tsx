import { type ReactElement, useEffect, useState } from 'react';
import type { Picture } from '../../worker/protocol';
import { chartIsStates } from '../../worker/reuse';
import { rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { useChosenFlights } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { formatNumber, plainName, roundWithin } from '../widgets/format';

function AxisChoice({ picture: { chart, axes }, slot }: { picture: Picture; slot: number }): ReactElement {
  function choose(axis: number): void {
    const other = axes[1 - slot] === axis ? axes[slot] : axes[1 - slot];
    changeView({ axes: slot === 0 ? [axis, other] : [other, axis] });
  }
  return (
    <label>
      {slot === 0 ? 'Across' : 'Up'}
      <select value={axes[slot]} onChange={(event) => choose(Number(event.target.value))}>
        {chart.map(({ name }, k) => (
          <option key={k} value={k}>
            {plainName(name)}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Keeps the slice on the state of the run in view, at the time on the timeline. */
function FollowPath({ result, picture }: { result: Result; picture: Picture }): null {
  const flight = useChosenFlights(result).find(({ run }) => run === picture.run)?.flight;
  const time = useLab(({ view }) => view.time);
  const { states } = result.summary;
  const rows = chartIsStates(picture.chart, states) ? flight?.states : flight?.path;
  useEffect(() => {
    const point = flight && rows && rowAt(flight.times, rows, time, rows === flight.states ? states : []);
    if (point?.every(Number.isFinite)) changeView({ through: [...point] });
  }, [flight, rows, time, states]);
  return null;
}

/** With more held axes, the last slider serves whichever of the rest is picked. */
const MOST_SLIDERS = 6;

function HeldAxes({ result, picture }: { result: Result; picture: Picture }): ReactElement {
  const [follows, setFollows] = useState(false);
  const [picked, setPicked] = useState(-1);
  const chosen = useLab(({ view }) =>
    view.through?.length === picture.chart.length ? view.through : undefined,
  );
  const through = chosen ?? picture.through;
  const held = [...picture.chart.keys()].filter((k) => !picture.axes.includes(k));
  const rest = held.length > MOST_SLIDERS ? held.slice(MOST_SLIDERS - 1) : [];
  const shown = held.slice(0, MOST_SLIDERS).map((k) => (k === rest[0] && rest.includes(picked) ? picked : k));
  function hold(point: number[] | undefined): void {
    setFollows(false);
    changeView({ through: point });
  }
  return (
    <>
      {shown.map((k, slot) => {
        const { name, min, max } = picture.chart[k];
        return (
          <label key={slot}>
            {rest.includes(k) ? (
              <select
                aria-label="Held axis"
                value={k}
                onChange={({ target }) => setPicked(Number(target.value))}
              >
                {rest.map((other) => (
                  <option key={other} value={other}>
                    {plainName(picture.chart[other].name)}
                  </option>
                ))}
              </select>
            ) : (
              plainName(name)
            )}{' '}
            = <span className="number">{formatNumber(through[k], 3)}</span>
            <input
              type="range"
              aria-label={`Slice at ${name}`}
              min={min}
              max={max}
              step={(max - min) / 100}
              value={through[k]}
              onChange={(event) => hold(through.with(k, roundWithin(event.target.valueAsNumber, max - min)))}
            />
          </label>
        );
      })}
      <label>
        <input type="checkbox" checked={follows} onChange={() => setFollows(!follows)} /> Follow the state
      </label>
      {follows && <FollowPath result={result} picture={picture} />}
      {chosen && <button onClick={() => hold(undefined)}>Through the start</button>}
    </>
  );
}

function SliceTime({ horizon, discrete }: { horizon: number; discrete: boolean }): ReactElement {
  const time = useLab(({ view }) => Math.min(view.time, horizon));
  return (
    <label>
      At time <i>t</i> = <span className="number">{formatNumber(time, 3)}</span>
      <input
        type="range"
        aria-label="Time of the maps"
        min={0}
        max={horizon}
        step={discrete ? 1 : horizon / 100}
        value={time}
        onChange={(event) => changeView({ time: event.target.valueAsNumber })}
      />
    </label>
  );
}

/** Picks the plane and the time at which the maps cut a function of more than two variables. */
export function SliceControls({ result }: { result: Result }): ReactElement | null {
  const { picture, summary } = result;
  const isFinite = summary.horizon.kind === 'finite';
  const isSliced = picture && picture.chart.length > 2;
  if (!isSliced && !isFinite) return null;
  return (
    <div className="slice-controls" role="group" aria-label="Slice">
      <strong>Slice</strong>
      {isSliced && (
        <>
          <AxisChoice picture={picture} slot={0} />
          <AxisChoice picture={picture} slot={1} />
          <HeldAxes result={result} picture={picture} />
        </>
      )}
      {isFinite && <SliceTime horizon={summary.horizon.time} discrete={summary.discrete} />}
    </div>
  );
}
