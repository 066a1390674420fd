import { expect, linkTo, quickScenario, test } from './lab';

const PAPER = 'Accelerated policy iteration';

async function openPaper(lab, title) {
  await lab.page.goto(`./${linkTo(quickScenario('lqr', {}))}&page=papers`);
  const paper = lab.page.getByRole('region', { name: title, exact: true });
  await paper.getByRole('button', { name: title, exact: true }).click();
  return paper;
}

const entryOf = (lab, name) => lab.page.getByRole('listitem', { name, exact: true });

async function run(lab, title) {
  await lab.button(`Run: ${title}`).click();
  return entryOf(lab, title);
}

test('an entry sets computed beside published figures, and opens in the lab', async ({ lab, page }) => {
  await expect(await openPaper(lab, PAPER)).toContainText('Alla, M. Falcone and D. Kalise');

  const differing = await run(lab, 'Test 1: iterations of PI');
  await expect(differing).toContainText('not reproduced (2 of 3 figures agree)');
  await expect(differing).toContainText(/Table 5\.1 · tolerance ±\s2 · quick/);
  await expect(differing.getByRole('row', { name: '81 nodes' }).getByRole('cell')).toHaveText([
    '10',
    '18',
    '✗',
  ]);

  const corrected = await run(lab, 'Test 4: errors');
  await expect(corrected).toContainText('reproduced after a stated correction');
  await expect(corrected).toContainText('Correction. The table belongs to Δt = Δx');
  await expect(corrected.getByRole('row', { name: '41² nodes, L∞' }).getByRole('cell')).toHaveText([
    '0.0089',
    /^0\.011/,
    /^0\.0089/,
    '✓*',
  ]);

  await lab.button('Open in the lab: 41² nodes, L∞ error').click();
  await expect(lab.figure('Value function')).toBeVisible();
  expect(lab.linked().runs).toMatchObject([{ options: { nodes: 41, stepRatio: 1 } }]);
  await page.goBack();
  await expect(corrected).toContainText('reproduced after a stated correction');
});

test('a long entry can be stopped, and then has no outcome', async ({ lab }) => {
  await openPaper(lab, PAPER);
  const title = 'Test 3: iterations on 81³ nodes';
  const entry = await run(lab, title);
  await expect(entry).toContainText('81³ nodes, VI iterations');
  await lab.button(`Stop: ${title}`).click();
  await expect(entry).toContainText('Cancelled');
  await expect(entry).not.toContainText('reproduced');
});

test('all quick entries of a paper run at one click, and fit a phone', async ({ lab, page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  const paper = await openPaper(lab, 'POD and the HJB equation');
  await paper.getByRole('button', { name: /^Run \d+ quick checks/ }).click();
  await expect(paper.locator('header')).toContainText(/✓ 4 agreeing.*1 after a correction.*1 differing/, {
    timeout: 90_000,
  });
  await paper.getByRole('button', { name: /^Test 6: errors/ }).click();
  await expect(entryOf(lab, 'Test 6: errors')).toContainText(/No result: .*unstable/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});
