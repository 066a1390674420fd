import type { Estimate } from '../../methods/solution';
import { admit, restControl } from '../../model/controls';
import type { Model } from '../../model/model';

/**
 * A game as a problem for one player: whenever the feedback is sampled, the solution's worst disturbance answers it
 * and is held with it. A solution that knows none is flown without a disturbance.
 */
export function againstWorst<Pilot extends Estimate>(
  model: Model,
  solution: Pilot,
): { plant: Model; pilot: Pilot } {
  const { disturbances: game } = model;
  const { control, disturbance } = solution;
  if (!game || !control || !disturbance) return { plant: model, pilot: solution };
  const w = restControl(game);
  const steer: Estimate['control'] = (x, t, u) => {
    control(x, t, u);
    if (u.some(Number.isNaN)) return;
    admit(model.controls, u);
    disturbance(x, u, t, w);
  };
  return {
    plant: {
      ...model,
      disturbances: undefined,
      dynamics: (x, u, t, out) => game.dynamics(x, u, w, t, out),
      runningCost: (x, u, t) => game.runningCost(x, u, w, t),
    },
    pilot: { ...solution, control: steer },
  };
}
