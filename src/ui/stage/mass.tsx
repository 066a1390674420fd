import type { ReactElement } from 'react';
import { useTheme } from '../app/theme';
import { type SceneProps, useActors, useReach } from './actors';
import { valueOf } from './mechanics';
import { Force, Ground, polyline, Ruler, scaleOf, Scene, Wheels, WIDTH } from './props';

const WALL = 12;
const HALF = 21;
const ZIGZAGS = 14;
/** Up to this many runs get a track each. */
const MOST_LANES = 3;

function spring(from: number, to: number, y: number): string {
  const pitch = (to - from - 12) / ZIGZAGS;
  const coils = Array.from({ length: ZIGZAGS }, (_, k) => [
    from + 6 + (k + 0.5) * pitch,
    y + (k % 2 ? 8 : -8),
  ]);
  return polyline([[from, y], [from + 6, y], ...coils, [to - 6, y], [to, y]]);
}

/** A mass on a track, free or tied to a wall by a spring. */
export function Mass(props: SceneProps): ReactElement {
  const { cast, spec } = props.staging;
  const position = cast.position!;
  const actors = useActors(props, position);
  const range = useReach(props, position);
  const { ink, muted, paper } = useTheme();
  const isTied = spec.kind === 'spring';
  const scale = scaleOf(range, isTied ? 62 : 34, WIDTH - 34);
  const runs = props.result.states.length;
  const lanes = runs > MOST_LANES ? 1 : Math.max(1, runs);
  const floorOf = (lane: number): number => 122 + 56 * ((lane % lanes) - (lanes - 1) / 2) - 2 * lanes;
  const foot = floorOf(lanes - 1) + 15;
  return (
    <Scene name={spec.kind}>
      {Array.from({ length: lanes }, (_, lane) => (
        <Ground key={lane} length={WIDTH - WALL - 4} transform={`translate(${WALL} ${floorOf(lane)})`} />
      ))}
      {isTied && (
        <Ground length={56 * lanes} transform={`translate(${WALL} ${floorOf(0) - 56}) rotate(90)`} />
      )}
      <path
        d={`M${scale(0)} ${floorOf(0) - 58}V${foot}`}
        stroke={muted}
        strokeWidth="0.7"
        strokeDasharray="3 4"
      />
      <Ruler role={position} range={range} scale={scale} y={foot} />
      {actors.map(({ run, colour, opacity, point, push }) => {
        const x = scale(valueOf(position, point));
        return (
          <g key={run} transform={`translate(0 ${floorOf(run)})`} opacity={lanes > 1 ? 1 : opacity}>
            {isTied && x > WALL && (
              <path d={spring(WALL, x - HALF, -18)} fill="none" stroke={ink} strokeWidth="1.4" />
            )}
            <g className="body" transform={`translate(${x} 0)`} fill={colour} stroke={colour}>
              <rect x={-HALF} y="-40" width={2 * HALF} height="33" rx="3" stroke={paper} />
              <Wheels apart={24} radius={4.5} />
              <Force push={push} clear={HALF} y={isTied ? -34 : -24} />
            </g>
          </g>
        );
      })}
    </Scene>
  );
}
