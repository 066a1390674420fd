import { readFileSync } from 'node:fs';
import { expect, linkTo, quickScenario, test } from './lab';

const frozen = JSON.parse(
  readFileSync(new URL('../tests/fixtures/sequence-v1.json', import.meta.url), 'utf8'),
);

test('a step hides its result until the prediction, and survives a change and a reload', async ({
  lab,
  page,
}) => {
  const lesson = page.getByRole('region', { name: 'Lesson' });
  await page.goto('./#lesson=value-function&step=2');
  await expect(page).toHaveURL(/#s=.*lesson=value-function&step=2/);
  await expect(page.getByRole('figure')).toHaveCount(0);
  await expect(lab.status).toHaveCount(0);

  await lab.button('Flatter and slower').click();
  await expect(lesson).toContainText('The answer: Steeper, yet slower');
  await lab.solved();
  expect(await lab.number('cost')).toBeCloseTo(2, 2);
  await page.getByRole('complementary').getByRole('slider').press('End');
  await expect.poll(() => lab.linked().problem.parameters.r.value).toBe(10);
  await page.reload();
  await lab.solved();
  await expect(lesson).toContainText('You said: Flatter and slower');
  expect(await lab.number('cost')).toBeCloseTo(Math.sqrt(10), 2);

  await lab.button('Next').click();
  await expect(lesson).toContainText('3 of 6');
  await expect(page.getByRole('figure')).toHaveCount(0);
  await lab.button('Leave the lesson').click();
  await expect(lab.figure('Value function')).toBeVisible();
  await expect(page).not.toHaveURL(/lesson=/);
});

test('a lecturer builds a sequence, keeps it and hands it out', async ({ lab, page }) => {
  const caption = (k: number) => page.getByRole('textbox', { name: `Caption of step ${k}` });
  const lesson = page.getByRole('region', { name: 'Lesson' });
  await lab.open('#example=double-integrator');
  await lab.button('Check').click();
  await lab.button('Lessons').click();
  await lab.button('Add the present screen').click();
  await caption(1).fill(String.raw`<img src=x> $x^2$ $\href{https://example.org}{y}$`);
  await lab.button('Collect as I go').click();
  await lab.open('#example=unit-mass');
  await expect(page).toHaveTitle(/Move a mass/);
  await lab.button('Add this screen').click();
  await lab.button('Done').click();
  await lab.button('Move step 2 up').click();
  await lab.button('Remove step 1').click();
  await lab.button('Take that back').click();
  await expect(page).toHaveURL(/page=lessons/);
  await page.reload();
  await expect(caption(1)).toHaveValue(/Move a mass/);

  const saving = page.waitForEvent('download');
  await lab.button('Save as a file').click();
  await page.getByLabel('Open a saved sequence').setInputFiles(await (await saving).path());
  await expect(lesson).toContainText('Move a mass');
  await lab.button('Next').click();
  await expect(lesson).toContainText('<img src=x>');
  await expect(lesson.locator('.katex')).toHaveCount(2);
  await expect(lesson.locator('img, a')).toHaveCount(0);
  await expect(lab.button('Check')).toHaveAttribute('aria-current', 'page');
});

test('a sequence’s link opens, and a heavy step asks first', async ({ lab, page }) => {
  await lab.open(frozen.link);
  expect(await lab.number('cost')).toBeCloseTo(4, 2);
  const pairs = new URLSearchParams(frozen.link.slice(1));
  pairs.set('sequence.screen.1', linkTo(quickScenario('value-iteration', { nodes: 2001 })).slice(1));
  await page.goto(`./#${pairs}`);
  await expect(page.getByRole('region', { name: 'Heavy scenario' })).toBeVisible();
  await page.goto(`./${frozen.link.slice(0, -40)}`);
  await expect(lab.alert).toContainText('cut short');
});

test('methods explain themselves, and the guide narrows them down', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  await lab.button('Method: Linear-quadratic regulator').click();
  await lab.button('About this method').first().click();
  const panel = page.getByRole('dialog', { name: 'Accelerated policy iteration' });
  await expect(panel).toContainText('It fails when');
  await expect(panel).toContainText('Falcone');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog', { name: 'Choose a method' })).toBeVisible();
  await page.keyboard.press('Escape');

  await lab.button('Methods').click();
  const guide = page.getByRole('region', { name: 'Which method?' });
  await expect(guide).toContainText('Start with Linear-quadratic regulator');
  await lab.button('A problem that I describe').click();
  await page.getByLabel('How does it end?').selectOption('fixed');
  await expect(guide).toContainText('Start with Pontryagin');
  await expect(page.getByRole('region', { name: 'Methods that do not fit' })).toContainText(
    'Value iteration',
  );
});

test('a link can ask for solve times', async ({ lab, page }) => {
  await lab.open(
    `${linkTo(quickScenario())}&page=check&timing.parameter=mu&timing.values=1+2&timing.also=policy-iteration+nodes%3D21`,
  );
  const card = page.getByRole('group', { name: 'Solve time' });
  await expect(card).toContainText('Measured now');
  await expect(card.locator('.scatterlayer .trace')).toHaveCount(2);
});
