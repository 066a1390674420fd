import { type ReactElement, type ReactNode, useEffect, useRef } from 'react';
import { Icon } from './icon';
import './dialog.css';

interface Props {
  title: string;
  narrow?: boolean;
  onClose(): void;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is mounted. */
export function Dialog({ title, narrow, onClose, children }: Props): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    if (!dialog.current?.open) dialog.current?.showModal();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={narrow ? 'narrow' : undefined}
      aria-label={title}
      onClose={onClose}
      onClick={({ target, currentTarget }) => {
        const isChoice = (target as Element).closest('.choice:not(:disabled), .close');
        if (isChoice || target === currentTarget) currentTarget.close();
      }}
    >
      <div className="dialog-body">
        <header>
          <h2>{title}</h2>
          <button className="quiet close" aria-label="Close">
            <Icon name="close" />
          </button>
        </header>
        {children}
      </div>
    </dialog>
  );
}

interface ChoicesProps<T> {
  items: readonly T[];
  groupOf(item: T): string;
  /** A list item that holds an element of class `choice`, a click on which closes the dialog. */
  children(item: T): ReactNode;
}

export function Choices<T>({ items, groupOf, children }: ChoicesProps<T>): ReactNode {
  return [...new Set(items.map(groupOf))].map((group) => (
    <section key={group}>
      <h3>{group}</h3>
      <ul className="choices">{items.filter((item) => groupOf(item) === group).map(children)}</ul>
    </section>
  ));
}
