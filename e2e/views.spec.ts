import { classic, expect, FIGURES, linkTo, quickScenario, test } from './lab';

test('the solver does not wait for plotly, and the surface loads on demand', async ({ lab, page }) => {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/assets/core-*.js', (route) => released.then(() => route.continue()));
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));

  await lab.open(linkTo(quickScenario()));
  await expect(page.locator('.js-plotly-plot')).toHaveCount(0);
  release();
  await expect(lab.figure('Value function').locator('.xtick text').first()).toBeVisible();
  expect(requests.filter((url) => url.includes('/surface-'))).toEqual([]);

  await lab.button('3-D surface').click();
  await expect(lab.figure('Value function').locator('.gl-container canvas')).toBeVisible();
  await lab.button('Map').click();
  await expect(page.locator('.gl-container canvas')).toHaveCount(0);
});

test('a finite horizon has a time slider', async ({ lab, page }) => {
  const scenario = classic('double-integrator');
  scenario.problem.horizon = { kind: 'finite', time: 2, terminalCost: 'x1^2' };
  await lab.open(linkTo(scenario));
  await page.getByRole('slider', { name: 'Time of the maps' }).press('End');
  // At the horizon V is the terminal cost, which is 1 three quarters of the way across [-2, 2].
  const figure = lab.figure('Value function');
  const { x, y, width, height } = (await figure.locator('canvas').first().boundingBox())!;
  await page.mouse.move(x + 0.75 * width, y + 0.2 * height);
  const readout = async () => Number((await figure.getByText('V ≈').innerText()).split('≈')[1]);
  await expect.poll(readout).toBeCloseTo(1, 1);
});

test('three states are shown in slices', async ({ lab, page }) => {
  await lab.open('#example=dubins');
  const first = await lab.pixels('Value function');
  await page.getByRole('slider', { name: 'Slice at z' }).press('End');
  await expect.poll(() => lab.pixels('Value function')).not.toBe(first);
  await page.getByRole('combobox', { name: 'Up' }).selectOption('z');
  await expect(page.getByRole('slider', { name: 'Slice at y' })).toBeVisible();
  await expect(page).toHaveURL(/axes=0_2/);
});

test('one state gives curves, and a known solution gives the true error', async ({ lab }) => {
  await lab.open('#example=kink');
  await expect(lab.verdict()).toContainText('true error');
  for (const name of FIGURES) await expect(lab.figure(name).locator('.js-line').first()).toBeAttached();
});

test('a field on a rectangle is animated as a heat map', async ({ lab, page }) => {
  const scenario = classic('heat');
  const edges = scenario.problem.edges.x;
  Object.assign(scenario.problem, {
    space: ['x', 'z'].map((name) => ({ name, min: 0, max: 1, nodes: 9 })),
    edges: { x: edges, z: edges },
    dynamics: 'nu*(y_xx + y_zz) + a*y + u',
  });
  await lab.open(linkTo({ ...scenario, starts: ['sin(pi*x)*sin(pi*z)'] }));
  const atFirst = await lab.colours('Stage');
  expect(atFirst).toBeGreaterThan(100);
  await page.getByRole('slider', { name: 'Timeline' }).press('End');
  await expect.poll(() => lab.colours('Stage')).toBeLessThan(5);
});

test('states from which a constraint cannot be kept are marked', async ({ lab }) => {
  const scenario = quickScenario();
  scenario.problem.dynamics = ['y', 'u'];
  scenario.problem.boundary = { kind: 'constraint' };
  await lab.open(linkTo({ ...scenario, starts: [[0.5, 0]] }));
  await expect(lab.figure('Value function')).toContainText('no control will do');
});

test('the theme follows the system until it is chosen, and a phone needs no sideways scrolling', async ({
  lab,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await page.emulateMedia({ colorScheme: 'dark' });
  await lab.open('#example=heat');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(lab.figure('Convergence').locator('.xtick text').first()).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  await lab.button('Switch to the light theme').click();
  await page.reload();
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'light');
});
