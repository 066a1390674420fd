import { ticks } from 'd3-array';
import type { ReactElement } from 'react';
import { formatNumber } from '../widgets/format';
import type { ColourScale } from './colour-scale';

interface Props {
  label: string;
  scale: ColourScale;
  /** What an infinite value means here. */
  infinite?: string;
}

export function ColourBar({ label, scale, infinite = 'infinite' }: Props): ReactElement {
  const { min, max, ramp, clippedBelow, clippedAbove, hasInfinite, hasUnknown } = scale;
  const clipped = [
    clippedBelow && `below ${formatNumber(min, 3)}`,
    clippedAbove && `above ${formatNumber(max, 3)}`,
  ];
  const isLong = ticks(min, max, 4).some((tick) => formatNumber(tick, 6).length > 5);
  return (
    <div className="colour-bar">
      <i>{label}</i>
      <div className="ramp" style={{ background: `linear-gradient(to right, ${ramp.join(', ')})` }}>
        {ticks(min, max, isLong ? 2 : 4).map((tick) => (
          <span key={tick} style={{ left: `${(100 * (tick - min)) / (max - min)}%` }}>
            {formatNumber(tick, 6)}
          </span>
        ))}
      </div>
      {(hasInfinite || hasUnknown || clippedBelow || clippedAbove) && (
        <p className="legend">
          {hasInfinite && (
            <span>
              <b className="patch infinite" /> {infinite}
            </span>
          )}
          {hasUnknown && (
            <span>
              <b className="patch unknown" /> unknown
            </span>
          )}
          {(clippedBelow || clippedAbove) && (
            <span>off the scale {clipped.filter(Boolean).join(' and ')}</span>
          )}
        </p>
      )}
    </div>
  );
}
