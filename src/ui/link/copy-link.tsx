import { type ReactElement, useState } from 'react';
import { Icon } from '../widgets/icon';
import { currentLink } from './address-bar';

export function CopyLink(): ReactElement {
  const [answer, setAnswer] = useState<string>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(currentLink());
      setAnswer('Link copied');
    } catch {
      setAnswer('Copy the link from the address bar');
    }
    setTimeout(() => setAnswer(undefined), 2500);
  }
  return (
    <>
      <button aria-label="Copy link" title="Copy link" onClick={() => void copy()}>
        <Icon name="link" />
      </button>
      <span className="toast" aria-live="polite">
        {answer}
      </span>
    </>
  );
}
