import type { InputHTMLAttributes, ReactElement } from 'react';
import { setDraft, useDraft } from '../state/editor';

interface Props extends InputHTMLAttributes<HTMLInputElement> {
  value: string;
  /** Where unconfirmed text is kept, so that it outlives a reload. */
  draftKey: string;
  /** By returning `false` it refuses the text, which then stays in the field. */
  onCommit(text: string): boolean | void;
  /** After Enter or Escape (`byKey`), or when the focus leaves. */
  onDone?(byKey: boolean): void;
}

/** Hands on its text at Enter or when it loses the focus. Escape restores it. */
export function TextField({ value, draftKey, onCommit, onDone, ...attributes }: Props): ReactElement {
  const draft = useDraft(draftKey);
  function finish(keep: boolean, byKey: boolean): void {
    if (keep && draft !== undefined && draft !== value && onCommit(draft) === false) return;
    setDraft(draftKey, undefined);
    onDone?.(byKey);
  }
  return (
    <input
      type="text"
      spellCheck={false}
      autoCapitalize="off"
      autoCorrect="off"
      autoComplete="off"
      {...attributes}
      value={draft ?? value}
      onChange={(event) => setDraft(draftKey, event.target.value)}
      // A visit to another window, to copy from one's notes, confirms nothing.
      onBlur={({ target }) => target !== document.activeElement && finish(true, false)}
      onKeyDown={(event) => {
        if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
        event.preventDefault();
        finish(event.key === 'Enter', true);
      }}
    />
  );
}
