/** Bisects the box of parameters until a few vectors serve each cell. */
import type { Solver } from '../../method';
import { type GreedyBasis, greedyBasis } from './greedy';
import type { Member, Members } from './members';
import type { ParametricOptions } from './options';

/** An interval per varied parameter. */
export type Box = [min: number, max: number][];

export interface Patch extends GreedyBasis {
  box: Box;
  /** The one at the centre comes first. */
  training: Member[];
}

/** A range that ends at 0 often ends in a degenerate problem, so that end is trained this share of the cell inside. */
const OFF_ZERO = 0.2;

function combinations<T>(choices: T[][]): T[][] {
  return choices.reduce<T[][]>(
    (lists, options) => lists.flatMap((list) => options.map((one) => [...list, one])),
    [[]],
  );
}

function trainingPoints(box: Box, whole: Box): number[][] {
  return combinations(
    box.map(([min, max], k) => {
      const middle = (min + max) / 2;
      const inward = (end: number): number =>
        end === 0 && whole[k].includes(0) ? 2 * OFF_ZERO * middle : end;
      return [middle, inward(min), inward(max)];
    }),
  );
}

export const holds = (box: Box, point: number[]): boolean =>
  box.every(([min, max], k) => min <= point[k] && point[k] <= max);

/** Hands each final cell to `finish` while its members are still at hand. */
export function* partition(
  members: Members,
  { modes, basisTolerance, depth }: Pick<ParametricOptions, 'modes' | 'basisTolerance' | 'depth'>,
  finish: (patch: Patch, share: number) => Solver<void>,
): Solver<void> {
  const whole: Box = members.varied.map(({ min, max }) => [min, max]);
  function* visit(box: Box, level: number): Solver<void> {
    const training: Member[] = [];
    for (const point of trainingPoints(box, whole)) {
      const member = members.at(point);
      if (member) training.push(member);
      yield { iteration: 0 };
    }
    const basis = yield* greedyBasis(training, modes, basisTolerance);
    if (level >= depth || box.length === 0 || basis.indicators.at(-1)! <= basisTolerance) {
      return yield* finish({ ...basis, box, training }, 2 ** (-level * box.length));
    }
    const halves = box.map(([min, max]): Box => [
      [min, (min + max) / 2],
      [(min + max) / 2, max],
    ]);
    for (const part of combinations(halves)) yield* visit(part, level + 1);
  }
  yield* visit(whole, 0);
}
