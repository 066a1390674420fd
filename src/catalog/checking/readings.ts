/** The numbers that a paper entry may read from a run. */
import { evaluate } from '../../formula/evaluate';
import { FormulaError, parseFormula } from '../../formula/parse';
import type { Model, Vector } from '../../model/model';
import { linspace } from '../../numerics/axis';
import { maxNorm } from '../../numerics/dense';
import type { Flight } from '../../study/results';
import type { Run } from '../../study/run';
import { Tape } from '../../numerics/tape';

/** What is kept of a run, so that its solution can be freed. */
export interface Measured {
  weights: Model['weights'];
  numbers: Record<string, number>;
  flights: Flight[];
}

const PATH_TIMES = 1000;

export function measure(run: Run): Measured | { error: string } {
  const { solution, setting } = run;
  if (!solution) return { error: run.state().error ?? 'The run did not finish.' };
  if (!solution.converged) return { error: ['The solver did not converge.', ...solution.warnings].join(' ') };
  return {
    weights: setting.model.weights,
    numbers: { ...solution.metrics, iterations: solution.iterations },
    flights: setting.starts.map((_, start) => run.fly(start)!),
  };
}

const integral = (weights: Vector, x: Vector, power: number): number =>
  weights.reduce((sum, weight, i) => sum + weight * Math.abs(x[i]) ** power, 0);

function numbersOf({ weights, numbers, flights }: Measured, start: number): Record<string, number> {
  if (!flights[start]) return numbers;
  const { value, cost, finalState } = flights[start];
  const finalNorm = Math.sqrt(integral(weights, finalState, 2));
  return { ...numbers, value: value ?? NaN, cost, finalNorm, finalMax: maxNorm(finalState) };
}

/** Norms in space and time of the difference of two paths, by the midpoint rule. */
function distances(weights: Vector, flights: Flight[]): Record<string, number> {
  const n = weights.length;
  const tapes = flights.map(({ times, states }) => {
    const tape = new Tape();
    times.forEach((t, row) => tape.add(t, states.subarray(row * n, (row + 1) * n)));
    return tape;
  });
  const step = Math.min(...tapes.map(({ times }) => times[times.length - 1])) / PATH_TIMES;
  const [first, second] = [new Float64Array(n), new Float64Array(n)];
  let [sum, squares, largest] = [0, 0, 0];
  for (const t of linspace(step / 2, (PATH_TIMES - 0.5) * step, PATH_TIMES)) {
    tapes[0].read(t, first);
    tapes[1].read(t, second);
    const difference = first.map((entry, i) => entry - second[i]);
    sum += step * integral(weights, difference, 1);
    squares += step * integral(weights, difference, 2);
    largest = Math.max(largest, maxNorm(difference));
  }
  return { l1Distance: sum, l2Distance: Math.sqrt(squares), maxDistance: largest };
}

export function read(
  formula: string,
  start: number,
  own: Measured,
  other?: Measured,
): number | { error: string } {
  const values = new Map(Object.entries(numbersOf(own, start)));
  if (other) {
    for (const [name, value] of Object.entries(numbersOf(other, start))) values.set(`other_${name}`, value);
    if (own.flights[start] && own.weights.length === other.weights.length) {
      const between = distances(own.weights, [own.flights[start], other.flights[start]]);
      for (const [name, value] of Object.entries(between)) values.set(name, value);
    }
  }
  try {
    const value = evaluate(parseFormula(formula, { names: new Set(values.keys()) }), values);
    return Number.isNaN(value) ? { error: `The run gives no number for ${formula}.` } : value;
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return { error: `The run does not report ${error.unknownName ?? formula}.` };
  }
}
