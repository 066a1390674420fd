import { type ReactElement, useEffect } from 'react';
import { Toolbar } from '../editor/toolbar';
import { Teaching, useAwaitsPrediction } from '../lessons/teaching';
import { ProblemPanel } from '../problem/problem-panel';
import { PresenterTools, Overlays } from '../room/presenter-tools';
import { type Control, CONTROLS, shows, useRoom } from '../room/room';
import { useSidebar } from '../room/sidebar';
import { RunsPanel } from '../runs/runs-panel';
import { HeavyQuestion } from '../share/heavy-question';
import { Alert } from '../solver/alert';
import { SolverBar } from '../solver/solver-bar';
import { useLab } from '../state/store';
import { Guard } from '../widgets/guard';
import './layout.css';
import { Masthead } from './masthead';
import { CurrentPage, PageTabs, usePage } from './pages';
import '../room/room.css';

export function App(): ReactElement {
  const scenario = useLab((state) => state.scenario);
  const lineage = useLab((state) => state.lineage);
  const isAboutResult = 'aboutResult' in usePage();
  const isVeiled = useAwaitsPrediction() && isAboutResult;
  const room = useRoom();
  const has = (control: Control): boolean => shows(room, control);
  const canOpen = has('problem') || has('methods') || has('editor');
  const isOpen = useSidebar(({ open }) => open) && canOpen;
  const hidden = (Object.keys(CONTROLS) as Control[]).filter((control) => !has(control));
  const hasProblem = has('problem') || has('editor');
  const title = scenario?.title;
  useEffect(() => {
    document.title = title ? `${title} · Bellman Lab` : 'Bellman Lab';
  }, [title]);
  return (
    <div className="app" data-sidebar={isOpen} data-hides={hidden.join(' ')}>
      <Masthead canOpen={canOpen} showsProblem={isOpen && hasProblem} />
      {isOpen && (
        <aside className="sidebar" aria-label="Problem and methods">
          {has('editor') && <Toolbar />}
          {scenario && (
            <Guard resetKey={lineage}>
              {hasProblem && <ProblemPanel scenario={scenario} />}
              {has('methods') && <RunsPanel scenario={scenario} />}
            </Guard>
          )}
        </aside>
      )}
      <main tabIndex={-1}>
        <div className="notices">
          {has('pages') && (
            <div className="tab-row">
              <PageTabs />
              <PresenterTools />
            </div>
          )}
          {isAboutResult && !isVeiled && <SolverBar />}
          <Alert />
          <HeavyQuestion />
        </div>
        <Teaching />
        {!isVeiled && <CurrentPage />}
      </main>
      <Overlays />
    </div>
  );
}
