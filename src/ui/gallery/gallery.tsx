import { type ReactElement, useEffect, useRef, useState } from 'react';
import { Choices, Dialog } from '../widgets/dialog';
import { CARDS, type GalleryCard, searchCards } from './cards';
import './gallery.css';

const THUMBNAILS = import.meta.glob<string>('./thumbnails/*.svg', {
  eager: true,
  query: '?no-inline',
  import: 'default',
});
const GROUPS = [...new Set(CARDS.map(({ group }) => group))];

function Thumbnail({ id }: { id: string }): ReactElement {
  const [isLost, setLost] = useState(false);
  const address = isLost ? undefined : THUMBNAILS[`./thumbnails/${id}.svg`];
  return (
    <div className="thumbnail" aria-hidden="true">
      {address ? <img src={address} alt="" loading="lazy" onError={() => setLost(true)} /> : <i>V(x)</i>}
    </div>
  );
}

function ExampleCard({ card: { id, title, description, paper } }: { card: GalleryCard }): ReactElement {
  return (
    <li>
      <a className="choice" href={`#example=${id}`} title={description}>
        <Thumbnail id={id} />
        <strong>{title}</strong>
        <span>{description}</span>
      </a>
      {paper && (
        <a
          className="choice variant"
          href={`#example=${paper.id}`}
          title={paper.description}
          aria-label={`Paper size: ${title}`}
        >
          Paper size
        </a>
      )}
    </li>
  );
}

function Shelves(): ReactElement {
  const [query, setQuery] = useState('');
  const [group, setGroup] = useState('');
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    // The dialog opens after this effect. On a phone, the keyboard would hide the cards.
    if (matchMedia('(pointer: fine)').matches) queueMicrotask(() => field.current?.focus());
  }, []);
  const found = searchCards(query);
  const shown = found.filter((card) => !group || card.group === group);
  return (
    <div className="gallery">
      <search>
        <input
          ref={field}
          type="search"
          aria-label="Search the examples"
          placeholder="Search by problem, method or author"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
        <select aria-label="Group" value={group} onChange={({ target }) => setGroup(target.value)}>
          <option value="">All groups ({found.length})</option>
          {GROUPS.map((name) => (
            <option key={name} value={name}>
              {name} ({found.filter((card) => card.group === name).length})
            </option>
          ))}
        </select>
      </search>
      <p aria-live="polite">
        {shown.length === 0 && `No example matches. Try ${found.length > 0 ? 'all groups' : 'fewer words'}.`}
      </p>
      <Choices items={shown} groupOf={(card) => card.group}>
        {(card) => <ExampleCard key={card.id} card={card} />}
      </Choices>
    </div>
  );
}

export function Gallery(): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button className="primary" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        Examples
      </button>
      {open && (
        <Dialog title="Examples" onClose={() => setOpen(false)}>
          <Shelves />
        </Dialog>
      )}
    </>
  );
}
