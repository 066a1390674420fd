import type { ReactElement, ReactNode } from 'react';
import { useTheme } from '../app/theme';
import { type Actor, type SceneProps, useActors, useReach } from './actors';
import { valueOf } from './mechanics';
import { degrees, Force, Ground, HEIGHT, Ruler, scaleOf, Scene, Torque, Wheels, WIDTH } from './props';
import type { Staging } from './staging';

interface ArmProps {
  actor: Actor;
  staging: Staging;
  length: number;
  children?: ReactNode;
}

/** Hinged at the origin. A positive angle leans to the right of the vertical, whether it stands or hangs. */
function Arm({ actor, staging: { cast, zero }, length, children }: ArmProps): ReactElement {
  const { ink, paper } = useTheme();
  const turn = degrees(valueOf(cast.angle!, actor.point));
  return (
    <g className="arm" transform={`rotate(${zero ? zero - turn : turn})`}>
      <path d={`M0 0V${-length}`} strokeWidth="4.5" />
      <circle cy={-length} r={length / 8} stroke={paper} strokeWidth="1.5" />
      {children}
      <circle r="4" fill={paper} stroke={ink} strokeWidth="1.8" />
    </g>
  );
}

export function Pendulum(props: SceneProps): ReactElement {
  const { staging } = props;
  const actors = useActors(props, staging.cast.angle!);
  const { grid, muted } = useTheme();
  const length = 94;
  return (
    <Scene name="pendulum">
      <g transform={`translate(${WIDTH / 2} ${HEIGHT / 2})`}>
        <circle r={length} fill="none" stroke={grid} strokeWidth="1.5" />
        <path d="M0 -106V106" stroke={muted} strokeWidth="0.7" strokeDasharray="3 4" />
        <path d="M0 0l-10 17h20z" fill={grid} stroke={muted} />
        <Ground length={42} transform="translate(-21 17)" />
        {actors.map((actor, k) => (
          <g key={actor.run} fill={actor.colour} stroke={actor.colour} opacity={actor.opacity}>
            <Arm actor={actor} staging={staging} length={length}>
              <Torque
                push={staging.zero ? -actor.push : actor.push}
                radius={36 + 11 * (actors.length - 1 - k)}
              />
            </Arm>
          </g>
        ))}
      </g>
    </Scene>
  );
}

export function CartPole(props: SceneProps): ReactElement {
  const { staging } = props;
  const position = staging.cast.position!;
  const actors = useActors(props, position);
  const range = useReach(props, position);
  const { muted, paper } = useTheme();
  const scale = scaleOf(range, 28, WIDTH - 28);
  const rail = 134;
  return (
    <Scene name="cart-pole">
      <Ground length={WIDTH - 8} transform={`translate(4 ${rail})`} />
      <path d={`M${scale(0)} 10V186`} stroke={muted} strokeWidth="0.7" strokeDasharray="3 4" />
      <Ruler role={position} range={range} scale={scale} y={186} />
      {actors.map((actor) => (
        <g
          key={actor.run}
          className="body"
          transform={`translate(${scale(valueOf(position, actor.point))} ${rail})`}
          fill={actor.colour}
          stroke={actor.colour}
          opacity={actor.opacity}
        >
          <rect x="-25" y="-31" width="50" height="23" rx="3" stroke={paper} />
          <Wheels apart={28} radius={5.5} />
          <Force push={actor.push} clear={25} y={actor.inView ? -23 : -14} />
          <g transform="translate(0 -31)">
            <Arm actor={actor} staging={staging} length={80} />
          </g>
        </g>
      ))}
    </Scene>
  );
}
