/** The sequence that is being built. The browser keeps it in the format of its file. */
import { create } from 'zustand';
import { checkSequence, EMPTY_SEQUENCE, type Sequence } from '../../catalog/lessons/sequence';
import { withStorage } from '../library/storage';
import { currentLink } from '../link/address-bar';
import { DEFAULT_ROOM } from '../room/room';
import { isCurrent, useLab } from '../state/store';
import { withoutTeaching } from './pairs';

const KEY = 'bellman-lab.sequence';

interface Draft {
  sequence: Sequence;
  /** Before the last removal, until the next change. */
  undone?: Sequence;
  fault?: string;
  /** A bar on every page offers to add the screen. */
  collecting?: boolean;
}

function stored(): Draft {
  let text: string | null = null;
  try {
    text = withStorage(() => localStorage.getItem(KEY));
    return { sequence: text ? checkSequence(JSON.parse(text)) : EMPTY_SEQUENCE };
  } catch (error) {
    const fault = `Your stored sequence cannot be opened, and a change here replaces it. ${(error as Error).message}`;
    return { sequence: EMPTY_SEQUENCE, fault: text ? fault : undefined };
  }
}

export const useDraftSequence = create<Draft>(stored);

addEventListener(
  'storage',
  ({ key }) => key === KEY && useDraftSequence.setState({ ...stored(), undone: undefined }),
);

export function changeSequence(change: Partial<Sequence>, undone?: Sequence): void {
  try {
    const sequence = checkSequence({ ...useDraftSequence.getState().sequence, ...change });
    useDraftSequence.setState({ sequence, undone, fault: undefined });
    withStorage(() => localStorage.setItem(KEY, JSON.stringify(sequence)));
  } catch (error) {
    useDraftSequence.setState({ fault: (error as Error).message });
  }
}

export function addSteps(steps: Sequence['steps']): void {
  changeSequence({ steps: [...useDraftSequence.getState().sequence.steps, ...steps] });
}

/** The page from which the user came to the lessons, which is the one that they mean to add. */
let lastPage = 'solve';
useLab.subscribe(({ view }) => {
  if (view.page !== 'lessons') lastPage = view.page;
});

/** Nothing while the scenario on screen is refused, or not yet accepted. */
export function presentScreen(): string | undefined {
  if (!isCurrent(useLab.getState())) return undefined;
  const pairs = new URLSearchParams(new URL(currentLink(DEFAULT_ROOM)).hash.slice(1));
  return String(new URLSearchParams({ ...withoutTeaching(pairs), page: lastPage }));
}

export function addPresentScreen(): void {
  const screen = presentScreen();
  if (screen) addSteps([{ caption: useLab.getState().scenario?.title?.slice(0, 200) ?? '', screen }]);
}
