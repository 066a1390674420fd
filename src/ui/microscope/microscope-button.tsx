import type { ReactElement } from 'react';
import { findMethod } from '../../methods/registry';
import { openMicroscope } from './settings';

export const isGridMethod = (id: string): boolean => findMethod(id)?.hasLens === true;

export function MicroscopeButton(): ReactElement {
  const label = 'Magnify the Bellman update at the start';
  return (
    <button
      className="quiet"
      style={{ margin: '0 -0.15em 0 auto', padding: '0 0.25em', minHeight: '1.6em' }}
      aria-label={label}
      title={label}
      onClick={openMicroscope}
    >
      <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
        <path d="M6.5 2a4.5 4.5 0 1 0 0 9a4.5 4.5 0 0 0 0-9M9.8 9.8L14 14M4.5 6.5h4M6.5 4.5v4" />
      </svg>
    </button>
  );
}
