import { expect, linkTo, test } from './lab';

const FLOCK = {
  version: 1,
  problem: {
    kind: 'ode',
    states: ['y', 'v'].map((name) => ({ name, count: 'N', min: -1, max: 1 })),
    controls: [{ name: 'u', count: 'N' }],
    parameters: { N: { value: 10, min: 2, max: 50 } },
    dynamics: ['v[i]', 'sum(j, v[j] - v[i])/N + u[i]'],
    runningCost: 'sum(j, y[j]^2 + v[j]^2 + u[j]^2)/N',
    horizon: { kind: 'infinite' },
  },
  runs: [{ method: 'lqr' }],
  starts: [['i/(2*N)', 0.25]],
};

test('a slider grows a flock to 40 states, whose slices follow the state on any axes', async ({
  lab,
  page,
}) => {
  await lab.open(linkTo(FLOCK));
  const agents = lab.figure('Stage').locator('[data-scene=flock] .body');
  await expect(agents).toHaveCount(10);
  await page.getByRole('slider', { name: 'N', exact: true }).fill('20');
  await expect(agents).toHaveCount(20);

  const slice = page.getByRole('group', { name: 'Slice' });
  await slice.getByRole('combobox', { name: 'Across' }).selectOption({ index: 16 });
  await slice.getByRole('combobox', { name: 'Up' }).selectOption({ index: 36 });
  await slice.getByRole('combobox', { name: 'Held axis' }).selectOption('19');
  const held = slice.getByRole('slider', { name: 'Slice at y20' });
  await expect(held).toHaveValue('0.5');
  await slice.getByRole('checkbox', { name: 'Follow the state' }).check();
  await page.getByRole('slider', { name: 'Timeline' }).press('End');
  await expect(held).toHaveValue('0');
});
