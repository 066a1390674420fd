/** A drive as flights, in the shape that the stage and the plots take. */
import type { Course, DriveRow } from '../../study/drive';
import type { Flight } from '../../study/results';
import type { Result } from '../state/result';

function stack(rows: readonly DriveRow[], part: (row: DriveRow) => Float64Array): Float64Array {
  const width = part(rows[0]).length;
  const stacked = new Float64Array(rows.length * width);
  rows.forEach((row, k) => stacked.set(part(row), k * width));
  return stacked;
}

export function flightOfRows({ ghost }: Course, rows: readonly DriveRow[]): Flight {
  const last = rows.at(-1)!;
  return {
    ...ghost,
    times: Float64Array.from(rows, ({ time }) => time),
    states: stack(rows, ({ state }) => state),
    controls: stack(rows, ({ control }) => control),
    costs: Float64Array.from(rows, ({ cost }) => cost),
    path: stack(rows, ({ path }) => path),
    profiles: last.profile && stack(rows, ({ profile }) => profile!),
    referenceProfiles: undefined,
    cost: last.cost,
    outcome: last.outcome ?? 'truncated',
    finalState: last.state,
    warnings: [],
  };
}

export interface Racer {
  name: 'You' | 'Ghost';
  /** The run whose colour and place on the stage it takes. */
  run: number;
  flight: Flight;
}

/** A result with the racers for its runs. A run whose method is unknown goes by that name. */
export function resultOfRace(result: Result, run: number, start: number, racers: Racer[]): Result {
  const ordered = racers.toSorted((a, b) => a.run - b.run);
  const ghost = ordered.findIndex(({ name }) => name === 'Ghost');
  return {
    ...result,
    // Kicks belong to the job itself, and not to this copy.
    job: { ...result.job },
    // The stage then adds no particles of its own, which would pass for the driver.
    complete: false,
    states: ordered.map(({ name }) => ({ ...result.states[run], method: name })),
    flights: ordered.map(({ flight }) =>
      Array.from({ length: start + 1 }, (_, k) => (k === start ? flight : undefined)),
    ),
    picture: result.picture && { ...result.picture, run: ghost },
  };
}
