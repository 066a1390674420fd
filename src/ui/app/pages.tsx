/** The pages of the main area. Their ids are in links. */
import { type ComponentType, lazy, type ReactElement, Suspense } from 'react';
import type { Result } from '../state/result';
import { changeView, isCurrent, useLab } from '../state/store';
import { Guard } from '../widgets/guard';
import { Results } from './results';

type Page = { id: string; title: string } & (
  | { aboutResult: ComponentType<{ result: Result }> }
  /** A page that needs no solved problem. */
  | { standalone: ComponentType }
);

const PAGES: Page[] = [
  { id: 'solve', title: 'Solve', aboutResult: Results },
  {
    id: 'microscope',
    title: 'Microscope',
    aboutResult: lazy(async () => ({
      default: (await import('../microscope/microscope-page')).MicroscopePage,
    })),
  },
  {
    id: 'drive',
    title: 'Drive',
    aboutResult: lazy(async () => ({ default: (await import('../drive/drive-page')).DrivePage })),
  },
  {
    id: 'compare',
    title: 'Compare',
    aboutResult: lazy(async () => ({ default: (await import('../compare/compare-page')).ComparePage })),
  },
  {
    id: 'check',
    title: 'Check',
    aboutResult: lazy(async () => ({ default: (await import('../check/check-page')).CheckPage })),
  },
  {
    id: 'stress',
    title: 'Stress',
    aboutResult: lazy(async () => ({ default: (await import('../stress/stress-page')).StressPage })),
  },
  {
    id: 'lessons',
    title: 'Lessons',
    standalone: lazy(async () => ({ default: (await import('../lessons/lessons-page')).LessonsPage })),
  },
  {
    id: 'methods',
    title: 'Methods',
    standalone: lazy(async () => ({ default: (await import('../guide/guide-page')).GuidePage })),
  },
  {
    id: 'papers',
    title: 'Check the papers',
    standalone: lazy(async () => ({ default: (await import('../papers/papers-page')).PapersPage })),
  },
];

export const usePage = (): Page => useLab(({ view }) => PAGES.find(({ id }) => id === view.page) ?? PAGES[0]);

/** Goes so many tabs to the right, and round at the ends. */
export function turnPage(by: number): void {
  const index = Math.max(
    0,
    PAGES.findIndex(({ id }) => id === useLab.getState().view.page),
  );
  changeView({ page: PAGES.at((index + by) % PAGES.length)!.id });
}

export function PageTabs(): ReactElement {
  const current = usePage();
  return (
    <nav className="page-tabs" aria-label="Pages">
      {PAGES.map(({ id, title }) => (
        <button
          key={id}
          aria-current={id === current.id ? 'page' : undefined}
          onClick={() => changeView({ page: id })}
        >
          {title}
        </button>
      ))}
    </nav>
  );
}

function AboutResult({ Content }: { Content: ComponentType<{ result: Result }> }): ReactElement {
  const result = useLab((state) => state.result);
  const pending = useLab((state) => state.pending);
  // After bad input the last good result stays in full view; the status says so.
  const isOutdated = useLab((state) => !isCurrent(state) && state.issues.length === 0);
  if (!result) {
    return (
      <p className="placeholder tall">
        {pending ? 'Setting up the problem…' : 'The plots appear once the problem can be solved.'}
      </p>
    );
  }
  if ((result.summary.template || result.summary.hasDelays) && Content !== Results)
    return (
      <p className="placeholder tall">This page is about feedbacks, and this problem has none. See Solve.</p>
    );
  return (
    <Guard resetKey={result.job}>
      <div className="results" data-outdated={isOutdated}>
        <Content result={result} />
      </div>
    </Guard>
  );
}

export function CurrentPage(): ReactElement {
  const page = usePage();
  return (
    <Guard key={page.id} resetKey={page.id}>
      <Suspense fallback={<p className="placeholder tall">Loading…</p>}>
        {'standalone' in page ? <page.standalone /> : <AboutResult Content={page.aboutResult} />}
      </Suspense>
    </Guard>
  );
}
