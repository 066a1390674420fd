import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import type { Page } from '@playwright/test';
import { classic, expect, Lab, linkTo, quickScenario, test } from './lab';

test.use({ serviceWorkers: 'allow' });

const SITE = process.env.E2E_SITE ?? 'dist/site';
const BASE = '/courses/control/';
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

const built = new Map(
  readdirSync(SITE, { recursive: true, encoding: 'utf8' })
    .filter((file) => extname(file))
    .map((file) => [file.replaceAll('\\', '/'), readFileSync(join(SITE, file))]),
);
const BUILD = /name="build" content="(\w+)"/.exec(built.get('index.html')!.toString())![1];

/** The same site as a later release has it: no script keeps its name. */
function nextRelease() {
  const renamed = (text: string) =>
    text.replace(/(-[\w-]{8})\.js\b/g, '$1-next.js').replaceAll(BUILD, 'next-release');
  return new Map(
    [...built].map(([file, bytes]) => [
      renamed(file),
      /\.(js|html)$/.test(file) ? Buffer.from(renamed(bytes.toString())) : bytes,
    ]),
  );
}

/** A host whose files can be swapped, and that can be taken away. Nothing stays in the HTTP cache. */
async function host() {
  const site = { files: built };
  const server = createServer((request, response) => {
    const file = request.url!.slice(BASE.length) || 'index.html';
    const body = site.files.get(file);
    response.writeHead(body ? 200 : 404, {
      'content-type': TYPES[extname(file) as '.js'] ?? 'application/octet-stream',
      'cache-control': 'no-store',
    });
    response.end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => server.close().closeAllConnections();
  return Object.assign(site, {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}`,
    stop,
  });
}

const isKept = (page: Page) =>
  page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');
const keptBuilds = (page: Page) =>
  page.evaluate(async () => (await caches.keys()).map((name) => name.split(' ').at(-1)));
const LINEAR = linkTo({ ...classic('double-integrator'), title: 'Linear', runs: [{ method: 'lqr' }] });

test('one visit keeps the whole site, and no request leaves the origin', async ({ lab, page, context }) => {
  const site = await host();
  const requests: string[] = [];
  context.on('request', (request) => requests.push(request.url()));
  await page.addInitScript(() => {
    if (!navigator.serviceWorker) return;
    const register = navigator.serviceWorker.register.bind(navigator.serviceWorker);
    navigator.serviceWorker.register = (script) => {
      sessionStorage.waited = Boolean(document.querySelector('canvas')) || performance.now() > 10_000;
      return register(script);
    };
  });
  await page.goto(site.url + linkTo(quickScenario()));
  await isKept(page);
  expect(await page.evaluate(() => sessionStorage.waited)).toBe('true');
  site.stop();

  await page.goto('about:blank');
  await page.goto(`${site.url}?from=course${LINEAR}`);
  await lab.solved();
  const needed = [...built.keys()].filter((file) => !/\.(ttf|woff)$|^service-worker/.test(file));
  const sizes = await page.evaluate(
    (files) => Promise.all(files.map(async (file) => (await (await fetch(file)).blob()).size)),
    needed,
  );
  expect(sizes).toEqual(needed.map((file) => built.get(file)!.length));
  await lab.button('Share').click();
  await expect(page.getByText('opens it without a network')).toBeVisible();
  await page.keyboard.press('Escape');
  await page.evaluate(() => (location.hash = '#example=kink'));
  await expect(lab.verdict()).toContainText('true error');
  await expect(lab.figure('Value function').locator('.xtick text').first()).toBeVisible();
  expect(requests.filter((url) => !url.startsWith(site.url))).toEqual([]);
});

test('an update leaves an open tab whole, and is cleared away after it', async ({ lab, page, context }) => {
  const site = await host();
  await page.goto(site.url + linkTo(quickScenario()));
  await isKept(page);

  site.files = nextRelease();
  const later = await context.newPage();
  await later.goto(site.url + LINEAR);
  await expect(later.locator('meta[name=build]')).toHaveAttribute('content', 'next-release');
  await later.evaluate(
    () => new Promise((resolve) => navigator.serviceWorker.addEventListener('controllerchange', resolve)),
  );
  await isKept(later);

  await page.evaluate((hash) => (location.hash = hash), LINEAR);
  await expect(lab.verdict()).toContainText(/Linear-quadratic.*cost paid/);
  await lab.button('Check the papers').click();
  await expect(page.getByRole('main')).toContainText('quick checks');
  expect(await keptBuilds(page)).toEqual([BUILD, 'next-release']);

  await page.close();
  site.stop();
  await expect.poll(() => later.reload().then(() => keptBuilds(later))).toEqual(['next-release']);
  await new Lab(later).solved();
});
