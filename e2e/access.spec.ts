import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { classic, expect, linkTo, quickScenario, test } from './lab';

test.use({ actionTimeout: Number(process.env.E2E_PATIENCE ?? 60_000) });

const WCAG = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
const TRAJECTORY = 'Closed-loop trajectory';
const SMALL = linkTo({
  ...classic('pendulum'),
  runs: [{ method: 'accelerated-policy-iteration', options: { nodes: 21 } }, { method: 'lqr' }],
});

/** Only colours differ between the themes, so the dark one is checked for those alone. */
async function audit(page: Page, place: string, within = 'html') {
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    // Sending axe to the page takes longer than most of its runs, so it is sent once.
    const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
    const axe = new AxeBuilder({ page, axeSource })
      .setLegacyMode()
      .include(within)
      .exclude('.main-svg')
      // These long lists repeat one pattern.
      .exclude('.gallery section:nth-of-type(n + 3)')
      .exclude('.paper:nth-of-type(n + 3)')
      .options({ resultTypes: ['violations'] });
    if (colorScheme === 'light') axe.withTags(WCAG);
    else axe.withRules(['color-contrast', 'link-in-text-block']);
    const faults = (await axe.analyze()).violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 120)} ${failureSummary}`),
    );
    expect.soft(faults, `${place}, ${colorScheme}`).toEqual([]);
  }
}

const tabsOf = (page: Page) => page.getByRole('navigation', { name: 'Pages' }).getByRole('button').all();

test('axe finds no violation on any page or dialog, in either theme', async ({ lab, page }) => {
  test.slow();
  await lab.open(SMALL);
  await audit(page, 'Solve');
  const openers = [
    ...['Examples', 'New problem', 'My problems', 'Add a method', 'Share', 'Export'].map(lab.button),
    lab.figure('Convergence').getByRole('button', { name: 'Data table' }),
  ];
  async function auditDialog(opener: (typeof openers)[0]) {
    await opener.press('Enter');
    await audit(page, (await page.getByRole('dialog').getAttribute('aria-label'))!, 'dialog[open]');
    await page.keyboard.press('Escape');
    await expect(opener).toBeFocused();
  }
  for (const opener of openers) await auditDialog(opener);
  await lab.button('Edit').click();
  await audit(page, 'the editor', 'aside');
  await lab.button('Present').click();
  for (const name of ['Keys', 'QR code']) await auditDialog(lab.button(name));
  await audit(page, 'presenting', '.masthead');
  await lab.button('Present').click();
  for (const tab of (await tabsOf(page)).slice(1)) {
    await tab.press('Enter');
    await expect(page.getByText('Loading…')).toHaveCount(0);
    await audit(page, await tab.innerText(), 'main');
  }
});

test('the keyboard moves the start, and each plot tells its numbers', async ({ lab, page }) => {
  await lab.open(SMALL);
  for (const figure of await page.getByRole('figure').all())
    await expect(figure).toHaveAttribute('aria-description', /: (least|from) .*\d/);
  await expect(lab.figure('Value function')).toHaveAttribute(
    'aria-description',
    /V over θ and ω: least .* at \(/,
  );

  await page.keyboard.press('Tab');
  await expect(lab.button('Skip to the plots')).toBeFocused();
  await page.keyboard.press('Enter');
  const start = lab.figure(TRAJECTORY).getByRole('button', { name: /^Start at/ });
  for (let k = 0; k < 50 && !(await start.evaluate((ring) => ring.matches(':focus'))); k++)
    await page.keyboard.press('Tab');
  await page.keyboard.press('ArrowUp');
  await expect(lab.figure(TRAJECTORY)).toHaveAttribute('aria-description', /from ω = 0\.2 at/);
  await lab.figure(TRAJECTORY).getByRole('button', { name: 'Data table' }).press('Enter');
  await expect(page.getByRole('dialog').getByRole('row').nth(1).getByRole('cell').last()).toHaveText('0.2');
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test('a plot comes first, a tap places the start, and no page is too wide', async ({ lab, page }) => {
    await lab.open(SMALL);
    await expect(page.getByRole('figure').first()).toBeInViewport({ ratio: 0.9 });
    await lab.figure(TRAJECTORY).locator('.starts').tap();
    await expect.poll(() => Math.abs(lab.linked().starts[0][0])).toBeLessThan(0.1);
    await page.getByRole('button', { name: /^Pendulum.*Problem$/ }).tap();
    await expect(lab.button('Add a method')).toBeVisible();
    for (const tab of await tabsOf(page)) {
      await tab.tap();
      await expect(page.getByText('Loading…')).toHaveCount(0);
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      expect.soft(width, await tab.innerText()).toBeLessThanOrEqual(360);
    }
  });
});

test('without WebGL the surface is a map', async ({ lab, page }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (this: HTMLCanvasElement, kind: string) {
      return kind === '2d' ? getContext.call(this, kind) : null;
    } as typeof getContext;
  });
  await lab.open(`${SMALL}&plot=surface`);
  await expect(lab.figure('Value function')).toContainText('no WebGL');
  expect(await lab.colours('Value function')).toBeGreaterThan(100);
});

test('a surface keeps its camera while results arrive, and 40 switches leak no context', async ({
  lab,
  page,
}) => {
  test.slow();
  await page.addInitScript(() => {
    const contexts = new Set<unknown>();
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (
      this: HTMLCanvasElement,
      kind: string,
      options: object,
    ) {
      const context = getContext.call(this, kind, options);
      if (kind.includes('webgl')) contexts.add(context);
      return context;
    } as typeof getContext;
    Object.assign(window, { contexts });
  });
  const scenario = quickScenario('value-iteration', { nodes: 15 });
  await lab.open(`${linkTo(scenario)}&plot=surface&mode=embed&show=solver&plots=solve.value-function`);
  await page.setViewportSize({ width: 420, height: 520 });
  const surface = page.getByRole('application');
  const canvas = surface.locator('canvas');
  const drawn = () =>
    surface.evaluate((plot) => {
      const { _fullLayout, data } = plot as never as { _fullLayout: never; data: { z: number[][] }[] };
      const { x, y }: Record<string, number> = (
        _fullLayout['scene']['_scene']['getCamera'] as () => never
      ).call(_fullLayout['scene']['_scene'])['eye'];
      return { azimuth: Math.atan2(y, x), heights: data[0].z.join() };
    });
  await canvas.hover();
  const first = await drawn();
  const { x, y } = (await canvas.boundingBox())!;
  await page.mouse.down();
  await page.mouse.move(x + 60, y + 120, { steps: 4 });
  let turned = first.azimuth;
  await expect
    .poll(async () => turned === (turned = (await drawn()).azimuth) && turned !== first.azimuth, {
      intervals: [250],
    })
    .toBe(true);
  // The button of the mouse is still down.
  await lab.button('Step').dispatchEvent('click');
  await expect.poll(async () => (await drawn().catch(() => first)).heights).not.toBe(first.heights);
  expect((await drawn()).azimuth).toBeCloseTo(turned, 2);
  await page.mouse.up();
  await surface.press('ArrowLeft');
  await expect.poll(async () => Math.cos((await drawn()).azimuth - turned)).toBeCloseTo(Math.cos(0.2), 2);

  for (let switches = 0; switches < 40; switches += 2) {
    await lab.button('Map').dispatchEvent('click');
    await canvas.waitFor({ state: 'detached' });
    await lab.button('3-D surface').dispatchEvent('click');
    await canvas.waitFor({ state: 'attached' });
  }
  const alive = await page.evaluate(() =>
    [...(window as never as { contexts: Set<WebGLRenderingContext> }).contexts]
      .filter((context) => !context.isContextLost())
      .map(({ canvas }) => (canvas as HTMLCanvasElement).isConnected),
  );
  expect(alive).toEqual([true]);
});
