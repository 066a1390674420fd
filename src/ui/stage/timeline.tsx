import { type ReactElement, useEffect } from 'react';
import type { Result } from '../state/result';
import { useEndTime } from '../state/selectors';
import { changeView, useLab } from '../state/store';
import { formatNumber } from '../widgets/format';
import { Icon } from '../widgets/icon';
import { KickButtons } from './kick-buttons';
import './stage.css';

/** A unit of time plays for a second, unless the whole would then be shorter or longer than this. */
const PLAY_SECONDS = { least: 5, most: 15 };

export function usePlayback(playing: boolean, end: number): void {
  useEffect(() => {
    if (!playing) return undefined;
    const rate = end / Math.min(PLAY_SECONDS.most, Math.max(PLAY_SECONDS.least, end));
    let last: number | undefined;
    let request = requestAnimationFrame(function tick(now) {
      const time = Math.min(
        end,
        useLab.getState().view.time + (rate * Math.min(now - (last ?? now), 250)) / 1000,
      );
      last = now;
      changeView({ time });
      if (time < end) request = requestAnimationFrame(tick);
      else useLab.setState({ playing: false });
    });
    return () => cancelAnimationFrame(request);
  }, [playing, end]);
}

export function Timeline({ result }: { result: Result }): ReactElement {
  const end = useEndTime(result);
  const time = useLab(({ view }) => Math.min(view.time, end));
  const playing = useLab((state) => state.playing);
  usePlayback(playing, end);

  function toggle(): void {
    if (!playing && time >= 0.999 * end) changeView({ time: 0 });
    useLab.setState({ playing: !playing });
  }
  return (
    <div className="timeline">
      <button className="primary" onClick={toggle}>
        <Icon name={playing ? 'pause' : 'play'} />
        {playing ? 'Hold' : 'Play'}
      </button>
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={`t = ${formatNumber(time, 3)}`}
        min={0}
        max={end}
        step={result.summary.discrete ? 1 : 'any'}
        value={time}
        onChange={(event) => changeView({ time: event.target.valueAsNumber })}
      />
      <span className="number">
        <i>t</i> = {end >= 1 ? time.toFixed(2) : formatNumber(time, 2)}
      </span>
      <KickButtons result={result} />
    </div>
  );
}
