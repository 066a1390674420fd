import type { Vector } from '../../../model/model';
import { maxNorm } from '../../../numerics/dense';
import type { FieldFigure } from '../../figure';
import { arrows, framesAmong } from '../figures';
import type { AllAtOnce } from './all-at-once';

const TITLES = { velocity: 'Flow', target: 'Target', control: 'Control' } as const;
/** A field that shrinks by more than this over time is drawn against its size at each time. */
const WIDE_RANGE = 20;

export function flowFigures(system: AllAtOnce, x: Vector): FieldFigure[] {
  const { ticks } = system.spaces.elements;
  const shown = framesAmong(system.levels);
  const all = shown.map((level) => system.flowsOf(x, level));
  const nearest = (place: number): number => Math.round(((place + 1) / 2) * (ticks.length - 1));
  return (['velocity', 'target', 'control'] as const).map((key) => {
    const flows = all.map((one) => one[key]);
    const speeds = flows.map(([a, b]) => a.map((value, k) => Math.hypot(value, b[k])));
    const peaks = speeds.map(maxNorm);
    const isRelative = Math.max(...peaks) > WIDE_RANGE * Math.min(...peaks);
    const values = isRelative
      ? speeds.map((speed, k) => speed.map((value) => value / (peaks[k] || 1)))
      : speeds;
    return {
      kind: 'field',
      title: TITLES[key],
      caption: `The size and the direction of the ${key}${isRelative ? ', against its largest size at each time' : ''}.`,
      x: { label: 'x', nodes: ticks },
      y: { label: 'y', nodes: ticks },
      label: isRelative ? 'share' : 'size',
      values: values[0],
      frames: { times: shown.map(system.timeOf), values },
      strokes: flows.map((flow, k) =>
        arrows(-1, 1, 0.7 * (isRelative ? peaks[k] : Math.max(...peaks)), (across, up) =>
          flow.map((part) => part[nearest(up) * ticks.length + nearest(across)]),
        ),
      ),
    };
  });
}
