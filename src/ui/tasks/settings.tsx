/** Form fields whose text lives in the view, and so in the link. */
import type { ReactElement } from 'react';
import { changeSetting, useLab } from '../state/store';
import { TextField } from '../widgets/text-field';
import './tasks.css';

export type SettingKey = `${string}.${string}`;

export const useSetting = (key: SettingKey): string | undefined => useLab(({ view }) => view.settings[key]);

/** The chosen one of some values, or else the first. */
export function useChoice(key: SettingKey, values: readonly string[]): string | undefined {
  const chosen = useSetting(key);
  return values.find((value) => value === chosen) ?? values[0];
}

interface TextProps {
  name: SettingKey;
  label: string;
  /** What holds while the field is empty. */
  placeholder?: string;
  help?: string;
  wide?: boolean;
}

export function TextSetting({ name, label, placeholder, help, wide = false }: TextProps): ReactElement {
  return (
    <label className="setting" title={help}>
      {label}
      <TextField
        className={wide ? 'wide' : undefined}
        value={useSetting(name) ?? ''}
        draftKey={name}
        placeholder={placeholder}
        onCommit={(text) => changeSetting(name, text.trim())}
      />
    </label>
  );
}

interface ChoiceProps {
  label: string;
  value: string | undefined;
  choices: readonly { value: string; title: string }[];
  onChange(value: string): void;
}

export function Choice({ label, value, choices, onChange }: ChoiceProps): ReactElement {
  return (
    <label className="setting">
      {label}
      <select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value}>
            {choice.title}
          </option>
        ))}
      </select>
    </label>
  );
}
