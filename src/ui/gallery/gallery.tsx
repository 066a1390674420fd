import { type ReactElement, useState } from 'react';
import { EXAMPLES } from '../../catalog/examples';
import { Choices, Dialog } from '../widgets/dialog';

export function Gallery(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button className="primary" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        Examples
      </button>
      {open && (
        <Dialog title="Examples" onClose={() => setOpen(false)}>
          <Choices items={EXAMPLES} groupOf={({ group }) => group}>
            {({ id, title, description }) => (
              <li key={id}>
                <a className="choice" href={`#example=${id}`}>
                  <strong>{title}</strong>
                  <span>{description}</span>
                </a>
              </li>
            )}
          </Choices>
        </Dialog>
      )}
    </>
  );
}
