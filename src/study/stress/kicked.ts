import { brief } from '../../model/describe';
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import type { Flight } from '../results';
import type { Run } from '../run';
import { finish } from '../work';
import type { Kick } from './request';
import { stress } from './stress';

/** A run's flight from a start, through kicks and process noise. If they make no sense, the plain flight says why. */
export async function flyKicked(
  scenario: Scenario,
  run: Run,
  start: number | number[],
  kicks: Kick[],
  processNoise?: number,
): Promise<Flight | undefined> {
  if (!run.solution) return undefined;
  const remarked = (flight: Flight | undefined, remark: string): Flight | undefined =>
    flight && { ...flight, warnings: [remark, ...flight.warnings] };
  try {
    const request = { start, kicks, processNoise, runs: 1, replay: false };
    const { feedback, opposition } = await finish(stress(scenario, run, request));
    const times = kicks.map(({ time }) => brief(time)).join(', ');
    const remarks = [
      times && `Kicked at t = ${times}, which V did not foresee.`,
      processNoise &&
        `This is one path under added noise of σ = ${brief(processNoise)}, which V did not foresee.`,
      opposition,
    ];
    return remarked(feedback.flight, remarks.filter(Boolean).join(' '));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return remarked(
      run.fly(start),
      `The ${processNoise === undefined ? 'kicks' : 'kicks and the noise'} are left out: ${error.message}`,
    );
  }
}
