import type { ReactElement } from 'react';
import type { Picture } from '../../worker/protocol';
import type { Result } from '../state/result';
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

/** Beyond this many, the remaining axes stay at the start. */
const MOST_SLIDERS = 6;

function HeldAxes({ picture }: { picture: Picture }): ReactElement {
  const chosen = useLab(({ view }) =>
    view.through?.length === picture.chart.length ? view.through : undefined,
  );
  const through = chosen ?? picture.through;
  const held = [...picture.chart.keys()].filter((k) => !picture.axes.includes(k));
  return (
    <>
      {held.slice(0, MOST_SLIDERS).map((k) => {
        const { name, min, max } = picture.chart[k];
        return (
          <label key={k}>
            {plainName(name)} = <span className="number">{formatNumber(through[k], 3)}</span>
            <input
              type="range"
              aria-label={`Slice at ${name}`}
              min={min}
              max={max}
              step={(max - min) / 100}
              value={through[k]}
              onChange={(event) =>
                changeView({ through: through.with(k, roundWithin(event.target.valueAsNumber, max - min)) })
              }
            />
          </label>
        );
      })}
      {chosen && <button onClick={() => changeView({ through: undefined })}>Through the start</button>}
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
export function SliceControls({ result: { picture, summary } }: { result: Result }): ReactElement | null {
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
          <HeldAxes picture={picture} />
        </>
      )}
      {isFinite && <SliceTime horizon={summary.horizon.time} discrete={summary.discrete} />}
    </div>
  );
}
