/** How well one basis, and the windows' bases, follow the guessed path; and how far the closed loop is from it. */
import type { Model, Vector } from '../../../model/model';
import type { Solver } from '../../method';
import type { Path } from '../pilot';
import { distance } from '../subspace';
import type { Design } from './design';
import { Frame, type Simulation } from './frame';
import type { Span } from './partition';
import { isWhole, linked } from './stepping';

export interface Comparison {
  global: Simulation;
  windowed: Simulation;
  metrics: Record<string, number>;
}

/** In L² over space and time, by the left rectangle rule. */
function error(weights: Vector, { times, states }: Path, path: Path): number {
  if (!isWhole(path)) return Infinity;
  const square = (k: number): number => distance(weights, states[k], path.states[k]) ** 2;
  return Math.sqrt(times.slice(1).reduce((sum, t, k) => sum + (t - times[k]) * square(k), 0));
}

/** The Galerkin model of the state itself, under the guessed control. It never sees the full model again. */
function* simulated(model: Model, guess: Path, spans: Span[], byEuler: boolean): Solver<Simulation> {
  const pieces: Path[] = [];
  let residual = 0;
  for (const span of spans) {
    const frame = new Frame(model, guess, span, byEuler, false);
    const piece = yield* frame.simulate(
      pieces.at(-1)?.states.at(-1) ?? guess.states[0],
      frame.guess.controls,
    );
    pieces.push(piece.path);
    residual += piece.residual;
    if (!isWhole(piece.path)) break;
  }
  return { path: linked(pieces), residual };
}

export function* compare(model: Model, { guess, whole, legs }: Design): Solver<Comparison> {
  const { byEuler } = legs[0].frame.clock;
  const spans = legs.map(({ frame }) => frame.span);
  const global = yield* simulated(model, guess, [whole], byEuler);
  const windowed = yield* simulated(model, guess, spans, byEuler);
  const flown = linked(legs.map((leg) => leg.flown));
  const [one, many, loop] = [global.path, windowed.path, flown].map((path) =>
    error(model.weights, guess, path),
  );
  const metrics = {
    globalEnergyLost: whole.basis.energyLost,
    globalError: one,
    globalResidual: global.residual,
    windowedError: many,
    windowedResidual: windowed.residual,
    loopDistance: loop,
    loopResidual: legs.reduce((sum, { foreseen }) => sum + foreseen.residual, 0),
  };
  const finite = Object.entries(metrics).filter(([, value]) => Number.isFinite(value));
  return { global, windowed, metrics: Object.fromEntries(finite) };
}
