import { expect, FIGURES, type Lab, test } from './lab';

const expectWithin = (actual: number, expected: number, share: number) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(share);

async function expectPlots(lab: Lab) {
  for (const name of FIGURES) {
    await expect(lab.figure(name)).toHaveCount(1);
    await expect(lab.figure(name).locator('.xtick text').first()).toBeVisible();
    expect(await lab.colours(name)).toBeGreaterThan(10);
  }
  await expect(lab.alert).toHaveCount(0);
}

test('the page opens on Van der Pol and solves it unasked', async ({ lab, page }) => {
  await lab.open();
  await expect(page.getByRole('heading', { name: 'Van der Pol oscillator' })).toBeVisible();
  expect(Math.abs((await lab.number('value')) - 1.2658)).toBeLessThan(0.002);
  expect(await lab.number('cost')).toBeGreaterThan(1.235);
  expect(await lab.number('cost')).toBeLessThan(1.26);
  await expect(lab.verdict()).toContainText(/≈ 1\.26\d ± 0\.0\d+/);
  await expect(lab.verdict()).toContainText('residual');
  await expectPlots(lab);
});

test('the grid policy swings the pendulum up, and the page says that LQR does not', async ({ lab, page }) => {
  await lab.open('#example=pendulum');
  expect(await lab.number('cost', 0)).toBeLessThan(20);
  await expect(lab.verdict(0)).not.toContainText('not settled');
  await expect(lab.verdict(1)).toContainText('never reaches the equilibrium');
  await expectPlots(lab);
  for (const name of FIGURES) await expect(lab.figure(name)).toBeInViewport({ ratio: 0.99 });
  await expect(lab.verdict(1)).toBeInViewport({ ratio: 0.99 });

  const arm = lab.figure('Stage').locator('.arm').last();
  const degrees = async () =>
    Math.abs(parseFloat((await arm.getAttribute('transform'))!.slice('rotate('.length)));
  expect(await degrees()).toBeCloseTo(180);
  await lab.button('Play').click();
  await expect.poll(degrees).toBeLessThan(170);
  await lab.button('Hold').click();
  await page.getByRole('slider', { name: 'Timeline' }).press('End');
  await expect.poll(degrees).toBeLessThan(3);
});

test('LQR holds the unstable rod at the cost it predicts', async ({ lab, page }) => {
  await lab.open('#example=heat');
  expectWithin(await lab.number('value'), 1.0888, 0.005);
  expectWithin(await lab.number('cost'), await lab.number('value'), 0.005);
  await expect(lab.verdict(1)).toContainText('unstable');
  await expectPlots(lab);
  const firstControl = () =>
    lab
      .figure('Over time')
      .locator('.js-plotly-plot')
      .evaluate((plot) => {
        const { data } = plot as unknown as { data: { yaxis: string; y: number[] }[] };
        return data.findLast(({ yaxis, y }) => yaxis === 'y2' && y.length > 0)?.y[0] ?? 0;
      });
  await expect.poll(async () => Math.abs((await firstControl()) / -4.022 - 1)).toBeLessThan(0.005);

  const profile = await lab.pixels('Stage');
  await page.getByRole('slider', { name: 'Timeline' }).press('End');
  await expect.poll(() => lab.pixels('Stage')).not.toBe(profile);

  await page.getByRole('radio').nth(1).check();
  await expect(lab.figure('Value function')).toContainText('has no value function');
});

test('Burgers: POD-HJB and LQR both beat no control', async ({ lab }) => {
  await lab.open('#example=burgers');
  expect(await lab.number('cost', 0)).toBeLessThan(0.19);
  expectWithin(await lab.number('cost', 1), 0.1842, 0.01);
  expectWithin(await lab.number('cost', 2), 0.3315, 0.01);
  await expectPlots(lab);
});

test('the double integrator costs √3, and shows its matrices', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  expect(await lab.number('value')).toBeCloseTo(Math.sqrt(3), 3);
  expect(await lab.number('cost')).toBeCloseTo(Math.sqrt(3), 3);
  await expect(page.getByRole('table', { name: 'Matrix A' }).getByRole('cell')).toHaveCount(4);
  await expectPlots(lab);

  // With Q = I, P₁₁ = √(1 + 2√R).
  await lab.edit('R, row 1, column 1', '16');
  await expect.poll(() => lab.number('value')).toBeCloseTo(3, 3);
});
