import { lazy, type ReactElement, Suspense } from 'react';
import { changeView, isCurrent, useLab } from '../state/store';
import { Guard } from '../widgets/guard';
import { addPresentScreen, useDraftSequence } from './draft';
import './lessons.css';
import { awaitsPrediction, isTeaching } from './pairs';

const StepPanel = lazy(async () => ({ default: (await import('./step-panel')).StepPanel }));

export const useAwaitsPrediction = (): boolean => useLab(({ view }) => awaitsPrediction(view.settings));

function Collector(): ReactElement {
  const { sequence, fault } = useDraftSequence();
  const count = sequence.steps.length;
  return (
    <section className="lesson collector" aria-label="Your sequence">
      <span aria-live="polite">
        Your sequence has {count} {count === 1 ? 'step' : 'steps'}. <span className="mistaken">{fault}</span>
      </span>
      <button className="primary" disabled={!useLab(isCurrent)} onClick={addPresentScreen}>
        Add this screen
      </button>
      <button
        onClick={() => {
          useDraftSequence.setState({ collecting: false });
          changeView({ page: 'lessons' });
        }}
      >
        Done
      </button>
    </section>
  );
}

/** What stands above a page while a lesson is taken or a sequence is built. */
export function Teaching(): ReactElement {
  const isOn = useLab(({ view }) => isTeaching(view.settings));
  const isAtLessons = useLab(({ view }) => view.page === 'lessons');
  const lineage = useLab((state) => state.lineage);
  const isCollecting = useDraftSequence(({ collecting }) => collecting);
  return (
    <Guard resetKey={lineage}>
      {isCollecting && !isAtLessons && <Collector />}
      <Suspense>{isOn && !isAtLessons && <StepPanel />}</Suspense>
    </Guard>
  );
}
