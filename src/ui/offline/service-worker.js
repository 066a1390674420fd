// Keeps the whole site for use offline. The build puts BUILD and FILES before this text.
/* global BUILD, FILES */

const PREFIX = `bellman-lab ${registration.scope} `;
const CACHE = PREFIX + BUILD;
const PAGE = 'index.html';
/** Milliseconds that a weak network gets to deliver the page before the kept one is shown. */
const PATIENCE = 2500;
/** Few at a time, so that what the page itself asks for does not queue behind them. */
const DOWNLOADS = 3;

async function download(file) {
  // The name of an asset changes with its content, so any copy will do.
  const isAsset = file.startsWith('assets/');
  const kept = isAsset && (await caches.match(file, { ignoreVary: true }));
  const response = kept || (await fetch(file, { cache: isAsset ? 'default' : 'no-cache', priority: 'low' }));
  if (!response.ok) throw new Error(`${file} is missing.`);
  if (file !== PAGE) return response;
  const text = await response.text();
  if (!text.includes(BUILD)) throw new Error('The site changed while it was being kept.');
  // A copy, because a response that was redirected may not answer a navigation.
  return new Response(text, { headers: { 'content-type': 'text/html; charset=utf-8' } });
}

async function keepAll() {
  const cache = await caches.open(CACHE);
  const waiting = [...FILES];
  async function work() {
    for (let file; (file = waiting.pop());) await cache.put(file, await download(file));
  }
  await Promise.all(Array.from({ length: DOWNLOADS }, work));
  await skipWaiting();
}

/** Each open tab holds a lock named like the cache of its build. */
async function dropUnusedBuilds() {
  if (!navigator.locks) return;
  const { held } = await navigator.locks.query();
  const names = await caches.keys();
  if (registration.installing || registration.waiting) return;
  const isUnused = (name) =>
    name.startsWith(PREFIX) && name !== CACHE && !held.some((lock) => lock.name === name);
  await Promise.all(names.filter(isUnused).map((name) => caches.delete(name)));
}

async function newestPage(request) {
  const fresh = fetch(request);
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([fresh.catch(() => undefined), timeout]);
  if (response && response.status < 400) return response;
  return (await caches.match(PAGE, { cacheName: CACHE })) ?? fresh;
}

/** A tab of an earlier build finds its files in that build's cache. */
async function keptFile(request) {
  return (
    (await caches.match(request, { cacheName: CACHE, ignoreVary: true })) ??
    (await caches.match(request, { ignoreVary: true })) ??
    fetch(request)
  );
}

addEventListener('install', (event) => event.waitUntil(keepAll()));
addEventListener('activate', (event) => event.waitUntil(clients.claim().then(dropUnusedBuilds)));
addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method !== 'GET' || !request.url.startsWith(registration.scope)) return;
  const file = request.url.slice(registration.scope.length).replace(/[?#].*/, '') || PAGE;
  if (file === PAGE) {
    event.respondWith(newestPage(request));
    event.waitUntil(dropUnusedBuilds());
  } else if (file.startsWith('assets/') || FILES.includes(file)) event.respondWith(keptFile(request));
});
