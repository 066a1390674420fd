import { expect, Lab, linkTo, quickScenario, test } from './lab';

test('the address bar restores the screen in a fresh browser', async ({ lab, page, browser }) => {
  await lab.open(linkTo({ ...quickScenario(), runs: [{ method: 'uncontrolled' }, ...quickScenario().runs] }));
  await page.getByRole('slider', { name: 'mu' }).fill('0.5');
  await lab.edit('start of x', '-pi/4');
  await page.getByRole('radio').nth(1).check();
  await lab.solved();
  await page.getByRole('slider', { name: 'Timeline' }).fill('2');
  await expect(page).toHaveURL(/&run=1&t=2$/);
  expect(lab.linked().starts).toEqual([['-pi/4', 1]]);

  const other = new Lab(await browser.newPage());
  await other.page.goto(page.url());
  await other.solved();
  await expect(other.page.getByRole('slider', { name: 'mu' })).toHaveValue('0.5');
  await expect(other.page.getByRole('slider', { name: 'Timeline' })).toHaveValue('2');
  await expect(other.page.getByRole('radio').nth(1)).toBeChecked();
  expect(await other.number('value', 1)).toBeCloseTo(await lab.number('value', 1), 2);
  await other.page.close();
});

test('a link holds the fitted options, which go on being fitted after a reload', async ({ lab, page }) => {
  await lab.open(linkTo(quickScenario()));
  const options = () => lab.linked().runs[0].options;
  await expect.poll(() => Object.keys(options()).length).toBeGreaterThan(1);
  const fitted = options();

  await page.reload();
  await lab.solved();
  expect(options()).toEqual(fitted);
  await lab.edit('equation for x', '10*y');
  await expect.poll(options).not.toEqual(fitted);
  expect(options().nodes).toEqual(fitted.nodes);
});

test('Back returns to the example before, and edits add no history', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  const entries = await page.evaluate(() => history.length);
  await lab.edit('R, row 1, column 1', '16');
  await expect.poll(() => lab.linked()?.problem.R).toEqual([[16]]);
  expect(await page.evaluate(() => history.length)).toBe(entries);

  await lab.button('Examples').click();
  await page.getByRole('link', { name: /^An unstable heat equation/ }).click();
  await expect.poll(() => lab.number('value')).toBeCloseTo(1.0888, 2);
  await page.goBack();
  await expect.poll(() => lab.number('value')).toBeCloseTo(3, 3);
});
