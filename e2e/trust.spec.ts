import type { Page } from '@playwright/test';
import { classic, expect, linkTo, quickScenario, test } from './lab';

/** x' = u with cost x² + u², whose value is x². */
const scalar = {
  version: 1,
  problem: {
    kind: 'ode',
    states: [{ name: 'x', min: -2, max: 2 }],
    controls: [{ name: 'u', min: -3, max: 3 }],
    parameters: { b: { value: 1, min: 0.5, max: 2 } },
    dynamics: ['b*u'],
    runningCost: 'x^2 + u^2',
    horizon: { kind: 'infinite' },
    exactValue: 'x^2/b',
  },
  runs: [{ method: 'accelerated-policy-iteration', options: { nodes: 161 } }],
  starts: [[1]],
  duration: 12,
};

const card = (page: Page, name: string) => page.getByRole('group', { name, exact: true });

async function type(page: Page, label: string, text: string) {
  const field = page.getByRole('textbox', { name: label, exact: true });
  await field.fill(text);
  await field.press('Enter');
}

test('the verdict measures a feedback against the best trajectory', async ({ lab }) => {
  await lab.open(linkTo(quickScenario()));
  const gap = lab.verdict().locator('[data-figure=gap]');
  await expect(gap).toHaveText(/^It pays [\d.]+% more than the best trajectory found\.$/);
  const percent = Number(/[\d.]+/.exec(await gap.innerText())![0]);
  // The optimum is 1.239.
  expect((await lab.number('cost')) / (1 + percent / 100)).toBeCloseTo(1.239, 2);
});

test('one click compares every method that fits', async ({ lab, page }) => {
  await lab.open(linkTo(scalar));
  await lab.button('Compare').click();
  const table = page.getByRole('table', { name: 'Comparison' });
  const row = (name: string) => table.getByRole('row', { name });
  await expect(row('Linear-quadratic regulator').getByRole('cell').nth(3)).toHaveText('1.000');
  await expect(row('Pontryagin').getByRole('cell').nth(3)).toHaveText('1.000');
  await expect(row('No control').getByRole('cell').last()).toHaveText('no');
  await expect(page.getByRole('region', { name: 'All methods' })).toHaveAttribute('aria-busy', 'false');

  await lab.button('Method').click();
  const names = await table.getByRole('rowheader').allInnerTexts();
  expect(names.length).toBeGreaterThanOrEqual(7);
  expect(names.map((name) => name.trim())).toEqual(
    names.map((name) => name.trim()).toSorted((a, b) => a.localeCompare(b)),
  );
  await expect(card(page, 'Gap against solve time')).toBeVisible();
  await expect(card(page, 'Difference of value functions')).toContainText('Median size');
  await expect(card(page, 'Success: Linear-quadratic regulator')).toContainText('from 100% of');
  await expect(card(page, 'Success: No control')).toContainText(/from \d% of/);
});

test('a slow row can be stopped while the others finish', async ({ lab, page }) => {
  const runs = [{ method: 'value-iteration', options: { nodes: 401 } }];
  await page.goto(`./${linkTo({ ...classic('van-der-pol'), runs })}&page=compare`);
  await lab.button('Compare all methods').click();
  await lab.button('Stop: Value iteration').click();
  const table = page.getByRole('table', { name: 'Comparison' });
  await expect(table.getByRole('row', { name: 'Value iteration' })).toContainText('Cancelled');
  await expect(table.getByRole('row', { name: 'Accelerated' })).toContainText('yes');
});

test('checks show the residual, the true error, the order and a sweep', async ({ lab, page }) => {
  await lab.open(`${linkTo(scalar)}&page=check`);
  await expect(card(page, 'HJB residual')).toContainText('Median size');
  await expect(card(page, 'True error')).toContainText(/Median size 0\.0/);
  const values = card(page, 'Convergence study').getByRole('textbox', { name: 'Values' });
  await values.fill('321 641 1281');
  await values.press('Enter');
  await page.getByLabel('Refine').selectOption('nodes');
  await expect(card(page, 'Convergence study')).toContainText(/observed order is (0\.9|1\.0)/);
  await page.getByLabel('Vary').selectOption('b');
  await expect(card(page, 'Parameter sweep')).toContainText('exact value');

  await values.fill('21, 41, many');
  await values.press('Enter');
  await expect(card(page, 'Convergence study')).toContainText('Values, entry 3');
  await expect(values).toHaveValue('21, 41, many');
});

test('a stress test is seeded, and lives in the link', async ({ lab, page }) => {
  await lab.open(`${linkTo({ ...scalar, runs: [{ method: 'lqr' }] })}&page=stress`);
  await type(page, 'Process noise', '0,3');
  await type(page, 'Runs', '20');
  const table = page.getByRole('table', { name: 'Results under stress' });
  await expect(table.getByRole('row', { name: 'Open-loop replay' })).toContainText('of 20');
  const before = await table.innerText();
  const [feedback, replay] = [...before.matchAll(/([\d.]+) ± [\d.]+/g)].map((match) => Number(match[1]));
  // The feedback pays x₀² + σ²T = 2.08 on average; the replay lets the state drift.
  expect(Math.abs(feedback - 2.08)).toBeLessThan(0.5);
  expect(replay).toBeGreaterThan(2 * feedback);

  await expect(page).toHaveURL(/stress\.runs=20/);
  await page.reload();
  await expect.poll(() => table.innerText()).toBe(before);
  await type(page, 'on u', 'sin(q)');
  await expect(page.getByRole('region', { name: 'Stress results' })).toContainText(/Signal on u: .*q/);
});

test('a kick during playback costs what V says it should', async ({ lab }) => {
  await lab.open(`${linkTo({ ...scalar, runs: [{ method: 'lqr' }] })}&t=8`);
  await lab.button('Kick x up').click();
  await expect(lab.verdict()).toContainText('Kicked at t = 8');
  expect(await lab.number('cost')).toBeCloseTo(1 + 0.6 ** 2, 2);
  await lab.button('Undo kicks').click();
  await expect.poll(() => lab.number('cost')).toBe(1);
});
