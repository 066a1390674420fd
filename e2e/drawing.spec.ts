import { classic, expect, linkTo, test } from './lab';

test('a drawn start goes into the link, and a click pokes the field', async ({ lab, page }) => {
  await lab.open(linkTo({ ...classic('heat'), runs: [{ method: 'lqr' }] }));
  const before = await lab.number('cost');
  await lab.button('Draw the start').click();
  const pad = (await page.locator('.sketchpad').boundingBox())!;
  await page.mouse.move(pad.x + 1, pad.y + pad.height / 2);
  await page.mouse.down();
  for (const [across, down] of [
    [0.25, 0.1],
    [0.7, 0.8],
    [1, 0.5],
  ])
    await page.mouse.move(pad.x + across * pad.width, pad.y + down * pad.height, { steps: 3 });
  await page.mouse.up();
  await expect.poll(() => lab.linked()?.starts[0]).toMatch(/\+ [\d.]+\*sin\(2\*pi/);
  await expect.poll(() => lab.number('cost')).not.toBe(before);
  await lab.solved();

  await lab.button('Draw the start').click();
  await page.getByRole('slider', { name: 'Timeline' }).fill('0.5');
  const drawn = await lab.number('cost');
  await page.locator('.poking').click({ position: { x: pad.width / 4, y: 5 } });
  await expect(lab.button('Undo kicks')).toBeVisible();
  await expect.poll(() => lab.number('cost')).toBeGreaterThan(drawn);
});
