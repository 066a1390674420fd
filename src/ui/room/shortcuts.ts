/** The keys of presenter mode, for the handler and the help list alike. */
import { create } from 'zustand';
import { turnPage } from '../app/pages';
import { toggleTheme } from '../app/theme';
import { isSolving, setPaused, solveAgain, step } from '../solver/commands';
import { changeView, useLab } from '../state/store';
import { enlarge, plotsOnPage, setScreenFilled } from './full-screen';
import { useRoom } from './room';
import { toggleSidebar } from './sidebar';

interface Shortcut {
  /** Values of `KeyboardEvent.key`, in lower case. */
  keys: string[];
  /** How the help list writes them. */
  caption: string;
  does: string;
  /** `index` is the pressed key's place in `keys`. */
  run(index: number): void;
}

type Overlay = 'help' | 'qr';

export const useOverlay = create<{ open?: Overlay }>(() => ({}));

export function toggleOverlay(overlay: Overlay): void {
  useOverlay.setState(({ open }) => ({ open: open === overlay ? undefined : overlay }));
}

export function setPresenting(presenting: boolean): void {
  useRoom.setState({ mode: presenting ? 'present' : 'lab' });
}

function togglePlot(index: number): void {
  const plot = plotsOnPage()[index];
  if (plot) enlarge(plot.id === useRoom.getState().full ? undefined : plot.id);
}

function togglePause(): void {
  const state = useLab.getState();
  if (isSolving(state)) setPaused(state.solver !== 'paused');
}

function showNextRun(): void {
  const { view, result } = useLab.getState();
  if (result) changeView({ run: (view.run + 1) % result.states.length });
}

const letter = (key: string, does: string, run: () => void): Shortcut => ({
  keys: [key],
  caption: key.toUpperCase(),
  does,
  run: () => run(),
});

export const SHORTCUTS: Shortcut[] = [
  { keys: [...'123456789'], caption: '1 – 9', does: 'Fill the screen with that plot', run: togglePlot },
  letter('f', 'Fill the screen with the page', () => setScreenFilled(!document.fullscreenElement)),
  letter('k', 'Play or hold the timeline', () =>
    document.querySelector<HTMLElement>('.timeline > button')?.click(),
  ),
  letter('n', 'Take one iteration', () => void step()),
  letter('p', 'Pause or resume the solver', togglePause),
  letter('r', 'Solve again', solveAgain),
  letter('m', 'Show the next method', showNextRun),
  letter('e', 'Show or fold the equations', toggleSidebar),
  {
    keys: [',', '.'],
    caption: ', .',
    does: 'Go to the page before or after',
    run: (index) => turnPage(index === 0 ? -1 : 1),
  },
  letter('t', 'Switch the theme', toggleTheme),
  letter('q', 'Show the QR code', () => toggleOverlay('qr')),
  letter('?', 'Show these keys', () => toggleOverlay('help')),
];

const TYPING = 'textarea, select, input:not([type=range], [type=radio], [type=checkbox])';

function onKey(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target instanceof Element && event.target.matches(TYPING)) return;
  const key = event.key.toLowerCase();
  const { open } = useOverlay.getState();
  const closesOverlay = open !== undefined && key === { qr: 'q', help: '?' }[open];
  if (document.querySelector('dialog[open]') && !closesOverlay) return;
  if (key === 'escape') return enlarge(undefined);
  // Elsewhere a stray letter, or one that is dictated, does nothing.
  if (useRoom.getState().mode !== 'present') return;
  const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(key));
  if (!shortcut) return;
  event.preventDefault();
  shortcut.run(shortcut.keys.indexOf(key));
}

export function connectShortcuts(): void {
  addEventListener('keydown', onKey);
}
