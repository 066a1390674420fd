import { brief } from '../../model/describe';
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import type { Flight } from '../results';
import type { Run } from '../run';
import { finish } from '../work';
import type { Kick } from './request';
import { stress } from './stress';

/** A run's flight from a start with some kicks on the way. If they make no sense, the plain flight says why. */
export async function flyKicked(
  scenario: Scenario,
  run: Run,
  start: number | number[],
  kicks: Kick[],
): Promise<Flight | undefined> {
  if (!run.solution) return undefined;
  const remarked = (flight: Flight | undefined, remark: string): Flight | undefined =>
    flight && { ...flight, warnings: [remark, ...flight.warnings] };
  try {
    const { feedback } = await finish(stress(scenario, run, { start, kicks, runs: 1, replay: false }));
    const times = kicks.map(({ time }) => brief(time)).join(', ');
    const truce = run.setting.model.disturbances ? ' The opponent sits this flight out.' : '';
    return remarked(feedback.flight, `Kicked at t = ${times}, which V did not foresee.${truce}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return remarked(run.fly(start), `The kicks are left out: ${error.message}`);
  }
}
