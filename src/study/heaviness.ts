import type { Setting } from '../methods/method';
import type { Plan } from './run';

/** Past any of these, a scenario from a link waits to be asked. */
const LIGHT = { bytes: 150e6, seconds: 10, flights: 200, states: 20_000 };

/** Why a scenario should not start unasked, or nothing if it is light. */
export function heaviness(setting: Setting, plans: Plan[]): string | undefined {
  const running = plans.filter(({ refusal }) => !refusal);
  const bytes = running.reduce((sum, plan) => sum + plan.bytes, 0);
  const seconds = running.reduce(
    (sum, { method, options }) => sum + (method.seconds?.(setting, options) ?? 0),
    0,
  );
  const flights = running.length * setting.starts.length;
  const { stateCount } = setting.model;
  const reasons = [
    bytes > LIGHT.bytes && `needs about ${Number((bytes / 1e6).toPrecision(2))} MB of memory`,
    seconds > LIGHT.seconds && `may compute for ${seconds > 60 ? 'minutes or more' : 'up to a minute'}`,
    flights > LIGHT.flights && `flies ${flights} trajectories`,
    stateCount > LIGHT.states && `simulates ${stateCount} states`,
  ].filter(Boolean);
  return reasons.length ? `It ${reasons.join(' and ')}.` : undefined;
}
