import { classic, expect, linkTo, quickScenario, test } from './lab';

/** Value iteration with tiny steps: it runs for as long as a test needs. */
const endless = () => quickScenario('value-iteration', { nodes: 201, stepRatio: 0.01 });

test('a solve can be paused, stepped, resumed and cancelled, and is drawn as it goes', async ({
  lab,
  page,
}) => {
  await page.goto(`./${linkTo(endless())}`);
  await lab.button('Run it').click();
  await expect(lab.status).toHaveText(/^Solving.*iteration [1-9]/);
  await expect(page.getByRole('progressbar')).toBeVisible();
  const early = await lab.pixels('Value function');
  await expect.poll(() => lab.pixels('Value function')).not.toBe(early);

  await lab.button('Pause').click();
  await expect(lab.status).toHaveText(/^Paused/);
  await lab.button('Resume').click();
  await expect(lab.status).toHaveText(/^Solving/);
  await lab.button('Cancel').click();
  await expect(lab.status).toHaveText(/^Cancelled/);
  await expect(page.getByRole('progressbar')).toHaveCount(0);

  for (const iteration of [0, 1, 2]) {
    await lab.button('Step').click();
    await expect(lab.status).toHaveText(new RegExp(`^Paused.*nodes, iteration ${iteration}\\b`));
  }
});

test('a worker that hangs is replaced, and one that crashes is reported', async ({ lab, page }) => {
  await page.goto(`./${linkTo(endless())}`);
  await lab.button('Run it').click();
  await expect(lab.status).toHaveText(/iteration [1-9]/);
  const [stuck] = page.workers();
  const closed = stuck.waitForEvent('close');
  await stuck.evaluate(
    () =>
      void setTimeout(() => {
        for (;;);
      }),
  );
  await lab.button('Cancel').click();
  await closed;

  await lab.open(linkTo(quickScenario()));
  await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error('out of order'))));
  await expect(lab.alert).toContainText('The solver crashed');
  await expect(lab.status).not.toHaveText(/^Solved/);
  await lab.button('Solve again').click();
  await lab.solved();
  await expect(lab.alert).toHaveCount(0);
});

test('a burst of slider moves ends on the answer for the last one', async ({ lab, page }) => {
  const scenario = quickScenario();
  scenario.problem.parameters = { mu: 0.3 };
  await lab.open(linkTo(scenario));
  const direct = await lab.number('value');

  const slider = page.getByRole('slider', { name: 'mu' });
  await slider.fill('1');
  await lab.solved();
  expect(Math.abs((await lab.number('value')) - direct)).toBeGreaterThan(0.01);
  for (const value of ['0.9', '0.1', '0.7', '0.5', '0.3']) await slider.fill(value);
  await expect(lab.status).toHaveText(/^Solved.*from the last solution/);
  expect(await lab.number('value')).toBeCloseTo(direct, 2);
});

test('the trajectory follows a dragged start, and the keyboard moves it too', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  const figure = lab.figure('Value function');
  const handle = figure.getByRole('button', { name: /^Start at/ });
  const area = (await figure.locator('canvas').first().boundingBox())!;
  const before = await lab.pixels('Closed-loop trajectory');

  // The plot spans [-2, 2]², and V(-1, 1) = 2√3 - 2.
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(area.x + area.width / 4, area.y + area.height / 4, { steps: 5 });
  await expect.poll(() => lab.number('cost')).toBeCloseTo(2 * Math.sqrt(3) - 2, 1);
  expect(await lab.pixels('Closed-loop trajectory')).not.toBe(before);
  await page.mouse.up();
  await expect.poll(() => lab.linked()?.starts[0][1]).toBeCloseTo(1, 1);

  await handle.press('ArrowRight');
  await expect.poll(() => lab.linked().starts[0][0]).toBeCloseTo(-0.9, 1);
  await lab.solved();
});

test('runs are added, changed and removed, and a method that does not fit says why', async ({
  lab,
  page,
}) => {
  await lab.open('#example=heat');
  await lab.button('Add a method').click();
  const misfit = page.getByRole('dialog').getByRole('button', { name: /^Value iteration/ });
  await expect(misfit).toBeDisabled();
  await expect(misfit).toContainText('Does not fit: it needs');
  await page.keyboard.press('Escape');

  await lab.button('Examples').click();
  await page.getByRole('link', { name: /^Double integrator/ }).click();
  await expect.poll(() => lab.number('value')).toBeCloseTo(Math.sqrt(3), 3);
  await lab.button('Add a method').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^No control/ })
    .click();
  // The mass stays at 1 for all 20 units of time.
  await expect.poll(() => lab.number('cost', 1)).toBeCloseTo(20, 1);
  await lab.button('Remove Linear-quadratic regulator').click();
  await expect(lab.verdict(1)).toHaveCount(0);
  await lab.button('Method: No control').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Linear-quadratic/ })
    .click();
  await expect.poll(() => lab.number('cost')).toBeCloseTo(Math.sqrt(3), 3);
});

test('a run that does not fit fails by itself, and the page is not called solved', async ({ lab, page }) => {
  await page.goto(
    `./${linkTo({ ...classic('heat'), runs: [{ method: 'lqr' }, { method: 'value-iteration' }] })}`,
  );
  await expect(lab.status).toHaveText(/^Failed/);
  await expect(lab.verdict(1)).toContainText('needs');
  expect(await lab.number('value')).toBeCloseTo(1.0888, 2);
});

test('patches are swept by a second worker, to the value of one alone', async ({ lab, page }) => {
  const runs = [2, 1].map((workers) => ({ method: 'patchy-decomposition', options: { nodes: 31, workers } }));
  await lab.open(linkTo({ ...classic('van-der-pol'), runs }));
  expect(await lab.number('value', 0)).toBe(await lab.number('value', 1));
  expect(await Promise.all(page.workers().map((worker) => worker.evaluate(() => self.name)))).toContain(
    'colleague',
  );
});
