/** The small controls that change a problem's structure. */
import { type ReactElement, type ReactNode, useId, useState } from 'react';
import type { Scenario } from '../../scenario/document';
import { fieldName, type FieldPath } from '../../scenario/input-error';
import { valueAt, withValue } from '../state/edit';
import { useDraft, useEditor } from '../state/editor';
import { useIsInvalid } from '../state/selectors';
import { changeScenario, useLab } from '../state/store';
import { Icon } from '../widgets/icon';
import { TextField } from '../widgets/text-field';
import { FieldNote } from './field-note';
import { attempt } from './reading';
import { nameAt, rename } from './rename';

type Edit = (scenario: Scenario) => Scenario;

export const useEditing = (): boolean => useEditor(({ editing }) => editing);

/** Drafts are kept by position, which a removal shifts. */
function dropDraftsAnd(edit: Edit): void {
  useEditor.setState({ drafts: {} });
  changeScenario(edit);
}

export function Add({
  what,
  edit,
  disabled,
}: {
  what: string;
  edit: Edit;
  disabled?: boolean;
}): ReactElement {
  return (
    <button
      className="add"
      aria-label={`Add ${what}`}
      disabled={disabled}
      onClick={() => changeScenario(edit)}
    >
      <Icon name="plus" />
      {what}
    </button>
  );
}

export function Remove({ what, edit }: { what: string; edit: Edit }): ReactElement {
  return (
    <button
      className="quiet remove"
      aria-label={`Remove ${what}`}
      title={`Remove ${what}`}
      onClick={() => dropDraftsAnd(edit)}
    >
      <Icon name="close" />
    </button>
  );
}

export const setting =
  (path: FieldPath, value: unknown): Edit =>
  (scenario) =>
    withValue(scenario, path, value);

/** Shown only while editing. */
export function Tools({ children }: { children: ReactNode }): ReactElement | null {
  return useEditing() ? <div className="tools">{children}</div> : null;
}

interface SelectProps<Kind extends string> {
  label: string;
  value: Kind;
  choices: Record<Kind, string>;
  edit(scenario: Scenario, kind: Kind): Scenario;
}

export function Select<Kind extends string>({
  label,
  value,
  choices,
  edit,
}: SelectProps<Kind>): ReactElement {
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={({ target }) => changeScenario((scenario) => edit(scenario, target.value as Kind))}
    >
      {Object.entries<string>(choices).map(([kind, words]) => (
        <option key={kind} value={kind}>
          {words}
        </option>
      ))}
    </select>
  );
}

interface FlagProps {
  path: FieldPath;
  words: string;
  of: string;
  /** What else changes with it. */
  follow?: Edit;
}

/** A field that is `true` or absent. */
export function Flag({ path, words, of, follow = (scenario) => scenario }: FlagProps): ReactElement {
  const isSet = useLab(({ scenario }) => valueAt(scenario, path) === true);
  return (
    <label className="flag">
      <input
        type="checkbox"
        aria-label={`${of} is ${words}`}
        checked={isSet}
        onChange={() =>
          changeScenario((scenario) => follow(withValue(scenario, path, isSet ? undefined : true)))
        }
      />
      {words}
    </label>
  );
}

/** A declared name. Formulas follow when it changes; a name that cannot be used stays in the field, with the reason. */
export function NameField({ path, role }: { path: FieldPath; role: string }): ReactElement {
  const id = useId();
  const scenario = useLab((state) => state.scenario)!;
  const name = nameAt(scenario, path);
  const key = `name of ${fieldName(path)}`;
  const draft = useDraft(key);
  const [isActive, setActive] = useState(false);
  const renamed = draft === undefined ? undefined : attempt(() => rename(scenario, path, draft.trim()));
  const isRefused = useIsInvalid(path) && path[1] !== 'parameters';
  return (
    <span className="name-field">
      {renamed?.issue && isActive && (
        <FieldNote id={id}>
          <span className="fault">{renamed.issue.message}</span>
        </FieldNote>
      )}
      <TextField
        aria-label={`name of ${role} ${name}`}
        aria-invalid={renamed ? renamed.issue !== undefined : isRefused}
        aria-describedby={renamed?.issue && id}
        title={renamed?.issue?.message ?? 'Rename it here; the formulas follow'}
        style={{ width: `${Math.min(12, Math.max(2, (draft ?? name).length)) + 2}ch` }}
        draftKey={key}
        value={name}
        onFocus={({ target }) => {
          target.select();
          setActive(true);
        }}
        onBlurCapture={() => setActive(false)}
        onCommit={() => renamed?.value !== undefined && changeScenario(() => renamed.value)}
      />
    </span>
  );
}
