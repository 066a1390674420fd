import { type ReactElement, useMemo } from 'react';
import { variablesOf } from '../../formula/tree';
import { linspace } from '../../numerics/axis';
import { useTheme } from '../app/theme';
import { extent, padded } from '../plot/range';
import { Placeholder } from '../widgets/card';
import { type SceneProps, useActors, useReach } from './actors';
import { valueOf } from './mechanics';
import { degrees, Force, polyline, Ruler, scaleOf, Scene, Wheels, WIDTH } from './props';

const FOOT = 186;
const SIDE = 16;
/** The most that the road may rise, from its lowest point to its highest. */
const RISE = 112;

export function Hill(props: SceneProps): ReactElement {
  const { cast, plant } = props.staging;
  const [position, height] = [cast.position!, cast.height!];
  const actors = useActors(props, position);
  const range = useReach(props, position);
  const { grid, ink, paper } = useTheme();
  const name = position.kind === 'variable' ? position.name : undefined;
  const road = useMemo(() => {
    if (name === undefined || [...variablesOf(height)].some((other) => other !== name)) return undefined;
    const at = (x: number): Map<string, number> => new Map([[name, x]]);
    const places = Array.from(linspace(...range, 161));
    const across = scaleOf(range, SIDE, WIDTH - SIDE);
    const levels = padded(extent([places.map((x) => valueOf(height, at(x)))]), 0);
    const rise = Math.min(RISE, across(levels[1]) - across(levels[0]));
    const up = scaleOf(levels, FOOT - 22, FOOT - 22 - (rise > 0 ? rise : RISE));
    const point = (x: number): number[] => [across(x), up(valueOf(height, at(x)))];
    const { target } = plant.horizon;
    const reached = places.map((x) => target !== undefined && valueOf(target, at(x)) !== 0);
    const flag = places.find((_, k) => reached[k] && (reached[k - 1] === false || reached[k + 1] === false));
    return { across, point, flag, line: polyline(places.map(point).filter(([, y]) => y > -1e4)) };
  }, [name, height, range, plant]);
  if (!road)
    return (
      <Placeholder>
        For a hill, the position must be a state, and the height a formula of it alone.
      </Placeholder>
    );

  const { across, point, flag, line } = road;
  const step = (range[1] - range[0]) / 40;
  return (
    <Scene name="hill">
      {line && <path d={`${line}V${FOOT}H${SIDE}z`} fill={grid} />}
      <path d={line} fill="none" stroke={ink} strokeWidth="1.8" />
      <Ruler role={position} range={range} scale={across} y={FOOT} />
      {flag !== undefined && (
        <path
          className="target"
          d="M0 0v-36l18 7l-18 7"
          transform={`translate(${point(flag)})`}
          stroke={ink}
          strokeWidth="1.5"
        />
      )}
      {actors.map(({ run, colour, opacity, push, point: now }) => {
        const x = valueOf(position, now);
        const [back, front] = [point(x - step), point(x + step)];
        const tilt = degrees(Math.atan2(front[1] - back[1], front[0] - back[0]));
        return (
          <g
            key={run}
            className="body"
            transform={`translate(${point(x)}) rotate(${tilt})`}
            fill={colour}
            stroke={colour}
            opacity={opacity}
          >
            <path d="M-17 -6v-9l4 -1l4 -8h13l6 8l7 2v8z" strokeWidth="1.5" />
            <path d="M-9.5 -16l2.5 -6h10l4.5 6z" fill={paper} stroke="none" />
            <Wheels apart={19} radius={3.8} />
            <Force push={0.75 * push} clear={18} y={-12} />
          </g>
        );
      })}
    </Scene>
  );
}
