import { expect, linkTo, test } from './lab';

/** V = x², and under u = 1 the regret at t = 1 is the integral of (2 + t)², 19/3. */
const scenario = {
  version: 1,
  problem: {
    kind: 'ode',
    states: [{ name: 'x', min: -4, max: 4 }],
    controls: [{ name: 'u', min: -1, max: 1 }],
    dynamics: ['u'],
    runningCost: 'x^2 + u^2',
    horizon: { kind: 'infinite', discount: 0 },
  },
  runs: [{ method: 'lqr' }],
  starts: [[1]],
  duration: 1,
};
const link = `${linkTo(scenario)}&page=drive&drive.speed=4`;

test('a held key starts the clock, and earns the analytic regret', async ({ lab, page }) => {
  await lab.open(link);
  const controls = page.getByRole('region', { name: 'Controls' });
  await expect(controls).toContainText('The clock starts when you do');
  await page.keyboard.down('ArrowRight');
  await expect(controls).toContainText('You paid 3.333', { timeout: 60_000 });
  await page.keyboard.up('ArrowRight');
  await expect(controls.getByLabel('Regret')).toHaveText('6.333');

  await page.getByRole('region', { name: 'Worst moments' }).getByRole('button').last().click();
  await expect(controls.getByLabel('Regret')).not.toHaveText('6.333');
  await lab.button('Try again').click();
  await expect(controls.getByLabel('You', { exact: true })).toHaveText('0');
});

test('the pad steers on a phone, and the space bar pauses', async ({ lab, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await lab.open(link.replace('speed=4', 'speed=0.25'));
  const controls = page.getByRole('region', { name: 'Controls' });
  const pad = page.getByRole('application', { name: 'Steering pad' });
  await pad.hover({ position: { x: 8, y: 30 } });
  await page.mouse.down();
  await expect(controls).toContainText('u = −1');
  await expect(controls.getByLabel('You', { exact: true })).not.toHaveText('0');
  await page.mouse.up();
  await expect(controls).toContainText('u = 0');
  await pad.press('Space');
  await expect(lab.button('Go on')).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
