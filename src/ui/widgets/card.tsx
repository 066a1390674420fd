import type { ReactElement, ReactNode } from 'react';
import './card.css';
import { Guard } from './guard';

interface Props {
  title: string;
  /** What the figure shows, for those who cannot see it. */
  description: string;
  /** Beside the title, but no part of the figure's name. */
  aside?: ReactNode;
  footer?: ReactNode;
  /** A method names its own figures; as groups they cannot be mistaken for the page's. */
  role?: 'figure' | 'group';
  children: ReactNode;
}

export function Card({ title, description, aside, footer, role = 'figure', children }: Props): ReactElement {
  return (
    <div className="card" role={role} aria-label={title} aria-description={description}>
      <div className="card-head">
        <h2>{title}</h2>
        {aside}
      </div>
      <div className="card-body">
        <Guard resetKey={children}>{children}</Guard>
      </div>
      {footer && <div className="card-foot">{footer}</div>}
    </div>
  );
}

export function Placeholder({ children }: { children: ReactNode }): ReactElement {
  return <p className="placeholder">{children}</p>;
}
