import type { Vector } from '../../model/model';
import { SolverFailure } from '../solution';
import type { Scheme } from './scheme';

/** The state of a stationary solve on one grid. `values` are stored values, updated in place. */
export interface Level {
  scheme: Scheme;
  values: Vector;
  iterations: number;
  residual: number;
  converged: boolean;
  /** In a game: the iterations that had to be taken back. */
  retreats?: number;
}

export function levelOf(scheme: Scheme, values: Vector): Level {
  return { scheme, values, iterations: 0, residual: Infinity, converged: false };
}

export function interpolated(scheme: Scheme, coarse: Level): Vector {
  return scheme.fill((x) => coarse.scheme.grid.interpolate(coarse.values, x));
}

export const runawayGame = (): SolverFailure =>
  new SolverFailure(
    'The value runs away: on this grid one of the players gains without end. Raise the price of the ' +
      'disturbance or bound it, add a discount, or use more nodes.',
  );

/** Counts an iteration that changed V by `residual`. */
export function finishIteration(level: Level, residual: number, converged: boolean): void {
  level.iterations++;
  level.residual = residual;
  level.converged = converged;
  const { kruzhkovScale, ceiling } = level.scheme.encoding;
  const floor = kruzhkovScale ? -Infinity : -ceiling;
  const { values } = level;
  let sunk = false;
  if (floor > -Infinity) for (let node = 0; node < values.length; node++) sunk ||= values[node] < floor;
  if (!Number.isFinite(residual) || sunk) {
    if (level.scheme.model.disturbances) throw runawayGame();
    throw new SolverFailure(
      'The value runs away: some control earns without end, so no control is best. ' +
        'Add a discount, bound the controls, or check the signs in the running cost.',
    );
  }
}

/** The stored values of the last solve, finest grid first. */
export class WarmStart {
  readonly levels: { shape: string; values: Vector }[];

  constructor(levels: Level[]) {
    this.levels = levels.map(({ scheme, values }) => ({ shape: WarmStart.shapeOf(scheme), values }));
  }

  static valuesFor(warmStart: unknown, scheme: Scheme): Vector | undefined {
    // A game's equation can have further solutions above its value, which is the one reached from V = 0.
    if (!(warmStart instanceof WarmStart) || scheme.options.paperMode || scheme.model.disturbances)
      return undefined;
    const shape = WarmStart.shapeOf(scheme);
    return warmStart.levels.find((level) => level.shape === shape)?.values;
  }

  private static shapeOf({ grid, encoding, model }: Scheme): string {
    return [...grid.counts, encoding.kruzhkovScale, model.sign, model.horizon.kind].join();
  }
}

/** The last solution where there is one on this grid, else the cold start. */
export function startingLevel(scheme: Scheme, warmStart: unknown): Level {
  const last = WarmStart.valuesFor(warmStart, scheme);
  return levelOf(scheme, last ? scheme.fill((_x, node) => last[node]) : scheme.coldStart());
}
