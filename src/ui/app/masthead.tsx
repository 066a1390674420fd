import type { ReactElement } from 'react';
import { Gallery } from '../gallery/gallery';
import { currentLink } from '../link/address-bar';
import { CopyLink } from '../link/copy-link';
import { Parameters } from '../problem/parameters';
import { DEFAULT_ROOM, useRoom, useShows } from '../room/room';
import { toggleSidebar, useSidebar } from '../room/sidebar';
import { useLab } from '../state/store';
import { Guard } from '../widgets/guard';
import { Icon } from '../widgets/icon';
import { toggleTheme, useTheme } from './theme';

interface Props {
  /** There is a sidebar to unfold. */
  canOpen: boolean;
  /** The sidebar has the title and the sliders on show. */
  showsProblem: boolean;
}

/** What is left of the problem while it is folded away: its title and its sliders. */
function Brief({ canOpen, showsProblem }: Props): ReactElement | null {
  const scenario = useLab((state) => state.scenario);
  const { foldable, open } = useSidebar();
  const hasSliders = useShows('parameters');
  const canFold = foldable && canOpen;
  if (showsProblem && !canFold) return null;
  const title = scenario?.title || 'Untitled problem';
  return (
    <div className="brief">
      {canFold ? (
        <button className="unfold" aria-expanded={open} onClick={toggleSidebar}>
          {!showsProblem && <strong>{title}</strong>}
          <span>{open ? 'Fold the problem away' : 'Problem'}</span>
          <Icon name="down" />
        </button>
      ) : (
        <h2>{title}</h2>
      )}
      {scenario && hasSliders && !showsProblem && (
        <Guard resetKey={scenario}>
          <Parameters problem={scenario.problem} />
        </Guard>
      )}
    </div>
  );
}

function WayOut(): ReactElement {
  // Made when it is about to be followed, since the link changes with every frame of the timeline.
  const aim = ({ currentTarget }: { currentTarget: HTMLAnchorElement }): void => {
    currentTarget.href = currentLink(DEFAULT_ROOM);
  };
  return (
    <a href="./" target="_blank" rel="noopener" onFocus={aim} onPointerDown={aim} onClick={aim}>
      Open in Bellman Lab
    </a>
  );
}

export function Masthead(props: Props): ReactElement {
  const other = useTheme(({ name }) => (name === 'dark' ? 'light' : 'dark'));
  const isEmbedded = useRoom(({ mode }) => mode === 'embed');
  const hasExamples = useShows('examples');
  return (
    <header className="masthead">
      <button className="skip" onClick={() => document.querySelector('main')?.focus()}>
        Skip to the plots
      </button>
      <h1>
        <img src="icon.svg" alt="" />
        {isEmbedded ? <WayOut /> : 'Bellman Lab'}
      </h1>
      <div className="masthead-buttons">
        {hasExamples && <Gallery />}
        {!isEmbedded && <CopyLink />}
        <button
          aria-label={`Switch to the ${other} theme`}
          title={`Switch to the ${other} theme`}
          onClick={toggleTheme}
        >
          <Icon name="theme" />
        </button>
      </div>
      <Brief {...props} />
    </header>
  );
}
