import { brief } from '../../../model/describe';
import type { Vector } from '../../../model/model';
import { clamp } from '../../../numerics/axis';
import type { Solver, Task } from '../../method';
import { reporting } from '../../reporting';
import { activeSets, errorBound, type Optimum } from './active-sets';
import { boundFigure, roomFigures } from './figures';
import type { EconomicOptions } from './method';
import { modesOf, Response } from './response';
import { difference, Room } from './room';

const MODE_COUNTS = [5, 10, 15, 20, 30, 45, 70];

export function* solve({ model, options }: Task<EconomicOptions>): Solver {
  const room = new Room(model.template!);
  yield* reporting(room.factor(), { iteration: 0, stage: 'matrices' });
  const { lower, upper } = room.prices;
  const idle = new Float64Array(room.times.length * room.B.cols);
  const free = room.states(idle);
  function* optimise(modes?: Vector[]): Solver<Optimum> {
    const stage = modes ? `${modes.length} modes` : 'full model';
    return yield* activeSets(
      room,
      yield* reporting(Response.of(room, free, modes), { iteration: 0, stage }),
      stage,
    );
  }
  const full = options.basis !== 'reference' || options.compare ? yield* optimise() : undefined;
  const errorOf = ({ u }: Optimum): number | undefined =>
    full && room.controlNorm(u.map((value, k) => value - full.u[k]));

  const trials: { modes: number; bound: number; error?: number; optimum: Optimum }[] = [];
  const isGood = ({ bound, optimum }: (typeof trials)[number]): boolean =>
    optimum.converged && bound <= options.tolerance * room.controlNorm(optimum.u);
  if (options.basis !== 'none') {
    const middle = Number.isFinite(upper - lower) ? (lower + upper) / 2 : clamp(1, lower, upper);
    const modes = modesOf(room, options.basis === 'optimal' ? full!.u : idle.map(() => middle));
    const wanted = options.modes
      ? [...MODE_COUNTS.filter((count) => options.compare && count < options.modes!), options.modes]
      : MODE_COUNTS;
    for (const count of new Set(wanted.map((one) => Math.min(one, modes.length)).filter(Boolean))) {
      const optimum = yield* optimise(modes.slice(0, count));
      trials.push({ modes: count, bound: errorBound(room, optimum), error: errorOf(optimum), optimum });
      if (!options.modes && isGood(trials.at(-1)!)) break;
    }
  }
  const last = trials.at(-1);
  const kept = last && (options.modes || isGood(last)) ? last : undefined;
  const optimum = kept?.optimum ?? full ?? (yield* optimise());
  const path = room.states(optimum.u);
  const warnings = [
    !optimum.converged && 'The active sets did not settle, so this heating is not optimal. Try a larger ε.',
    last &&
      !kept &&
      `With ${last.modes} modes the error bound was still ${brief(last.bound)}, so the full model was solved.`,
    kept &&
      !isGood(kept) &&
      `The error bound is ${brief(kept.bound)}, against a control of norm ${brief(room.controlNorm(optimum.u))}. The true error may be far less. Try more "modes".`,
    room.fastestWind > 2 * (room.elements.ticks.length - 1) &&
      'The air flow is too fast for this mesh, and makes false ripples. Use more nodes.',
  ];
  return {
    converged: optimum.converged,
    residual: optimum.converged ? 0 : undefined,
    iterations: optimum.sizes.length,
    warnings: warnings.filter((warning) => typeof warning === 'string'),
    metrics: {
      ...room.measures(optimum.u, path),
      bound: kept?.bound ?? errorBound(room, optimum),
      ...(kept && { modes: kept.modes }),
      ...(kept?.error !== undefined && {
        controlError: kept.error,
        stateError: Math.sqrt(
          room.squaredNorm(difference(optimum.path, full!.path)) / (room.squaredNorm(full!.path) || 1),
        ),
      }),
    },
    figures: [...roomFigures(room, optimum, path), ...(last ? [boundFigure(trials)] : [])],
  };
}
