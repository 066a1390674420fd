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
