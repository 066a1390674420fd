/** Ties a figure's frames to the page's timeline. */
import type { ReactElement } from 'react';
import type { Frames } from '../../methods/figure';
import { changeView, useLab } from '../state/store';
import { formatNumber } from '../widgets/format';
import { Icon } from '../widgets/icon';
import './frames.css';

function nearest(times: number[], time: number): number {
  const after = times.findIndex((t) => t >= time);
  if (after < 0) return times.length - 1;
  return after > 0 && time - times[after - 1] < times[after] - time ? after - 1 : after;
}

export function useFrame<Values>(frames?: Frames<Values>): Values | undefined {
  return useLab(({ view }) => frames?.values[nearest(frames.times, view.time)]);
}

/** The timeline itself may be scrolled out of sight. */
export function FrameControls({
  title,
  times,
  labels,
}: {
  title: string;
  times: number[];
  labels?: string[];
}): ReactElement {
  const index = useLab(({ view }) => nearest(times, view.time));
  const playing = useLab((state) => state.playing);
  const reading = labels?.[index] ?? `t = ${formatNumber(times[index], 3)}`;
  function toggle(): void {
    if (!playing && index === times.length - 1) changeView({ time: 0 });
    useLab.setState({ playing: !playing });
  }
  return (
    <div className="frame-controls">
      <button aria-label={`${playing ? 'Stop' : 'Animate'}: ${title}`} onClick={toggle}>
        <Icon name={playing ? 'pause' : 'play'} />
      </button>
      <input
        type="range"
        aria-label={`Frame of: ${title}`}
        aria-valuetext={reading}
        min={0}
        max={times.length - 1}
        value={index}
        onChange={({ target }) => changeView({ time: times[target.valueAsNumber] })}
      />
      <span className="number">{reading}</span>
    </div>
  );
}
