import type { Solver, Task } from '../../method';
import { reporting } from '../../reporting';
import { carFigures, daysFigure, networkFigure } from './figures';
import type { CongestionOptions } from './method';
import { Network, type Trip } from './network';

const MOST_DAYS_REPORTED = 20;

export function* solve({ model, options }: Task<CongestionOptions>): Solver {
  const network = new Network(model.template!);
  const shownDay = Math.min(options.day, options.maxIterations - 1);
  const days: { routes: string; arrivals: number[]; costs: number[]; peak: number }[] = [];
  let costs = network.roads.map(({ length, limit }) => length / limit);
  let shown: Trip[] = [];
  for (let day = 0; day < options.maxIterations; day++) {
    const trips = yield* reporting(network.trips(costs), {
      iteration: day,
      fraction: day / options.maxIterations,
    });
    const { costs: felt, peaks } = network.traffic(trips);
    if (day === shownDay) shown = trips;
    days.push({
      routes: trips.map(({ route }) => route).join(';'),
      arrivals: trips.map(({ times }) => times.at(-1)!),
      costs: trips.map(({ cost }) => cost),
      peak: Math.max(...peaks),
    });
    costs = costs.map((cost, k) => cost + (felt[k] - cost) / (options.averaging ? day + 2 : 1));
  }
  const last = days.at(-1)!;
  const repeat = days.slice(0, -1).findLastIndex(({ routes }) => routes === last.routes);
  const period = repeat < 0 ? undefined : days.length - 1 - repeat;
  const means = days.map(({ arrivals }) => arrivals.reduce((a, b) => a + b) / arrivals.length);
  const car = Math.min(options.car, shown.length - 1);
  const advice = options.averaging ? 'Try more days.' : 'Averaging the costs damps that.';
  return {
    converged: true,
    iterations: days.length,
    warnings:
      period === 1
        ? []
        : [
            `The routes ${period ? `swing with a period of ${period} days` : 'are still changing'}, so this is no equilibrium. ${advice}`,
          ],
    metrics: {
      arrival: means.at(-1)!,
      peak: last.peak,
      ...(period && { period }),
      ...Object.fromEntries(means.slice(0, MOST_DAYS_REPORTED).map((mean, day) => [`arrival${day}`, mean])),
    },
    figures: [
      networkFigure(network, shown, shownDay),
      daysFigure(
        'Arrival times',
        'Jams do not slow the drive, so each detour shows as a later arrival.',
        'time',
        days.map(({ arrivals }) => arrivals),
      ),
      daysFigure(
        'Costs of the routes',
        'What each car expects of its route, from the days before.',
        'cost',
        days.map((day) => day.costs),
        true,
      ),
      ...carFigures(network, shown[car], car),
    ],
  };
}
