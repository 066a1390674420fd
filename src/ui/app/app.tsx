import { type ReactElement, useEffect } from 'react';
import { Toolbar } from '../editor/toolbar';
import { Gallery } from '../gallery/gallery';
import { CopyLink } from '../link/copy-link';
import { ProblemPanel } from '../problem/problem-panel';
import { RunsPanel } from '../runs/runs-panel';
import { HeavyQuestion } from '../share/heavy-question';
import { Alert } from '../solver/alert';
import { SolverBar } from '../solver/solver-bar';
import { useLab } from '../state/store';
import { Guard } from '../widgets/guard';
import { Icon } from '../widgets/icon';
import './layout.css';
import { CurrentPage, PageTabs, usePage } from './pages';
import { toggleTheme, useTheme } from './theme';

function Header(): ReactElement {
  const other = useTheme(({ name }) => (name === 'dark' ? 'light' : 'dark'));
  return (
    <header className="masthead">
      <h1>
        <img src="icon.svg" alt="" />
        Bellman Lab
      </h1>
      <Gallery />
      <CopyLink />
      <button
        aria-label={`Switch to the ${other} theme`}
        title={`Switch to the ${other} theme`}
        onClick={toggleTheme}
      >
        <Icon name="theme" />
      </button>
    </header>
  );
}

export function App(): ReactElement {
  const scenario = useLab((state) => state.scenario);
  const lineage = useLab((state) => state.lineage);
  const isAboutResult = 'aboutResult' in usePage();
  const title = scenario?.title;
  useEffect(() => {
    document.title = title ? `${title} · Bellman Lab` : 'Bellman Lab';
  }, [title]);
  return (
    <div className="app">
      <Header />
      <aside className="sidebar" aria-label="Problem and methods">
        <Toolbar />
        {scenario && (
          <Guard resetKey={lineage}>
            <ProblemPanel scenario={scenario} />
            <RunsPanel scenario={scenario} />
          </Guard>
        )}
      </aside>
      <main>
        <div className="notices">
          <PageTabs />
          {isAboutResult && <SolverBar />}
          <Alert />
          <HeavyQuestion />
        </div>
        <CurrentPage />
      </main>
    </div>
  );
}
