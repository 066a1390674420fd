import { type ReactElement, type ReactNode, useState } from 'react';
import { DataDialog } from '../access/data-dialog';
import { PlotData, PlotDataContext } from '../access/plot-data';
import { enlarge } from '../room/full-screen';
import { plotId, showsPlot, useRoom } from '../room/room';
import { useLab } from '../state/store';
import './card.css';
import { Guard } from './guard';
import { Icon } from './icon';

interface Props {
  title: string;
  /** What the figure shows, for those who cannot see it. A summary of its numbers is added. */
  description: string;
  /** Beside the title, but no part of the figure's name. */
  aside?: ReactNode;
  footer?: ReactNode;
  /** A method names its own figures; as groups they cannot be mistaken for the page's. */
  role?: 'figure' | 'group';
  children: ReactNode;
}

export function Card({
  title,
  description,
  aside,
  footer,
  role = 'figure',
  children,
}: Props): ReactElement | null {
  const id = useLab(({ view }) => plotId(view.page, title));
  const isShown = useRoom((room) => showsPlot(room, id));
  const isFull = useRoom(({ full }) => full === id);
  const [summary, setSummary] = useState('');
  const [data] = useState(() => new PlotData(setSummary));
  const [showsData, setShowsData] = useState(false);
  if (!isShown) return null;
  return (
    <div
      className={isFull ? 'card full' : 'card'}
      role={role}
      aria-label={title}
      aria-description={`${description} ${summary}`.trim()}
      data-plot={id}
    >
      <div className="card-head">
        <h2>{title}</h2>
        {aside}
        <div className="card-tools">
          <button
            aria-label="Data table"
            title="Summary and data table"
            aria-haspopup="dialog"
            disabled={!summary}
            onClick={() => setShowsData(true)}
          >
            <Icon name="table" />
          </button>
          <button
            aria-label="Full screen"
            title="Full screen"
            aria-pressed={isFull}
            onClick={() => enlarge(isFull ? undefined : id)}
          >
            <Icon name={isFull ? 'shrink' : 'enlarge'} />
          </button>
        </div>
      </div>
      <PlotDataContext value={data}>
        <div className="card-body">
          <Guard resetKey={children}>{children}</Guard>
        </div>
        {footer && <div className="card-foot">{footer}</div>}
      </PlotDataContext>
      {showsData && (
        <DataDialog title={title} description={description} data={data} onClose={() => setShowsData(false)} />
      )}
    </div>
  );
}

export function Placeholder({ children }: { children: ReactNode }): ReactElement {
  return <p className="placeholder">{children}</p>;
}
