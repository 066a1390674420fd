import type { Family } from '../methods/method';
import { buildModel } from '../model/build';
import type { Constant, Scenario } from '../scenario/document';
import { resolveScenario } from '../scenario/resolve';
import type { Slider } from '../scenario/resolved';
import { withParameters } from './variation';

export function familyOf(scenario: Scenario, sliders: Slider[]): Family {
  const { parameters = {}, ...rest } = scenario.problem;
  const written = (name: string): Constant => {
    const spec = parameters[name];
    return typeof spec === 'object' ? spec.value : spec;
  };
  return {
    parameters: sliders.map((slider) => ({ ...slider, derived: Number.isNaN(Number(written(slider.name))) })),
    at: (values) =>
      buildModel(
        resolveScenario(withParameters(scenario, values, (name) => ['problem', 'parameters', name])).problem,
      ),
    identity: (free, { withStarts }) =>
      JSON.stringify([
        rest,
        sliders.map(({ name, min, max }) => (free.includes(name) ? [name, min, max] : [name, written(name)])),
        withStarts && scenario.starts,
      ]),
  };
}
