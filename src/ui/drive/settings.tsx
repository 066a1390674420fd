import type { ReactElement } from 'react';
import type { Result } from '../state/result';
import { changeSetting } from '../state/store';
import { type SettingKey, useSetting } from '../tasks/settings';

const SPEEDS = { '0.25': '¼', '0.5': '½', '1': '1', '2': '2', '4': '4' };
const STICKS = { springs: 'springs back', stays: 'stays put' };

export function useSpeed(): string {
  const chosen = useSetting('drive.speed') ?? '';
  return Object.hasOwn(SPEEDS, chosen) ? chosen : '1';
}

/** A heading has no neutral value to spring back to. */
export function useStays({ summary }: Result): boolean {
  const chosen = useSetting('drive.stick');
  return chosen ? chosen === 'stays' : summary.controls.some(({ periodic }) => periodic);
}

interface Props {
  name: SettingKey;
  label: string;
  value: string;
  choices: [value: string, title: string][];
}

/** Buttons, since a drop-down list would keep the arrow keys for itself. */
function Switch({ name, label, value, choices }: Props): ReactElement {
  return (
    <div className="setting" role="group" aria-label={label}>
      {label}
      <div className="segmented drive-switch">
        {choices.map(([choice, title]) => (
          <button key={choice} aria-pressed={choice === value} onClick={() => changeSetting(name, choice)}>
            {title}
          </button>
        ))}
      </div>
    </div>
  );
}

export function DriveSettings({ result }: { result: Result }): ReactElement {
  const speeds = Object.entries(SPEEDS).sort(([a], [b]) => Number(a) - Number(b));
  return (
    <>
      <Switch name="drive.speed" label="Speed" value={useSpeed()} choices={speeds} />
      <Switch
        name="drive.stick"
        label="Stick"
        value={useStays(result) ? 'stays' : 'springs'}
        choices={Object.entries(STICKS)}
      />
    </>
  );
}
