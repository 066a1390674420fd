/** The places where a path ends or deserves a remark, and the search for them along a step. */
import type { Solution } from '../../methods/solution';
import type { Model, Vector } from '../../model/model';
import { isBounded } from '../../numerics/axis';
import { bisect, goldenMinimum } from '../../numerics/scalar-search';

export interface Barrier {
  /** `window` and `graze` do not end the path. */
  kind: 'target' | 'obstacle' | 'exit' | 'constraint' | 'window' | 'graze';
  /** The barrier is reached where this is 0 or less. */
  margin(x: Vector): number;
  /** Where this holds, a closest approach counts as reaching it. */
  near?(x: Vector): boolean;
  /** Whether the margin was falling at the end of the last piece. */
  approaching?: boolean;
}

/** A sampled feedback overshoots a constraint that it follows. This share of the box is tolerated, and said. */
export const CONSTRAINT_SLACK = 1e-3;
const ROUNDING_SLACK = 1e-6;

export function barriersOf(model: Model, { nearTarget }: Partial<Solution>): Barrier[] {
  const barriers: Barrier[] = [];
  const { targetMargin, obstacle } = model;
  if (obstacle) barriers.push({ kind: 'obstacle', margin: obstacle.margin });
  if (model.horizon.kind === 'target' && targetMargin) {
    // A target without interior is met only to rounding.
    const near = (x: Vector): boolean => targetMargin(x) <= 1e-12 || (nearTarget?.(x) ?? false);
    barriers.push({ kind: 'target', margin: targetMargin, near });
  }
  const walls = model.states.flatMap((axis, i) => (isBounded(axis) && !axis.periodic ? [i] : []));
  if (walls.length === 0) return barriers;
  const box = (kind: Barrier['kind'], slack: number): Barrier => ({
    kind,
    margin(x: Vector): number {
      let least = Infinity;
      for (let k = 0; k < walls.length; k++) {
        const { min, max } = model.states[walls[k]];
        least = Math.min(least, Math.min(x[walls[k]] - min, max - x[walls[k]]) / (max - min));
      }
      return least + slack;
    },
  });
  if (model.boundary.kind === 'window') barriers.push(box('window', ROUNDING_SLACK));
  else if (model.boundary.kind === 'value') barriers.push(box('exit', 0));
  else barriers.push(box('constraint', CONSTRAINT_SLACK), box('graze', ROUNDING_SLACK));
  return barriers;
}

/** Finds where barriers are first reached on one short piece of a path after another. */
export class BarrierSearch {
  private readonly stateAt: (t: number) => Vector;

  constructor(stateAt: (t: number) => Vector) {
    this.stateAt = stateAt;
  }

  /** The barrier has not been reached at `from`, and its margin has at most one valley on the piece. */
  firstContact(barrier: Barrier, from: number, to: number): number | undefined {
    const atEnd = barrier.margin(this.stateAt(to));
    if (atEnd <= 0) return this.crossing(barrier, from, to);
    if (barrier.kind === 'window' || barrier.kind === 'graze') return undefined;

    // Both ends can lie clear of a small target that the piece goes through.
    const nudge = 1e-4 * (to - from);
    const wasApproaching = barrier.approaching;
    barrier.approaching = atEnd < barrier.margin(this.stateAt(to - nudge));
    if (barrier.approaching) return undefined;
    const atStart = barrier.margin(this.stateAt(from));
    const fall = atStart - barrier.margin(this.stateAt(from + nudge));
    if (fall <= 0) return wasApproaching && barrier.near?.(this.stateAt(from)) ? from : undefined;
    const outOfReach = atStart > (4 * fall * (to - from)) / nudge && atEnd > atStart / 2;
    return outOfReach && !barrier.near?.(this.stateAt(from)) ? undefined : this.valley(barrier, from, to);
  }

  private crossing(barrier: Barrier, from: number, to: number): number {
    return bisect((t) => barrier.margin(this.stateAt(t)), from, to);
  }

  private valley(barrier: Barrier, from: number, to: number): number | undefined {
    const closest = goldenMinimum((t) => barrier.margin(this.stateAt(t)), from, to, 60);
    const x = this.stateAt(closest);
    if (barrier.margin(x) <= 0) return this.crossing(barrier, from, closest);
    return barrier.near?.(x) ? closest : undefined;
  }
}
