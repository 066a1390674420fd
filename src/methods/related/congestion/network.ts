/** One day on the network: the cheapest routes, the drives, and what they make of the costs. */
import type { TemplateData } from '../../../model/template-data';
import { InputError } from '../../../scenario/input-error';
import { drive, type Engine, type Phase } from './driving';

/** A full road keeps this share of its limit, so that its cost stays finite. */
const CRAWL = 0.05;

export interface Road {
  from: number;
  to: number;
  length: number;
  limit: number;
}

export interface Trip {
  route: number[];
  phases: Phase[][];
  /** When each road is entered, and then the arrival. */
  times: number[];
  cost: number;
}

export class Network {
  readonly junctions: number[][];
  /** Each two-way road is two of these, one after the other. */
  readonly roads: Road[];
  readonly engine: Engine;
  private readonly data: TemplateData;
  private readonly cars: { origin: number; destination: number; speed: number; top: number }[];
  private readonly leaving: number[][];

  constructor(data: TemplateData) {
    const junctions = (this.junctions = data.table('junctions'));
    this.data = data;
    this.roads = data.table('roads').flatMap(([from, to, limit]) => {
      const length = Math.hypot(junctions[from][0] - junctions[to][0], junctions[from][1] - junctions[to][1]);
      return [
        { from, to, length, limit },
        { from: to, to: from, length, limit },
      ];
    });
    this.leaving = junctions.map((_, junction) =>
      [...this.roads.keys()].filter((k) => this.roads[k].from === junction),
    );
    this.engine = { push: data.number('push'), brake: data.number('brake'), drag: data.number('drag', 0) };
    const reader = (
      name: string,
      absent: number,
      holds: (value: number) => boolean,
      need: string,
    ): ((k: number) => number) => {
      const at = data.formula(name, absent);
      return (k) => {
        if (holds(at(k))) return at(k);
        throw InputError.at(
          ['problem', 'inputs', name],
          `For car ${k} this is ${at(k)}, and must be ${need}.`,
        );
      };
    };
    const [origin, destination] = ['origin', 'destination'].map((name) =>
      reader(name, 0, (value) => value in junctions, `a junction from 0 to ${junctions.length - 1}`),
    );
    const [speed, top] = [
      reader('speed', 0, (value) => value >= 0, 'at least 0'),
      reader('top', Infinity, (value) => value > 0, 'positive'),
    ];
    this.cars = Array.from({ length: data.number('cars') }, (_, k) => ({
      origin: origin(k),
      destination: destination(k),
      speed: speed(k),
      top: top(k),
    }));
  }

  /** Dijkstra's tree: the road by which each junction is best reached. The network is small enough to scan. */
  private treeFrom(origin: number, costs: number[]): number[] {
    const [distances, by] = [
      this.junctions.map(() => Infinity).with(origin, 0),
      this.junctions.map(() => -1),
    ];
    for (const open = new Set(distances.keys()); open.size > 0;) {
      const nearest = [...open].reduce((a, b) => (distances[b] < distances[a] ? b : a));
      open.delete(nearest);
      for (const k of this.leaving[nearest]) {
        const { to } = this.roads[k];
        if (distances[nearest] + costs[k] < distances[to])
          [distances[to], by[to]] = [distances[nearest] + costs[k], k];
      }
    }
    return by;
  }

  *trips(costs: number[]): Generator<void, Trip[], void> {
    const trees = new Map<number, number[]>();
    const trips: Trip[] = [];
    for (const [car, { origin, destination, speed, top }] of this.cars.entries()) {
      if (!trees.has(origin)) trees.set(origin, this.treeFrom(origin, costs));
      const route: number[] = [];
      for (let at = destination; at !== origin; at = this.roads[route[0]].from) {
        route.unshift(trees.get(origin)![at]);
        if (route[0] < 0)
          throw InputError.at(
            ['problem', 'inputs', 'roads'],
            `No road leads car ${car} from junction ${origin} to ${destination}.`,
          );
      }
      const phases = drive(
        route.map((k) => ({ ...this.roads[k], limit: Math.min(top, this.roads[k].limit) })),
        speed,
        this.engine,
      );
      const times = [0];
      for (const own of phases) times.push(own.reduce((sum, { time }) => sum + time, times.at(-1)!));
      trips.push({ route, phases, times, cost: route.reduce((sum, k) => sum + costs[k], 0) });
      if (car % 100 === 0) yield;
    }
    return trips;
  }

  /** The next costs, and per road the most cars at once. */
  traffic(trips: Trip[]): { costs: number[]; peaks: number[] } {
    const [theta, lambda, jam] = ['theta', 'lambda', 'jam'].map((name) => this.data.number(name));
    const end = Math.max(...trips.map(({ times }) => times.at(-1)!));
    const events = this.roads.map((): [time: number, change: number][] => []);
    for (const { route, times } of trips)
      route.forEach((road, k) => events[road].push([times[k], 1], [times[k + 1], -1]));
    const peaks = this.roads.map(() => 0);
    const costs = this.roads.map(({ length, limit }, road) => {
      const shareAt = (cars: number): number => Math.max(CRAWL, 1 - Math.max(cars - 1, 0) / (length * jam));
      let [cars, since, lost] = [0, 0, 0];
      for (const [time, change] of events[road].sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
        lost += (time - since) * (1 - shareAt(cars));
        [cars, since] = [cars + change, time];
        peaks[road] = Math.max(peaks[road], cars);
      }
      const felt = limit * ((1 - theta) * (1 - lost / (end || 1)) + theta * shareAt(peaks[road]));
      return length / felt + lambda * (length / felt - length / limit);
    });
    return { costs, peaks };
  }
}
