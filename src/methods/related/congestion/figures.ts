import { linspace } from '../../../numerics/axis';
import type { Figure, LinesFigure, Series } from '../../figure';
import { motion } from './driving';
import type { Network, Trip } from './network';

const FRAMES = 80;
const MOST_CARS_DRAWN = 40;
/** A road with at least so many cars is drawn as busy, or as jammed. */
const CROWDS = [
  { name: '5 cars or more', least: 5, hue: 2 },
  { name: '20 or more', least: 20, hue: 3 },
];

/** Where a car is on its route; nothing once it has arrived. */
function progressAt(
  { route, phases, times }: Trip,
  drag: number,
  t: number,
): { leg: number; distance: number; speed: number; control: number } | undefined {
  const leg = times.findLastIndex((time) => time <= t);
  if (leg === route.length) return undefined;
  let [left, distance, speed, control] = [t - times[leg], 0, 0, 0];
  for (const phase of phases[leg]) {
    if (left < 0) break;
    const [now, covered] = motion(phase, drag, Math.min(left, phase.time));
    [left, distance, speed, control] = [left - phase.time, distance + covered, now, phase.control];
  }
  return { leg, distance, speed, control };
}

export function networkFigure(
  { junctions, roads, engine }: Network,
  trips: Trip[],
  day: number,
): LinesFigure {
  const times = Array.from(linspace(0, Math.max(...trips.map((trip) => trip.times.at(-1)!)), FRAMES));
  const drawn = (axis: number, isShown: (road: number) => boolean): number[] =>
    roads.flatMap(({ from, to }, k) => (isShown(k) ? [junctions[from][axis], junctions[to][axis], NaN] : []));
  const frames = times.map((t) => {
    const loads = roads.map(() => 0);
    const places = trips.flatMap((trip) => {
      const now = progressAt(trip, engine.drag, t);
      if (!now) return [];
      const { from, to, length } = roads[trip.route[now.leg]];
      loads[trip.route[now.leg]]++;
      return [
        junctions[from].map((start, axis) => start + (now.distance / length) * (junctions[to][axis] - start)),
      ];
    });
    return [0, 1].map((axis) => [
      drawn(axis, (k) => k % 2 === 0),
      ...CROWDS.map(({ least }) => drawn(axis, (k) => loads[k] >= least)),
      places.map((place) => place[axis]),
    ]);
  });
  const styles = [
    { name: 'roads', style: 'thin', hue: 0 },
    ...CROWDS,
    { name: 'cars', style: 'points', hue: 1 },
  ] as const;
  const [x, y] = frames[FRAMES >> 3];
  return {
    kind: 'lines',
    title: 'The traffic',
    caption: `On day ${day}. All cars leave at once, and vanish when they arrive.`,
    x: { label: 'x' },
    y: { label: 'y' },
    series: styles.map((one, k) => ({
      name: one.name,
      hue: one.hue,
      style: 'style' in one ? one.style : 'line',
      x: x[k],
      y: y[k],
    })),
    frames: { times, values: frames.map(([, up]) => up) },
    frameX: frames.map(([across]) => across),
  };
}

export function daysFigure(
  title: string,
  caption: string,
  label: string,
  byDay: number[][],
  log: boolean = false,
): Figure {
  const days = [...byDay.keys()];
  const cars = [...byDay[0].keys()].filter((car) => car % Math.ceil(byDay[0].length / MOST_CARS_DRAWN) === 0);
  return {
    kind: 'lines',
    title,
    caption,
    x: { label: 'day' },
    y: { label, log },
    series: [
      {
        name: 'single cars',
        x: cars.flatMap(() => [...days, NaN]),
        y: cars.flatMap((car) => [...byDay.map((values) => values[car] || NaN), NaN]),
        style: 'thin',
        hue: 1,
      },
      {
        name: 'mean',
        x: days,
        y: byDay.map((values) => values.reduce((a, b) => a + b) / values.length),
        hue: 0,
      },
    ],
  };
}

export function carFigures({ roads, engine }: Network, trip: Trip, car: number): Figure[] {
  if (trip.route.length === 0) return [];
  const times = linspace(0, trip.times.at(-1)! * (1 - 1e-9), 600);
  const rows = Array.from(times, (t) => progressAt(trip, engine.drag, t)!);
  const x = rows.map(({ leg, distance }) =>
    trip.route.slice(0, leg).reduce((sum, road) => sum + roads[road].length, distance),
  );
  const speeds: Series[] = [
    { name: 'speed', x, y: rows.map(({ speed }) => speed) },
    { name: 'limit', x, y: rows.map(({ leg }) => roads[trip.route[leg]].limit), style: 'dashed' },
  ];
  return [
    {
      kind: 'lines',
      title: 'One car’s speed',
      caption: `Car ${car} brakes just in time for each lower limit.`,
      x: { label: 'distance' },
      y: { label: 'v' },
      series: speeds,
    },
    {
      kind: 'lines',
      title: 'One car’s push',
      caption: 'Full push, cruise or full brake: the least time allows nothing between.',
      x: { label: 't' },
      y: { label: 'u' },
      series: [{ name: 'u', x: times, y: rows.map(({ control }) => control) }],
    },
  ];
}
