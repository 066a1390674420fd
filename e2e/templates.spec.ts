/** Problems without states: their data is edited, shared and exported like any other. */
import { expect, test } from './lab';

test('a template is edited, refused by field, and reopened from its link', async ({ lab, page }) => {
  await lab.open('#example=orbit-hydrogen');
  await expect(lab.verdict()).toContainText('not a controller');
  const before = await lab.verdict().innerText();
  await lab.edit('point, outward', '0.5');
  await expect(lab.verdict()).not.toHaveText(before, { useInnerText: true });
  await expect.poll(() => JSON.stringify(lab.linked()?.problem.inputs)).toContain('0.5');
  await lab.solved();
  const after = await lab.verdict().innerText();

  await page.reload();
  await expect(lab.verdict()).toHaveText(after, { useInnerText: true });
  for (const name of ['Export', 'Share']) {
    await lab.button(name).click();
    await expect(page.getByRole('dialog')).toBeVisible();
    await page.keyboard.press('Escape');
  }
  await lab.edit('radius of the orbit', '1');
  await expect(lab.alert.first()).toContainText('radius');
});

test('the cars of a road network move', async ({ lab, page }) => {
  await lab.open('#example=roads-swing');
  const traffic = page.getByRole('group', { name: 'The traffic' });
  await traffic.getByRole('button', { name: /^Animate/ }).click();
  await expect(traffic.getByRole('slider')).not.toHaveValue('0');
});

test('on the disk a click moves the point, a stroke draws the curve, and the edge is dragged', async ({
  lab,
  page,
}) => {
  await lab.open('#example=sensitivity-disk');
  const disk = page.getByRole('group', { name: 'Adjoint' }).locator('.picker');
  const { width, height } = (await disk.boundingBox())!;
  await disk.click({ position: { x: 0.75 * width, y: 0.05 * height } });
  await expect.poll(() => lab.linked()?.problem.parameters.py).toEqual({ value: 0.6, min: -0.6, max: 0.6 });
  expect(lab.linked().problem.parameters.px.value).toBeCloseTo(0.5, 1);

  async function drag(from: number[], to: number[]) {
    const { x, y } = (await disk.boundingBox())!;
    const pixel = ([a, b]: number[]) => [x + ((1 + a) / 2) * width, y + ((1 - b) / 2) * height] as const;
    await page.mouse.move(...pixel(from));
    await page.mouse.down();
    await page.mouse.move(...pixel(to), { steps: 3 });
    await page.mouse.up();
  }
  await drag([-0.5, 0], [0.5, 0]);
  await expect.poll(() => lab.linked().problem.inputs.curve1).toMatch(/^-0\.[45]\d* \+ [01][\d.]*\*s$/);
  await drag([0.95, 0], [1.25, 0]);
  await expect.poll(() => lab.linked().problem.inputs.move1).toMatch(/^0\.[23]\d?\*exp/);
  await lab.solved();
});
