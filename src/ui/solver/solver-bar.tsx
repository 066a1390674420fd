import type { ReactElement } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { useShows } from '../room/room';
import { ShareButtons } from '../share/share-buttons';
import { useLab } from '../state/store';
import { Icon } from '../widgets/icon';
import { cancel, isSolving, setPaused, solveAgain, step } from './commands';
import './solver.css';
import { describeStatus, progressOf } from './status';

export function SolverBar(): ReactElement {
  const { tone, headline, detail } = useLab(useShallow(describeStatus));
  const progress = useLab(progressOf);
  const solving = useLab(isSolving);
  const paused = useLab(({ solver }) => solver === 'paused') && solving;
  const refused = useLab(({ issues }) => issues.length > 0);
  const hasButtons = useShows('solver');
  const hasSharing = useShows('share');
  return (
    <div className="solver-bar">
      {/* While busy, a screen reader is spared each iteration. */}
      <p role="status" aria-busy={solving && !paused} className={`status ${tone}`}>
        <strong>{headline}</strong> {detail}
      </p>
      {hasButtons && (
        <div className="solver-buttons" role="group" aria-label="Solver">
          <button disabled={!solving} onClick={() => setPaused(!paused)}>
            <Icon name={paused ? 'play' : 'pause'} />
            {paused ? 'Resume' : 'Pause'}
          </button>
          <button
            disabled={refused}
            title={solving ? 'One iteration' : 'Begin again, one iteration at a time'}
            onClick={() => void step()}
          >
            <Icon name="step" />
            Step
          </button>
          <button disabled={!solving} onClick={cancel}>
            <Icon name="stop" />
            Cancel
          </button>
          <button disabled={refused} onClick={() => solveAgain()}>
            <Icon name="again" />
            Solve again
          </button>
        </div>
      )}
      {hasSharing && <ShareButtons />}
      {solving && <progress aria-label="Solver progress" value={progress ?? (paused ? 0 : undefined)} />}
    </div>
  );
}
