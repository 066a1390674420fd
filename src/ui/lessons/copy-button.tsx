import { type ReactElement, useState } from 'react';
import { Icon } from '../widgets/icon';

interface Props {
  fragment: string;
  label: string;
  quiet?: boolean;
}

/** Where the clipboard is closed, the link is shown for copying by hand. */
export function CopyButton({ fragment, label, quiet }: Props): ReactElement {
  const [last, setLast] = useState<{ fragment: string; copied: boolean }>();
  const link = new URL(fragment, location.href).href;
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      setLast({ fragment, copied: true });
    } catch {
      setLast({ fragment, copied: false });
    }
  }
  const copied = last?.fragment === fragment ? last.copied : undefined;
  if (copied === false)
    return (
      <input type="text" readOnly aria-label={label} value={link} onFocus={({ target }) => target.select()} />
    );
  return (
    <button className={quiet ? 'quiet' : undefined} aria-live="polite" onClick={() => void copy()}>
      <Icon name="link" />
      {copied ? 'Copied' : label}
    </button>
  );
}
