import { type InputHTMLAttributes, type ReactElement, useState } from 'react';

interface Props extends InputHTMLAttributes<HTMLInputElement> {
  value: string;
  onCommit(text: string): void;
  /** After Enter or Escape (`byKey`), or when the focus leaves. */
  onDone?(byKey: boolean): void;
}

/** Hands on its text at Enter or when it loses the focus. Escape restores it. */
export function TextField({ value, onCommit, onDone, ...attributes }: Props): ReactElement {
  const [draft, setDraft] = useState<string>();
  function finish(keep: boolean, byKey: boolean): void {
    if (keep && draft !== undefined && draft !== value) onCommit(draft);
    setDraft(undefined);
    onDone?.(byKey);
  }
  return (
    <input
      type="text"
      spellCheck={false}
      autoCapitalize="off"
      autoComplete="off"
      {...attributes}
      value={draft ?? value}
      onChange={(event) => setDraft(event.target.value)}
      onBlur={() => finish(true, false)}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'Escape') return;
        event.preventDefault();
        finish(event.key === 'Enter', true);
      }}
    />
  );
}
