/** The loop that all bases share: grow, solve the small equation, and stop on the full residual. */
import type { Vector } from '../../../model/model';
import type { Solver } from '../../method';
import { Projection, type Projected } from './projection';
import type { SparseSystem } from './system';

/** New columns of W and V. */
export interface Block {
  W: Vector[];
  V: Vector[];
}

/** Asked for one block after another, and told the latest solution. A text ends the search. */
export type Growth = (projection: Projection, latest?: Projected) => Block | 'exhausted' | 'breakdown';

export interface Limits {
  tolerance: number;
  maxDimension: number;
}

export interface Search {
  ending: 'converged' | 'exhausted' | 'breakdown' | 'dimension';
  /** Of least residual. */
  best?: Projected;
  /** Dimensions whose reduced equation had no stabilising solution are left out. */
  history: Projected[];
  projection: Projection;
  iterations: number;
}

/** Rounding excuses a residual above the tolerance only up to here. */
const MOST_EXCUSED = 1e-7;

export function* search(
  system: SparseSystem,
  grow: Growth,
  { tolerance, maxDimension }: Limits,
): Solver<Search> {
  const projection = new Projection(system);
  const history: Projected[] = [];
  let best: Projected | undefined;
  let latest: Projected | undefined;
  for (let iterations = 0; ; iterations++) {
    const end = (ending: Search['ending']): Search => ({ ending, best, history, projection, iterations });
    if (best && best.residual < Math.max(tolerance, Math.min(best.rounding, MOST_EXCUSED)))
      return end('converged');
    if (projection.W.length >= maxDimension)
      return end(maxDimension < system.A.rows ? 'dimension' : 'exhausted');
    const block = grow(projection, latest);
    if (typeof block === 'string') return end(block);
    for (const [k, w] of block.W.slice(0, maxDimension - projection.W.length).entries()) {
      yield { iteration: iterations, residual: history.at(-1)?.residual };
      projection.add(w, block.V[k]);
    }
    latest = projection.solve();
    if (latest) history.push(latest);
    if (latest && latest.residual < (best?.residual ?? Infinity)) best = latest;
    yield {
      iteration: iterations + 1,
      residual: history.at(-1)?.residual,
    };
  }
}

/** For bases that are known beforehand, best vectors first. */
export function oneByOne({ W, V }: Block): Growth {
  return ({ W: { length: k } }) => (k < W.length ? { W: [W[k]], V: [V[k]] } : 'exhausted');
}
