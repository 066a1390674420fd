import { ticks } from 'd3-array';
import { type ReactElement, useMemo } from 'react';
import { runColour, useTheme } from '../app/theme';
import { extent, locate, padded } from '../plot/range';
import { useChosenFlights, useRunInView } from '../state/selectors';
import { useLab } from '../state/store';
import { formatNumber } from '../widgets/format';
import { type SceneProps, trackOf } from './actors';
import { degrees, HEIGHT, labelOf, polyline, Ruler, scaleOf, Scene, WIDTH } from './props';

const [LEFT, TOP, FOOT] = [56, 8, HEIGHT - 36];
const MOST_DRAWN = 200;
/** Points of one trail. */
const TRAIL = 120;

/** Every agent as a dart in the plane of its two roles, pointing the way it moves. */
export function Flock({ result, staging: { cast, plant } }: SceneProps): ReactElement {
  const flights = useChosenFlights(result);
  const inView = useRunInView(result);
  const time = useLab(({ view }) => view.time);
  const theme = useTheme();
  const flocks = useMemo(
    () =>
      flights.map(({ run, flight }) => ({
        run,
        flight,
        tracks: cast
          .agents!.slice(0, MOST_DRAWN)
          .map((roles) => roles.map((role) => trackOf(role, plant, flight))),
      })),
    [flights, cast, plant],
  );
  const [across, up] = useMemo(() => {
    const sound = flocks.filter(({ flight }) => flight.outcome !== 'diverged');
    const tracks = (sound.length > 0 ? sound : flocks).flatMap((flock) => flock.tracks);
    return [0, 1].map((role) => padded(extent(tracks.map((track) => track[role])), 0.08));
  }, [flocks]);
  const [toX, toY] = [scaleOf(across, LEFT, WIDTH - 12), scaleOf(up, FOOT, TOP)];
  const marks = ticks(...up, 4);
  return (
    <Scene name="flock">
      <Ruler role={cast.x!} range={across} scale={toX} y={FOOT} />
      <path
        d={`M${LEFT} ${TOP}V${FOOT}${marks.map((mark) => `M${LEFT} ${toY(mark)}h-4`).join('')}`}
        stroke={theme.muted}
      />
      {marks.map((mark) => (
        <text key={mark} x={LEFT - 6} y={toY(mark) + 4} textAnchor="end">
          {formatNumber(mark)}
        </text>
      ))}
      <text transform={`translate(12 ${(TOP + FOOT) / 2}) rotate(-90)`} fontStyle="italic" fontSize="14">
        {labelOf(cast.y!)}
      </text>
      {flocks
        .toSorted((a, b) => Number(a.run === inView) - Number(b.run === inView))
        .map(({ run, flight: { times }, tracks }) => {
          const [cell, share] = locate(times, time);
          const next = Math.min(cell + 1, times.length - 1);
          const stride = Math.ceil(times.length / TRAIL);
          const colour = runColour(theme, run);
          return (
            <g key={run} fill={colour} opacity={run === inView ? 1 : 0.5}>
              {tracks.map(([xs, ys], agent) => {
                const at = (k: number): number[] => [toX(xs[k]), toY(ys[k])];
                const [[x0, y0], [x1, y1]] = [at(cell), at(next)];
                const now = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
                const whole = Array.from({ length: Math.ceil(times.length / stride) }, (_, k) =>
                  at(k * stride),
                );
                const past = whole.slice(0, Math.floor(cell / stride) + 1);
                return (
                  <g key={agent}>
                    <path d={polyline(whole)} fill="none" stroke={colour} opacity="0.15" />
                    <path d={polyline([...past, now])} fill="none" stroke={colour} opacity="0.6" />
                    <path
                      className="body"
                      d="M7 0L-5 4.5L-2.5 0L-5 -4.5z"
                      stroke={theme.paper}
                      strokeWidth="0.6"
                      transform={`translate(${now.join(' ')}) rotate(${degrees(Math.atan2(y1 - y0, x1 - x0))})`}
                    />
                  </g>
                );
              })}
            </g>
          );
        })}
    </Scene>
  );
}
