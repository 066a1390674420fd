import { lazy, type ReactElement, Suspense, useState } from 'react';
import { Guard } from '../widgets/guard';
import { Icon } from '../widgets/icon';
import './share.css';

const DIALOGS = {
  share: lazy(() => import('./share-dialog')),
  export: lazy(() => import('../export/export-dialog')),
};

export function ShareButtons(): ReactElement {
  const [open, setOpen] = useState<keyof typeof DIALOGS>();
  const Open = open && DIALOGS[open];
  return (
    <div className="solver-buttons sharing">
      <button onClick={() => setOpen('share')}>
        <Icon name="share" />
        Share
      </button>
      <button onClick={() => setOpen('export')}>
        <Icon name="download" />
        Export
      </button>
      <Guard resetKey={open}>
        <Suspense>{Open && <Open onClose={() => setOpen(undefined)} />}</Suspense>
      </Guard>
    </div>
  );
}
