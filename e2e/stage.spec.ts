import { classic, expect, FIGURES, linkTo, test } from './lab';

const SPRING = {
  version: 1,
  problem: {
    kind: 'ode',
    states: ['x', 'v'].map((name) => ({ name, min: -2, max: 2 })),
    controls: [{ name: 'u' }],
    dynamics: ['v', '-x + u'],
    runningCost: 'x^2 + u^2',
    horizon: { kind: 'infinite' },
  },
  runs: [{ method: 'lqr' }],
  starts: [[1.5, 0]],
};

test('a typed problem gets a scene on the first screen, and can pick another and its roles', async ({
  lab,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 720 });
  await lab.open(linkTo(SPRING));
  for (const name of ['Stage', ...FIGURES]) await expect(lab.figure(name)).toBeInViewport({ ratio: 0.99 });
  const stage = lab.figure('Stage');
  await expect(stage.locator('[data-scene=spring] .force')).toBeVisible();

  await stage.getByRole('combobox', { name: 'Scene' }).selectOption('Pendulum');
  await lab.button('Roles').click();
  await lab.edit('angle', 'z');
  await expect(lab.alert).toContainText('z');
  await lab.edit('angle', 'pi*x/6');
  await stage.getByRole('combobox', { name: '0 is' }).selectOption('up');
  await expect(stage.locator('.arm')).toHaveAttribute('transform', /^rotate\((45|44\.9999)/);
  await expect.poll(() => lab.linked()?.stage).toEqual({ kind: 'pendulum', angle: 'pi*x/6', zero: 'up' });
});

test('particles flow, and with reduced motion only their paths are drawn', async ({ lab, page }) => {
  await lab.open(linkTo({ ...SPRING, stage: { kind: 'particles' } }));
  const layers = lab.figure('Stage').locator('canvas');
  await expect(layers).toHaveCount(4);
  const dots = () => layers.nth(1).evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const before = await dots();
  await page.getByRole('slider', { name: 'Timeline' }).fill('1');
  await expect.poll(dots).not.toBe(before);
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await page.getByRole('slider', { name: 'Timeline' }).fill('2');
  await expect(layers).toHaveCount(3);
});

test('the gallery is searched, shows thumbnails, and offers paper size on the card', async ({
  lab,
  page,
}) => {
  await lab.open(linkTo(classic('double-integrator')));
  await lab.button('Examples').click();
  const search = page.getByRole('searchbox', { name: 'Search the examples' });
  await expect(search).toBeFocused();
  await search.fill('dubins');
  await expect(page.getByRole('link', { name: 'Paper size: Dubins car' })).toHaveAttribute(
    'href',
    '#example=dubins-paper',
  );
  await search.fill('no such thing at all zz');
  await expect(page.getByText('No example matches')).toBeVisible();
  await search.fill('zermelo');
  const card = page.getByRole('link', { name: /^Zermelo navigation/ });
  await expect
    .poll(() => card.locator('img').evaluate((image: HTMLImageElement) => image.naturalWidth))
    .toBeGreaterThan(0);
  await card.click();
  await expect(lab.figure('Stage').locator('.target')).toBeVisible();
  expect(await lab.figure('Stage').locator('.current > g').count()).toBeGreaterThan(20);
});
