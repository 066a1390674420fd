import type { ReactElement } from 'react';
import { currentLink } from '../link/address-bar';
import { QrCode } from '../share/qr-code';
import { useLab } from '../state/store';
import { Dialog } from '../widgets/dialog';
import { DEFAULT_ROOM } from './room';

/** The audience gets the problem and the view, but not the projector's large type. */
export default function QrDialog({ onClose }: { onClose(): void }): ReactElement {
  const link = useLab(() => currentLink(DEFAULT_ROOM));
  return (
    <Dialog title="Open this on your phone" onClose={onClose}>
      <QrCode link={link} />
    </Dialog>
  );
}
