/** What methods share whose answer belongs to one start. */
import type { Vector } from '../../model/model';
import type { Solution } from '../solution';

/** How long a start that is not the scenario's may keep the solver's host busy. */
const PATIENCE_MS = 2000;

/** Runs a computation to its end, or gives up on it. */
export function withinPatience<Result>(work: Generator<unknown, Result, void>): Result | undefined {
  const deadline = performance.now() + PATIENCE_MS;
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    if (performance.now() > deadline) return undefined;
  }
}

export function unsolved(why: string): Solution {
  const warning = `${why} What is shown is the motion without control.`;
  return { converged: false, iterations: 0, warnings: [warning], metrics: {} };
}

export const tooSlow = (): Solution =>
  unsolved('This start takes too long to solve on the spot: add it to the scenario’s starts.');

/** Answers the scenario's starts from `solutions`, and any other by `fresh`, whose last answer it remembers. */
export function byStart(
  starts: Vector[],
  solutions: Solution[],
  fresh: (start: Vector) => Solution,
): (start: Vector) => Solution {
  let last: { start: Vector; solution: Solution } | undefined;
  return (start) => {
    const isSame = (other: Vector): boolean => other.every((value, i) => value === start[i]);
    const known = starts.findIndex(isSame);
    if (known >= 0) return solutions[known];
    if (!last || !isSame(last.start)) last = { start: start.slice(), solution: fresh(start.slice()) };
    return last.solution;
  };
}

/** Names the starts from which a method did not converge. The reason stands with each start's own solution. */
export function failureWarnings(solutions: Solution[]): string[] {
  const failed = solutions.flatMap(({ converged }, k) => (converged ? [] : [k + 1]));
  if (solutions.length === 0) return ['This method works from a start, and the scenario has none. Add one.'];
  return failed.length > 0 ? [`Not converged from start ${failed.join(', ')}.`] : [];
}
