import type { ReactElement } from 'react';
import type { Axis } from '../../numerics/axis';
import { runColour, useTheme } from '../app/theme';
import { extent } from '../plot/range';
import { column, rowAt } from '../plot/samples';
import type { Result } from '../state/result';
import { type ShownFlight, useChosenFlights, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import type { PendulumSpec } from './find-pendulum';

const ROD = 100;
const TORQUE = { radius: 30, degrees: 130 };

/** An arrow round the pivot, as long as the torque is strong. Positive is clockwise, like the angle. */
function Torque({ share }: { share: number }): ReactElement | null {
  if (!(Math.abs(share) > 0.02)) return null;
  const { radius } = TORQUE;
  const sweep = Math.abs(share) * TORQUE.degrees;
  const turn = (sweep * Math.PI) / 180;
  return (
    <g transform={`scale(${Math.sign(share)} 1)`}>
      <path
        d={`M0 ${-radius}A${radius} ${radius} 0 0 1 ${radius * Math.sin(turn)} ${-radius * Math.cos(turn)}`}
        fill="none"
        strokeWidth="2.5"
      />
      <path d={`M8 ${-radius}l-9 -5v10z`} stroke="none" transform={`rotate(${sweep})`} />
    </g>
  );
}

function torqueShare({ flight }: ShownFlight, control: Axis | undefined, time: number): number {
  if (!control) return 0;
  const [least, most] = extent([column(flight.times, flight.controls, 0), [control.min, control.max]]);
  return rowAt(flight.times, flight.controls, time)[0] / Math.max(-least, most);
}

export function Pendulum({ result, spec }: { result: Result; spec: PendulumSpec }): ReactElement {
  const { states, controls } = result.summary;
  const flights = useChosenFlights(result);
  const inView = useRunInView(result);
  const time = useLab(({ view }) => view.time);
  const theme = useTheme();
  return (
    <svg className="pendulum" viewBox="-125 -125 250 250" aria-hidden="true">
      <circle r={ROD} fill="none" stroke={theme.grid} strokeWidth="1.5" />
      <path d={`M0 ${-ROD - 20}V${ROD + 20}`} stroke={theme.muted} strokeWidth="0.7" strokeDasharray="3 4" />
      {flights
        .toSorted((a, b) => Number(a.run === inView) - Number(b.run === inView))
        .map((shown) => {
          const { flight, run } = shown;
          const angle = rowAt(flight.times, flight.states, time, states)[spec.angle];
          const degrees = ((angle * 180) / Math.PI || 0) + (spec.zero === 'down' ? 180 : 0);
          const colour = runColour(theme, run);
          return (
            <g
              key={run}
              className="arm"
              fill={colour}
              stroke={colour}
              opacity={run === inView ? 1 : 0.65}
              transform={`rotate(${degrees})`}
            >
              <path d={`M0 0V${-ROD}`} strokeWidth="4.5" strokeLinecap="round" />
              <circle cy={-ROD} r="13" stroke={theme.paper} strokeWidth="1.5" />
              {run === inView && <Torque share={torqueShare(shown, controls[0], time)} />}
            </g>
          );
        })}
      <circle r="5" fill={theme.paper} stroke={theme.ink} strokeWidth="2" />
    </svg>
  );
}
