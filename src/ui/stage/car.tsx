import { ticks } from 'd3-array';
import { type ReactElement, useMemo } from 'react';
import { type Expr, variablesOf } from '../../formula/tree';
import { marginOf } from '../../model/target';
import { linspace } from '../../numerics/axis';
import { useTheme } from '../app/theme';
import { contourSegments } from '../plot/field';
import type { Range } from '../plot/range';
import { formatNumber } from '../widgets/format';
import { type Actor, type SceneProps, trackOf, useActors, useReach } from './actors';
import { type Motion, motionOf } from './current';
import { type Point, valueOf } from './mechanics';
import { Arrow, degrees, labelOf, Ruler, type Scale, scaleOf, Scene, Torque } from './props';
import type { Staging } from './staging';

/** The room for the plane, and the spacing of the current's arrows. */
const ROOM = { x: 166, y: 96, width: 256, height: 178 };
const SPACING = 27;
const TARGET_SAMPLES = 91;

/** The plane, with one scale for both axes. */
interface Chart {
  ranges: Range[];
  across: Scale;
  up: Scale;
  box: { x: number; y: number; width: number; height: number };
  /** Present if both roles are variables, so that formulas can be read at any place. */
  at?(x: number, y: number): Point;
}

function chartOf(ranges: Range[], x: Expr, y: Expr): Chart {
  const spans = ranges.map(([min, max]) => max - min);
  const unit = Math.min(ROOM.width / spans[0], ROOM.height / spans[1]);
  // A plane too thin to draw in is stretched.
  const [width, height] = spans.map((span) => Math.max(60, span * unit));
  const box = { x: ROOM.x - width / 2, y: ROOM.y - height / 2, width, height };
  const names = [x, y].flatMap((role) => (role.kind === 'variable' ? [role.name] : []));
  return {
    ranges,
    box,
    across: scaleOf(ranges[0], box.x, box.x + width),
    up: scaleOf(ranges[1], box.y + height, box.y),
    at:
      new Set(names).size === 2 ? (...place) => new Map(names.map((name, k) => [name, place[k]])) : undefined,
  };
}

/** Its rim, or a dot where it is too small to have one. Nothing if it also depends on other states. */
function targetPath({ ranges, across, up, at }: Chart, target: Expr | undefined): string {
  if (!target || !at || [...variablesOf(target)].some((name) => !at(0, 0).has(name))) return '';
  const margin = marginOf(target);
  const [x, y] = ranges.map((range) => linspace(...range, TARGET_SAMPLES));
  const placeOf = (k: number): [number, number] => [x[k % x.length], y[Math.floor(k / x.length)]];
  const values = new Float64Array(x.length * y.length).map((_, k) => valueOf(margin, at(...placeOf(k))));
  const ends = contourSegments({ x, y, values }, [0]);
  const rim = ends.map((end, k) => (k % 2 ? ` ${up(end)}` : `${k % 4 ? 'L' : 'M'}${across(end)}`)).join('');
  const nearest = values.reduce((best, value, k) => (value < values[best] ? k : best), 0);
  const [a, b] = placeOf(nearest);
  const isInside = a > x[0] && a < x.at(-1)! && b > y[0] && b < y.at(-1)!;
  return ends.length > 16 || !isInside ? rim : `M${across(a) - 4} ${up(b) - 4}l8 8m0 -8l-8 8`;
}

/** Arrows on a lattice, in the units of the drawing. None where the water is still. */
function currentOf({ ranges, box, across, up, at }: Chart, motion: Motion, time: number): number[][] {
  if (!at) return [];
  const [xs, ys] = [box.width, box.height].map((size, k) =>
    Array.from(linspace(...ranges[k], 2 * Math.round(size / SPACING) + 1)).filter((_, j) => j % 2),
  );
  const arrows = xs.flatMap((x) =>
    ys.map((y) => [across(x), up(y), ...motion.drift(new Map([...at(x, y), ['t', time]]))]),
  );
  const fastest = Math.max(...arrows.map(([, , u, v]) => Math.hypot(u, v) || 0));
  const unit = (0.85 * SPACING) / fastest;
  return fastest > 1e-9 && unit > 0 ? arrows.map(([x, y, u, v]) => [x, y, unit * u, -unit * v]) : [];
}

function Trail({ actor, chart, staging }: { actor: Actor; chart: Chart; staging: Staging }): ReactElement {
  const { flight, point, colour } = actor;
  const steps = useMemo(() => {
    const [x, y] = [staging.cast.x!, staging.cast.y!].map((role) => trackOf(role, staging.plant, flight));
    const places = Array.from(x, (_, k) => [chart.across(x[k]), chart.up(y[k])]);
    return places.map(([a, b], k) => {
      const jumps = k === 0 || Math.hypot(a - places[k - 1][0], b - places[k - 1][1]) > chart.box.height / 2;
      return `${jumps ? 'M' : 'L'}${a.toFixed(1)} ${b.toFixed(1)}`;
    });
  }, [flight, chart, staging]);
  const behind = steps.filter((_, k) => flight.times[k] <= point.get('t')!);
  return (
    <g fill="none" stroke={colour}>
      <path d={steps.join('')} strokeWidth="1.2" strokeDasharray="2 4" />
      <path d={behind.join('')} strokeWidth="2.2" />
    </g>
  );
}

const HULL = 'M13 0Q5 -7 -10 -5V5Q5 7 13 0z';

function Chassis(): ReactElement {
  const { ink, paper } = useTheme();
  return (
    <>
      <path d="M-8 -6.5h4M4 -6.5h4M-8 6.5h4M4 6.5h4" stroke={ink} strokeWidth="2.5" />
      <rect x="-11" y="-6" width="23" height="12" rx="3.5" stroke="none" />
      <path d="M2 -4.5l4 1v7l-4 1z" fill={paper} stroke="none" />
    </>
  );
}

/** A car in the plane. In a current it is a boat, and without a heading a puck. */
export function Car(props: SceneProps): ReactElement {
  const { staging } = props;
  const { cast, plant } = staging;
  const [x, y, heading] = [cast.x!, cast.y!, cast.heading];
  const actors = useActors(props, heading ?? x);
  const { muted, ink, paper, name: theme } = useTheme();
  // Flights that grow give new ranges with the old numbers, which must not redraw the target.
  const [[left, right], [bottom, top]] = [useReach(props, x), useReach(props, y)];
  const chart = useMemo(
    () =>
      chartOf(
        [
          [left, right],
          [bottom, top],
        ],
        x,
        y,
      ),
    [left, right, bottom, top, x, y],
  );
  const target = useMemo(() => targetPath(chart, plant.horizon.target), [chart, plant]);
  const obstacle = useMemo(() => targetPath(chart, plant.obstacle?.region), [chart, plant]);
  const motion = useMemo(() => motionOf(staging), [staging]);
  const current = currentOf(chart, motion, actors.at(-1)?.point.get('t') ?? 0);
  const isSteered = plant.states.some(({ name }) => heading && variablesOf(heading).has(name));
  const { box, across, up, ranges } = chart;
  const water = theme === 'dark' ? '#5b87ad' : '#7fa8c9';

  function effort({ point, push }: Actor): ReactElement {
    if (isSteered)
      return (
        <g transform="rotate(90)">
          <Torque push={-push / 2} radius={21} />
        </g>
      );
    if (heading) return <Arrow x={32} y={0} />;
    const drift = motion.drift(point);
    const [u, v] = motion.velocity(point).map((part, k) => part - drift[k]);
    const unit = 26 / Math.max(Math.hypot(u, v), 1e-3 * (right - left));
    return <Arrow x={unit * u} y={-unit * v} />;
  }
  return (
    <Scene name="car">
      <rect {...box} fill={water} fillOpacity={current.length > 0 ? 0.12 : 0} stroke={muted} />
      <Ruler role={x} range={ranges[0]} scale={across} y={box.y + box.height} />
      {ticks(bottom, top, 4).map((mark) => (
        <g key={mark} transform={`translate(${box.x} ${up(mark)})`}>
          <path d="M0 0h-4" stroke={muted} />
          <text x="-7" y="4" textAnchor="end">
            {formatNumber(mark)}
          </text>
        </g>
      ))}
      <text
        transform={`translate(${box.x - 28} ${ROOM.y}) rotate(${labelOf(y).length > 2 ? -90 : 0})`}
        fontStyle="italic"
        fontSize="14"
      >
        {labelOf(y)}
      </text>
      <g className="current" fill={water} stroke={water}>
        {current.map(([a, b, u, v], k) => (
          <g key={k} transform={`translate(${a - (u || 0) / 2} ${b - (v || 0) / 2})`}>
            <Arrow x={u} y={v} width={1} />
          </g>
        ))}
      </g>
      {obstacle && (
        <path d={obstacle} fill="none" stroke={ink} strokeWidth="5" strokeLinecap="round" opacity="0.45" />
      )}
      {target && <path className="target" d={target} fill="none" stroke={ink} strokeWidth="1.8" />}
      {actors.map((actor) => (
        <g key={actor.run} fill={actor.colour} stroke={actor.colour} opacity={actor.opacity}>
          <Trail actor={actor} chart={chart} staging={staging} />
          <g
            className="body"
            transform={`translate(${across(valueOf(x, actor.point))} ${up(valueOf(y, actor.point))}) rotate(${heading ? -degrees(valueOf(heading, actor.point)) : 0})`}
          >
            {effort(actor)}
            {!heading ? (
              <circle r="7" stroke={paper} />
            ) : current.length > 0 ? (
              <path d={HULL} stroke={paper} />
            ) : (
              <Chassis />
            )}
          </g>
        </g>
      ))}
    </Scene>
  );
}
