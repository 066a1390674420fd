import { type ReactElement, useId, useMemo } from 'react';
import type { Method } from '../../methods/method';
import { describeOptions, type OptionField } from '../../methods/options';
import { fieldName } from '../../scenario/input-error';
import { setField, valueAt } from '../state/edit';
import { useIsInvalid } from '../state/selectors';
import { useLab } from '../state/store';
import { formatNumber } from '../widgets/format';
import { TextField } from '../widgets/text-field';
import { OptionSlider } from './option-slider';
import { optionFromText, optionToText } from './option-text';

function Option({ run, method, field }: { run: number; method: Method; field: OptionField }): ReactElement {
  const id = useId();
  const path = ['runs', run, 'options', field.name];
  const text = useLab(({ scenario }) => optionToText(valueAt(scenario, path)));
  const inForce = useLab(({ scenario, result }) => {
    const isOwn = result?.states[run]?.method === method.id;
    return valueAt(scenario, path) ?? (isOwn ? result.summary.options[run][field.name] : undefined);
  });
  const fitted = typeof inForce === 'number' ? formatNumber(inForce) : optionToText(inForce);
  const shared = { id, value: text, 'aria-describedby': `${id}-help`, 'aria-invalid': useIsInvalid(path) };
  const automatic = text === '' && fitted ? `auto: ${fitted}` : 'auto';
  const choices = field.type === 'boolean' ? ['yes', 'no'] : field.choices;
  const set = (typed: string): void => setField(path, optionFromText(field, typed));
  return (
    <div className="option">
      <label htmlFor={id}>{field.title}</label>
      {choices ? (
        <select {...shared} onChange={(event) => set(event.target.value)}>
          <option value="">{automatic}</option>
          {[...new Set([...choices, text])].filter(Boolean).map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <TextField {...shared} draftKey={fieldName(path)} placeholder={automatic} onCommit={set} />
      )}
      {field.slider && (
        <OptionSlider
          field={field}
          range={field.slider}
          value={inForce}
          onChange={(value) => setField(path, value)}
        />
      )}
      <small id={`${id}-help`}>{field.description}</small>
    </div>
  );
}

/** Generated from the method's schema. An option left empty is fitted to the problem. */
export function OptionsForm({ run, method }: { run: number; method: Method }): ReactElement | null {
  const fields = useMemo(() => describeOptions(method), [method]);
  const hasIssue = useIsInvalid(['runs', run, 'options']);
  if (fields.length === 0) return null;
  return (
    <details
      ref={(details) => {
        if (details && hasIssue) details.open = true;
      }}
    >
      <summary>Options</summary>
      {fields.map((field) => (
        <Option key={field.name} run={run} method={method} field={field} />
      ))}
    </details>
  );
}
