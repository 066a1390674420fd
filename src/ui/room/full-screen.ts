import { useRoom } from './room';

/** Where the browser refuses, as a phone or a frame may, the page makes do with its window. */
export function setScreenFilled(filled: boolean): void {
  if (filled === Boolean(document.fullscreenElement)) return;
  const change = filled ? document.documentElement.requestFullscreen?.() : document.exitFullscreen();
  change?.catch(() => undefined);
}

/** The screen was filled for a plot's sake, and is given back with it. */
let isBorrowed = false;

/** Gives one plot the whole screen, or none. */
export function enlarge(full: string | undefined): void {
  useRoom.setState({ full });
  if (full) isBorrowed ||= !document.fullscreenElement;
  if (isBorrowed) setScreenFilled(full !== undefined);
  if (!full) isBorrowed = false;
}

/** The browser keeps to itself the Escape that ends its full screen. */
export function connectFullScreen(): void {
  document.addEventListener('fullscreenchange', () => {
    if (!document.fullscreenElement && isBorrowed) enlarge(undefined);
  });
}

/** The plots of the page, in reading order. */
export const plotsOnPage = (): { id: string; title: string }[] =>
  [...document.querySelectorAll<HTMLElement>('main [data-plot]')].map(({ dataset, ariaLabel }) => ({
    id: dataset.plot!,
    title: ariaLabel ?? '',
  }));
