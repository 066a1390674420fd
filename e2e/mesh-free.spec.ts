import { expect, test } from './lab';

test('dragging an option solves again with it', async ({ lab, page }) => {
  await lab.open('#example=tree-heat');
  await page.getByText('Options', { exact: true }).first().click();
  await page.getByRole('slider', { name: 'Drag Merge factor' }).press('ArrowRight');
  await expect(page.getByRole('textbox', { name: 'Merge factor' })).toHaveValue('1.3');
  await expect.poll(() => lab.linked()?.runs[0].options.mergeFactor).toBe(1.3);
});

test('the support follows the pointer, and noise can be switched on and off', async ({ lab, page }) => {
  await lab.open('#example=shepard-rays');
  const map = lab.figure('Value function');
  await map.locator('.plot-area').hover();
  await expect(map.locator('.support-disc circle').first()).toBeVisible();

  await lab.button('Noise').click();
  await expect(map.locator('.support-disc ellipse')).toHaveCount(0);
  await expect(page.getByText(/under added noise of σ = 0.05/).first()).toBeVisible();
  await lab.button('Noise').click();
  await expect(page.getByText(/under added noise/)).toHaveCount(0);
});
