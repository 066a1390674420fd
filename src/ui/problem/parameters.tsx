import { tickStep } from 'd3-array';
import { type ReactElement, useMemo } from 'react';
import { nameToTex } from '../../formula/tex';
import type { ParameterSpec, Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { resolveScenario } from '../../scenario/resolve';
import type { Slider } from '../../scenario/resolved';
import { setField } from '../state/edit';
import { useLab } from '../state/store';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Section } from './rows';

const SLIDER_STEPS = 100;

function slidersOf(scenario: Scenario | undefined): Slider[] | undefined {
  try {
    return scenario && resolveScenario(scenario).sliders;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function Parameter({
  name,
  spec,
  slider,
}: {
  name: string;
  spec: ParameterSpec;
  slider?: Slider;
}): ReactElement {
  const path = ['problem', 'parameters', name];
  const given = typeof spec === 'object' ? spec : { value: spec };
  return (
    <div className="parameter">
      <span className="fact">
        <Tex tex={`${nameToTex(name)} = {}`} />
        <Editable path={typeof spec === 'object' ? [...path, 'value'] : path} label={`value of ${name}`} />
      </span>
      {slider && (
        <input
          type="range"
          aria-label={name}
          min={slider.min}
          max={slider.max}
          step={tickStep(slider.min, slider.max, SLIDER_STEPS)}
          value={typeof given.value === 'number' ? given.value : slider.value}
          // Writing the range down keeps it from following the value while the slider is dragged.
          onChange={(event) =>
            setField(path, { value: event.target.valueAsNumber, min: slider.min, max: slider.max })
          }
        />
      )}
    </div>
  );
}

export function Parameters({ scenario }: { scenario: Scenario }): ReactElement | null {
  const lastGood = useLab(({ result }) => result?.scenario);
  const current = useMemo(() => slidersOf(scenario), [scenario]);
  const sliders = useMemo(() => current ?? slidersOf(lastGood) ?? [], [current, lastGood]);
  const parameters = Object.entries(scenario.problem.parameters ?? {});
  if (parameters.length === 0) return null;
  return (
    <Section title="Parameters">
      {parameters.map(([name, spec]) => (
        <Parameter
          key={name}
          name={name}
          spec={spec}
          slider={sliders.find((slider) => slider.name === name)}
        />
      ))}
    </Section>
  );
}
