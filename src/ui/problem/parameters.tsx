import { tickStep } from 'd3-array';
import { type ReactElement, useMemo } from 'react';
import { nameToTex } from '../../formula/tex';
import type { ParameterSpec, Problem } from '../../scenario/document';
import { FieldReader } from '../../scenario/field-reader';
import { LIMITS } from '../../scenario/limits';
import type { Slider } from '../../scenario/resolved';
import { resolveSliders } from '../../scenario/sliders';
import { Add, NameField, Remove, Tools, useEditing } from '../editor/controls';
import { attempt } from '../editor/reading';
import { addParameter, removeEntry } from '../editor/structure';
import { setField } from '../state/edit';
import { asGesture, endGesture } from '../state/history';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Section } from './rows';

const SLIDER_STEPS = 100;

/** A slider needs only its own numbers, so it works while a formula is still at fault. */
function slidersOf(problem: Problem): Slider[] {
  const sliders = attempt(() => resolveSliders(problem, new FieldReader(problem))).value ?? [];
  return sliders.filter(({ min, max }) => min < max);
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
  const editing = useEditing();
  const path = ['problem', 'parameters', name];
  const given = typeof spec === 'object' ? spec : { value: spec };
  const end = (key: 'min' | 'max', words: string): ReactElement => (
    <Editable
      path={[...path, key]}
      label={`${words} end of the slider for ${name}`}
      absent={String(slider?.[key] ?? '?')}
      onCommit={(value) => setField(path, JSON.parse(JSON.stringify({ ...given, [key]: value })))}
    />
  );
  return (
    <div className={editing ? 'parameter editing' : 'parameter'}>
      <span className="fact">
        {editing && <NameField path={path} role="parameter" />}
        <Tex tex={`${editing ? '{}' : nameToTex(name)} = {}`} />
        <Editable path={typeof spec === 'object' ? [...path, 'value'] : path} label={`value of ${name}`} />
      </span>
      {editing && end('min', 'lower')}
      {slider && (
        <input
          type="range"
          aria-label={name}
          min={slider.min}
          max={slider.max}
          step={slider.whole ? 1 : tickStep(slider.min, slider.max, SLIDER_STEPS)}
          value={slider.value}
          onPointerDown={endGesture}
          onBlur={endGesture}
          // Writing the range down keeps it from following the value while the slider is dragged.
          onChange={({ target }) =>
            asGesture(name, () =>
              setField(path, { value: target.valueAsNumber, min: slider.min, max: slider.max }),
            )
          }
        />
      )}
      {editing && end('max', 'upper')}
      {editing && <Remove what={`parameter ${name}`} edit={(scenario) => removeEntry(scenario, path)} />}
    </div>
  );
}

export function Parameters({ problem }: { problem: Problem }): ReactElement | null {
  const editing = useEditing();
  const sliders = useMemo(() => slidersOf(problem), [problem]);
  const parameters = Object.entries(problem.parameters ?? {});
  if (parameters.length === 0 && !editing) return null;
  return (
    <Section title="Parameters">
      {parameters.map(([name, spec], k) => (
        // By position, so that a renamed parameter keeps the focus.
        <Parameter key={k} name={name} spec={spec} slider={sliders.find((slider) => slider.name === name)} />
      ))}
      <Tools>
        <Add what="parameter" disabled={parameters.length >= LIMITS.parameters} edit={addParameter} />
      </Tools>
    </Section>
  );
}
