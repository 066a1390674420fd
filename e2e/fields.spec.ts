import { enter, expectFormula, type } from './editor';
import { expect, test } from './lab';

test('a system of fields is shown, edited and kept in the link', async ({ lab, page }) => {
  await page.goto('./#example=tree-wave');
  await expectFormula(lab, 'equation for w', 'v');
  await lab.button('Edit').click();
  await enter(lab, 'name of field 2 v', 'p');
  await expectFormula(lab, 'equation for w', 'p');
  await type(lab, 'start of p', 'x');
  await page.keyboard.press('Enter');
  await lab.button('Add field').click();
  await expectFormula(lab, 'equation for v', '0');
  await expect
    .poll(() => lab.linked()?.problem)
    .toMatchObject({ otherFields: [{ name: 'p', start: 'x' }, { name: 'v' }] });
  await lab.button('Remove field v').click();
  await page.reload();
  await expectFormula(lab, 'start of p', 'x');
  await lab.solved();
});
