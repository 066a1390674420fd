import type { ReactElement } from 'react';
import { SCENE_ROLES, type SceneKind } from '../../scenario/stage';
import { setField } from '../state/edit';
import { useLab } from '../state/store';
import { TextField } from '../widgets/text-field';
import { castFor } from './guess';
import type { Staging } from './staging';

export const SCENE_TITLES: Record<SceneKind, string> = {
  particles: 'Particles',
  pendulum: 'Pendulum',
  'cart-pole': 'Cart-pole',
  spring: 'Mass on a spring',
  mass: 'Free mass',
  car: 'Car or boat',
  hill: 'Car on a hill',
  flock: 'Flock',
};

interface Props {
  staging: Staging;
  open: boolean;
  onToggle(): void;
}

export function ScenePicker({ staging: { spec, plant, flock }, open, onToggle }: Props): ReactElement {
  const kind = useLab(({ scenario }) => scenario?.stage?.kind) ?? spec.kind;
  return (
    <div className="scene-picker">
      <select
        aria-label="Scene"
        value={kind}
        onChange={({ target }) =>
          setField(
            ['stage'],
            (target.value === 'flock' && flock) || castFor(target.value as SceneKind, plant),
          )
        }
      >
        {Object.entries(SCENE_TITLES).map(([id, title]) => (
          <option key={id} value={id}>
            {title}
          </option>
        ))}
      </select>
      {kind !== 'particles' && (
        <button aria-expanded={open} onClick={onToggle}>
          Roles
        </button>
      )}
    </div>
  );
}

/** A formula for each role of the scene. The first edit writes a guessed scene into the scenario. */
export function RoleFields({ staging }: { staging: Staging }): ReactElement {
  const spec = useLab(({ scenario }) => scenario?.stage) ?? staging.spec;
  const issues = useLab((state) => state.issues);
  const change = (key: string, text: string | undefined): void => {
    const entries = Object.entries({ ...spec, [key]: text });
    setField(['stage'], Object.fromEntries(entries.filter(([, value]) => value !== undefined)));
  };
  return (
    <div className="roles" role="group" aria-label="Roles">
      {SCENE_ROLES[spec.kind].map((role) => (
        <label key={role}>
          {role}
          <TextField
            value={String(Reflect.get(spec, role) ?? '')}
            draftKey={`stage.${role}`}
            placeholder={role === 'heading' ? 'none' : undefined}
            aria-invalid={issues.some(({ path }) => path[0] === 'stage' && path[1] === role)}
            onCommit={(text) => change(role, role === 'heading' && !text.trim() ? undefined : text)}
          />
        </label>
      ))}
      {'angle' in spec && (
        <label>
          0 is
          <select
            value={spec.zero ?? (staging.zero ? 'down' : 'up')}
            onChange={({ target }) => change('zero', target.value)}
          >
            <option>up</option>
            <option>down</option>
          </select>
        </label>
      )}
    </div>
  );
}
