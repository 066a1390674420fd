import { expect, linkTo, quickScenario, test } from './lab';

const coarse = linkTo(quickScenario('value-iteration', { nodes: 21 }));

test('the Solve page leads to the update, which follows pointer, keys and links', async ({ lab, page }) => {
  await lab.open(coarse);
  await lab.button('Magnify the Bellman update at the start').click();
  const numbers = page.getByRole('region', { name: 'The update in numbers' });
  await expect(numbers).toContainText('last iterate');

  await lab.figure('V at iteration').locator('.starts').click();
  await lab.button('Node at (0, 0)').press('Shift+ArrowRight');
  const node = page.getByRole('button', { name: /^Node at \([^0].*, 0\)$/ });
  await expect(node).toBeVisible();

  await page.getByRole('slider', { name: 'Iteration' }).fill('4');
  await lab.button('Previous iteration').click();
  await expect(numbers).toContainText(
    /to (\S+)\. Value iteration does so at every node: iteration 4 holds \1\./,
  );
  await page.getByRole('slider', { name: 'Try u' }).press('Home');
  await expect(numbers).toContainText('the tried control');

  const shown = await numbers.textContent();
  await expect(page).toHaveURL(/microscope\.control=/);
  await page.reload();
  await expect(numbers).toHaveText(shown!);
});

test('a grid method is offered to a run that has none, and a senseless link still opens', async ({
  lab,
  page,
}) => {
  const scenario = quickScenario('lqr', {});
  scenario.problem = {
    ...scenario.problem,
    states: [{ name: 'x', min: -1, max: 1 }],
    dynamics: ['u'],
    runningCost: 'x^2 + u^2',
  };
  await page.setViewportSize({ width: 360, height: 740 });
  const nonsense = 'microscope.point=a_b&microscope.iteration=-7.5&microscope.control=1_2_3';
  await lab.open(`${linkTo({ ...scenario, starts: [[0.8]] })}&page=microscope&${nonsense}`);
  await lab.button('Add value iteration').click();
  await expect(lab.figure('V at iteration 0')).toBeVisible();
  await expect(page.getByRole('region', { name: 'The update in numbers' })).toContainText('the best control');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
