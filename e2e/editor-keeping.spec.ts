import { enter, expectFormula, field, note, startBlank, type } from './editor';
import { expect, Lab, test } from './lab';

test('undo and redo: a drag is one step, and a text field keeps its own', async ({ lab, page }) => {
  await startBlank(lab, 'Differential equations');
  await type(lab, 'equation for y', 'k*u');
  await note(lab).getByRole('button', { name: 'Make k a parameter' }).click();
  const slider = page.getByRole('slider', { name: 'k' });
  await slider.hover();
  const { x, y, width, height } = (await slider.boundingBox())!;
  await page.mouse.down();
  await page.mouse.move(x + width, y + height / 2, { steps: 6 });
  await page.mouse.up();
  await expect(slider).toHaveValue('2');
  await page.keyboard.press('ControlOrMeta+z');
  await expect(slider).toHaveValue('1');
  await page.keyboard.press('ControlOrMeta+Shift+z');
  await expect(slider).toHaveValue('2');

  await type(lab, 'running cost', '7');
  await page.keyboard.press('ControlOrMeta+z');
  await expect(field(lab, 'running cost')).toHaveValue('x^2 + y^2 + u^2');
  await expect(slider).toHaveValue('2');
  await page.keyboard.press('Escape');

  await lab.button('Undo').click();
  await lab.button('Undo').click();
  await expectFormula(lab, 'equation for y', 'u');
  await expect(slider).toHaveCount(0);
  await lab.button('Undo').click();
  await expect(page.getByRole('heading', { name: /^Double integrator/ })).toBeVisible();
  await lab.button('Redo').click();
  await expect(field(lab, 'Title')).toHaveValue('My problem');
});

test('a half-typed problem survives a reload, and leaves other links alone', async ({ lab, page }) => {
  await startBlank(lab, 'Differential equations');
  await lab.edit('equation for x', 'sinn(y)');
  await type(lab, 'equation for y', '-x + (u');
  await page.reload();
  await expect(field(lab, 'equation for y')).toHaveValue('-x + (u');
  await expect(field(lab, 'equation for x')).toHaveValue('sinn(y)');
  await page.reload();
  await lab.alert.getByRole('button', { name: 'Use sin(y)' }).click();
  await expectFormula(lab, 'equation for x', 'sin(y)');
  await expect(field(lab, 'equation for y')).toHaveValue('-x + (u');

  await page.goto('about:blank');
  await lab.open('#example=heat');
  await expect(page.getByRole('heading', { name: 'An unstable heat equation' })).toBeVisible();
  await lab.button('My problems').click();
  await page.getByRole('button', { name: /^Continue the last edit/ }).click();
  await expect(field(lab, 'equation for y')).toHaveValue('-x + (u');
});

test('two tabs save problems side by side, and a damaged one is said and kept', async ({
  lab,
  page,
  context,
}) => {
  await lab.open('#example=double-integrator');
  await page.evaluate(() => localStorage.setItem('bellman-lab.problem.Old', '{"format":1,"scen'));
  const other = new Lab(await context.newPage());
  await other.page.goto('./#example=heat');
  for (const tab of [lab, other]) await tab.button('My problems').click();
  await enter(other, 'Name to save under', 'Rod');
  await enter(lab, 'Name to save under', 'Mass');
  await other.page.close();

  await page.reload();
  await lab.button('My problems').click();
  await expect(page.getByRole('button', { name: /^Old Cannot be opened.*damaged/ })).toBeDisabled();
  await lab.button('Delete Mass').click();
  await lab.button('Really delete Mass').click();
  await expect(page.getByRole('button', { name: /^Mass/ })).toHaveCount(0);
  await page.getByRole('button', { name: /^Rod/ }).click();
  await expect.poll(() => lab.number('value')).toBeCloseTo(1.0888, 2);
  expect(await page.evaluate(() => localStorage.getItem('bellman-lab.problem.Old'))).toBe(
    '{"format":1,"scen',
  );
});

test('a full storage is said', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  await page.evaluate(() => {
    for (let size = 1 << 23, k = 0; size >= 1; k++) {
      try {
        localStorage.setItem(String(k), 'x'.repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await lab.button('My problems').click();
  await lab.button('Save').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(/storage is full.*not saved/);
});

test('a blocked storage is said, and the editor goes on working', async ({ lab, page }) => {
  await page.addInitScript(() => {
    for (const name of ['localStorage', 'sessionStorage']) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException('Access is denied.', 'SecurityError');
        },
      });
    }
  });
  await lab.open('#example=double-integrator');
  await lab.edit('R, row 1, column 1', '16');
  await expect(lab.alert).toContainText(/storage is blocked.*reload/);
  await expect.poll(() => lab.number('value')).toBeCloseTo(3, 3);
});
