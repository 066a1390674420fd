import { create } from 'zustand';
import { useLab } from '../state/store';

/** Milliseconds after which the site is kept even though nothing has been solved. */
const LATEST_START = 10_000;
/** Milliseconds in which the first result's plots have the network and the processor to themselves. */
const DRAWING_TIME = 1000;

/** The site is kept in this browser, and opens without a network. */
export const useIsKept = create<boolean>(() => false);

function firstResult(): Promise<void> {
  return new Promise((resolve) => {
    const unsubscribe = useLab.subscribe(({ result }) => {
      if (result?.complete) finish();
    });
    const timer = setTimeout(finish, LATEST_START);
    function finish(): void {
      unsubscribe();
      clearTimeout(timer);
      resolve();
    }
  });
}

async function keepSite(build: string): Promise<void> {
  const { serviceWorker, locks } = navigator;
  // While this tab lives, the service worker keeps the files of its build, whatever the server holds by then.
  const cache = `bellman-lab ${new URL('./', location.href).href} ${build}`;
  locks?.request(cache, { mode: 'shared' }, () => new Promise(() => undefined)).catch(() => undefined);
  void serviceWorker.ready.then(() => useIsKept.setState(true, true));
  await firstResult();
  await new Promise((resolve) => setTimeout(resolve, DRAWING_TIME));
  await serviceWorker.register('service-worker.js');
}

export function connectOffline(): void {
  const build = document.querySelector<HTMLMetaElement>('meta[name=build]')?.content;
  // Plain http and some private windows have no service workers. The page then needs its network.
  if (build) keepSite(build).catch(() => undefined);
}
