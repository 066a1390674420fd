import { classic, expect, type Lab, linkTo, quickScenario, test } from './lab';

const TRAJECTORY = 'Closed-loop trajectory';

/** The width of a plotly line, and of the widest path painted since the last look, in pixels. */
async function strokes(lab: Lab) {
  const line = lab.figure('Over time').locator('.js-line').first();
  return {
    type: await lab.page.evaluate(() => parseFloat(getComputedStyle(document.body).fontSize)),
    plotly: await line.evaluate((path) => parseFloat(getComputedStyle(path).strokeWidth)),
    canvas: await lab.page.evaluate(() =>
      Math.max(...(window as never as { widths: number[] }).widths.splice(0)),
    ),
  };
}

test('presenter mode has large type, thick lines and keys, and lives in the link', async ({ lab, page }) => {
  await page.addInitScript(() => {
    const widths: number[] = [];
    const { prototype } = CanvasRenderingContext2D;
    const stroke: () => void = prototype.stroke;
    prototype.stroke = function () {
      if (this.canvas.closest?.('[aria-label="Closed-loop trajectory"]')) widths.push(this.lineWidth);
      stroke.call(this);
    };
    Object.assign(window, { widths });
  });
  await lab.open(linkTo(quickScenario()));
  const usual = await strokes(lab);
  await page.keyboard.press('q');
  await lab.button('Present').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await expect(page).toHaveURL(/&mode=present/);
  const large = await strokes(lab);
  expect(large.type).toBeGreaterThanOrEqual(1.25 * usual.type);
  expect(large.canvas).toBeGreaterThan(1.5 * usual.canvas);
  await expect.poll(async () => (await strokes(lab)).plotly).toBeGreaterThan(1.5 * usual.plotly);

  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keys' })).toContainText('Show the QR code');
  await page.keyboard.press('?');
  await page.keyboard.press('q');
  await expect(page.getByRole('img', { name: 'QR code of the link' })).toBeVisible();
  await page.keyboard.press('q');
  await page.keyboard.press('e');
  await expect(page.getByRole('complementary')).toBeVisible();
  await page.keyboard.press('k');
  await expect(page).toHaveURL(/&t=/);
  await page.keyboard.press('n');
  await expect(lab.status).toHaveText(/^Paused/);
  await page.keyboard.press('p');
  await lab.solved();

  const second = (await page.getByRole('figure').nth(1).getAttribute('aria-label'))!;
  await page.keyboard.press('2');
  await expect(page).toHaveURL(/&full=solve\./);
  await page.reload();
  await expect(page.getByRole('figure')).toHaveAccessibleName(second);
  expect((await lab.figure(second).boundingBox())!.width).toBeGreaterThan(1200);
  await page.keyboard.press('Escape');
  await expect(lab.figure('Convergence')).toBeVisible();

  await page.evaluate(() => (location.hash = '#example=kink'));
  await expect(page).toHaveURL(/#s=.*&mode=present/);
});

test('a frame shows the plots and controls chosen in the share dialog', async ({ lab, page, browser }) => {
  await lab.open(linkTo({ ...classic('pendulum'), runs: [{ method: 'lqr' }] }));
  await lab.button('Share').click();
  const choose = (name: string, checked: boolean) =>
    page.getByRole('checkbox', { name, exact: true }).setChecked(checked);
  await choose('Solver buttons', true);
  for (const name of ['Stage', 'Timeline', 'Verdict']) await choose(name, false);
  const code = await page.getByRole('textbox', { name: 'Embed code' }).inputValue();
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();

  const course = await browser.newPage();
  await course.setContent(code);
  const frame = course.frameLocator('iframe');
  await expect(frame.getByRole('status')).toHaveText(/^Solved/);
  await expect(frame.getByRole('figure').getByRole('heading')).toHaveText([TRAJECTORY, 'Value function']);
  await expect(frame.getByRole('button', { name: 'Solve again' })).toBeVisible();
  await expect(frame.getByRole('slider')).toHaveAccessibleName('b');
  for (const role of ['navigation', 'complementary'] as const)
    await expect(frame.getByRole(role)).toHaveCount(0);
  await expect(frame.getByRole('button', { name: /^(Examples|Share|Present)$/ })).toHaveCount(0);
  // A fault is told even without the verdict.
  await expect(frame.getByText('never reaches the equilibrium')).toBeVisible();
  const wayOut = frame.getByRole('link', { name: 'Open in Bellman Lab' });
  await wayOut.focus();
  await expect(wayOut).toHaveAttribute('href', link);

  await course.setContent(`<iframe src="${link}" width="100%" height="720"></iframe>`);
  await expect(frame.getByRole('complementary')).toBeVisible();
  await expect(frame.getByRole('navigation')).toBeVisible();
  await course.close();
});
