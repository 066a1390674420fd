import { lazy, type ReactElement, Suspense } from 'react';
import { Dialog } from '../widgets/dialog';
import { Guard } from '../widgets/guard';
import { Icon } from '../widgets/icon';
import { useRoom } from './room';
import { setPresenting, SHORTCUTS, toggleOverlay, useOverlay } from './shortcuts';

const QrDialog = lazy(() => import('./qr-dialog'));
const close = (): void => useOverlay.setState({ open: undefined });

function Help(): ReactElement {
  return (
    <Dialog title="Keys" narrow onClose={close}>
      <dl className="shortcuts">
        {[...SHORTCUTS, { caption: 'Esc', does: 'Back to all plots' }].map(({ caption, does }) => (
          <div key={caption}>
            <dt>
              <kbd>{caption}</kbd>
            </dt>
            <dd>{does}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}

export function Overlays(): ReactElement {
  const open = useOverlay((state) => state.open);
  return (
    <Guard resetKey={open}>
      {open === 'help' && <Help />}
      <Suspense>{open === 'qr' && <QrDialog onClose={close} />}</Suspense>
    </Guard>
  );
}

export function PresenterTools(): ReactElement | null {
  const mode = useRoom((room) => room.mode);
  if (mode === 'embed') return null;
  const presenting = mode === 'present';
  return (
    <div className="presenter-tools">
      {presenting && (
        <>
          <button aria-haspopup="dialog" aria-label="QR code" onClick={() => toggleOverlay('qr')}>
            QR
          </button>
          <button aria-haspopup="dialog" onClick={() => toggleOverlay('help')}>
            Keys
          </button>
        </>
      )}
      <button
        aria-pressed={presenting}
        title="Large type, thick lines and keyboard shortcuts"
        onClick={() => setPresenting(!presenting)}
      >
        <Icon name="screen" />
        Present
      </button>
    </div>
  );
}
