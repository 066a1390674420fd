import { classic, expect, linkTo, quickScenario, test } from './lab';

test('an unknown name is named, the text is kept and the last result stays', async ({ lab, page }) => {
  await lab.open(linkTo(quickScenario()));
  const value = await lab.number('value');
  await lab.edit('equation for y', 'mu*(1 - x^2)*y - zeta + u');
  await expect(lab.alert).toContainText(/problem\.dynamics\[1\].*zeta/);
  await expect(page.getByRole('textbox', { name: 'equation for y' })).toHaveValue(
    'mu*(1 - x^2)*y - zeta + u',
  );
  await expect(lab.status).toContainText('last good result');
  expect(await lab.number('value')).toBe(value);
  expect(await lab.colours('Value function')).toBeGreaterThan(100);

  await lab.edit('equation for y', '-x - y + u');
  await lab.solved();
  await expect(lab.alert).toHaveCount(0);
  expect(await lab.number('value')).toBeLessThan(value);
});

test('a grid too large for memory is refused', async ({ lab, page }) => {
  await lab.open(linkTo(quickScenario()));
  const value = await lab.number('value');
  await page.getByText('Options', { exact: true }).click();
  const nodes = page.getByRole('textbox', { name: /^Nodes/ });
  await nodes.fill('20000');
  await nodes.press('Enter');
  await expect(lab.alert).toContainText(/runs\[0\]\.options\.nodes.*memory/);
  await expect(nodes).toHaveValue('20000');
  expect(await lab.number('value')).toBe(value);
});

test('a wrong count of equations is named, and can be mended in place', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  const scenario = quickScenario();
  scenario.problem.dynamics.pop();
  await page.goto(`./${linkTo(scenario)}`);
  await expect(lab.alert).toContainText(/problem\.dynamics.*2 states/);
  expect(await lab.number('value')).toBeCloseTo(Math.sqrt(3), 3);
  await lab.edit('equation for y', '-x + u');
  await lab.solved();
});

test('a damaged link says so, on first load and later', async ({ lab, page }) => {
  const damaged = linkTo(classic('heat')).slice(0, 120);
  await lab.open(damaged);
  await expect(lab.alert).toContainText('damaged');
  await expect(page.getByRole('heading', { name: 'Van der Pol oscillator' })).toBeVisible();

  await page.goto('./#example=double-integrator');
  await expect(lab.alert).toHaveCount(0);
  await expect.poll(() => lab.number('value')).toBeCloseTo(Math.sqrt(3), 3);
  await page.goto(`./${damaged}`);
  await expect(lab.alert).toContainText('damaged');
  expect(await lab.number('value')).toBeCloseTo(Math.sqrt(3), 3);
});

test('markup in a title or a formula stays text', async ({ lab, page }) => {
  const title = '<b>bold</b> $\\alpha$';
  await lab.open(linkTo({ ...quickScenario(), title }));
  await expect(page.getByRole('heading', { name: title })).toBeVisible();
  await lab.edit('running cost', '\\href{#a}{x} <i>y</i>');
  await expect(lab.alert).toContainText('problem.runningCost');
  await expect(page.locator('a[href="#a"]')).toHaveCount(0);
});
