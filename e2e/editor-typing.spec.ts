import { choose, enter, expectFormula, expectLinkToReopen, field, note, startBlank, type } from './editor';
import { expect, linkTo, test } from './lab';

const share = (actual: number, expected: number) => Math.abs(actual / expected - 1);

test('the Duffing oscillator, typed from blank', async ({ lab, page, browser }) => {
  await startBlank(lab, 'Differential equations');
  await enter(lab, 'name of state y', 'v');
  await expectFormula(lab, 'running cost', 'x^2 + v^2 + u^2');

  await type(lab, 'equation for v', "v' = -δ v + x - βx³ + u");
  await expect(page.locator('.underline mark')).toHaveText('δ');
  await note(lab).getByRole('button', { name: 'Make δ, β parameters' }).click();
  await expect(page.getByRole('slider', { name: 'β' })).toHaveValue('1');
  await type(lab, 'value of δ', '0,2');
  await expect(note(lab)).toContainText('The comma is read as a decimal point');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('slider', { name: 'δ' })).toHaveValue('0.2');
  await expect(lab.button('Method: Accelerated policy iteration')).toBeVisible();
  await lab.solved();

  // Pontryagin's boundary value problem on [0, 20], by SciPy's solve_bvp.
  const optimum = 1.96123;
  expect(share(await lab.number('cost'), optimum)).toBeLessThan(0.005);
  expect(share(await lab.number('value'), optimum)).toBeLessThan(0.05);
  await expectLinkToReopen(lab, browser, 'Duffing');
});

/** From (1, 0): full force left until a switch, then full force right until the disc of radius 0.2. */
function leastTime() {
  let best = Infinity;
  for (let first = 0.8; first < 1.1; first += 0.0005) {
    for (let second = 0; second < 1.2; second += 0.0005) {
      const [x, v] = [1 - first ** 2 / 2 - first * second + second ** 2 / 2, second - first];
      if (Math.hypot(x, v) <= 0.2) best = Math.min(best, first + second);
    }
  }
  return best;
}

test('the minimum-time double integrator, typed from blank', async ({ lab, page, browser }) => {
  await startBlank(lab, 'Differential equations');
  await choose(lab, 'Horizon', 'until a target');
  await lab.edit('target', 'x² + y² ≤ 0.2²');
  await lab.edit('running cost', '1');
  await expect(page.getByText(/comes nearest: it needs bounds on u/)).toBeVisible();
  await lab.edit('lower bound of u', '-1');
  await lab.edit('upper bound of u', '1');
  await lab.solved();
  expect(share(await lab.number('cost'), leastTime())).toBeLessThan(0.02);
  expect(share(await lab.number('value'), leastTime())).toBeLessThan(0.08);
  await expectLinkToReopen(lab, browser, 'Least time');
});

test('a reaction-diffusion equation, typed from blank', async ({ lab, page, browser }) => {
  await startBlank(lab, 'PDE on an interval');
  await lab.edit('running cost', 'integral(y^2) + 0.1u^2');
  await type(lab, 'equation for y', String.raw`y_t = 0.1 y_{xx} + 1.5y - y^3 + u\sin(\pi x)`);
  await expect(note(lab)).toContainText('Read as 0.1*y_xx + 1.5*y - y^3 + u*sin(pi*x)');
  await expect(note(lab).locator('.katex')).toBeVisible();
  await page.keyboard.press('Enter');
  await expect(lab.button('Method: POD and HJB')).toBeVisible();
  await lab.solved();

  // Pontryagin's boundary value problem for six sine modes, by SciPy's solve_bvp.
  expect(share(await lab.number('cost'), 0.239315)).toBeLessThan(0.005);
  await expectLinkToReopen(lab, browser, 'Allen–Cahn');
});

test('a PDE on a rectangle costs what its slowest mode predicts, and its field moves', async ({
  lab,
  page,
}) => {
  await startBlank(lab, 'PDE on a rectangle');
  await lab.edit('equation for y', '0.05*(y_x1x1 + y_x2x2) + u*sin(pi*x1)*sin(pi*x2)');
  await lab.solved();
  // With y = a sin(πx₁) sin(πx₂): a' = -ka + u at a cost of a²/4 + u².
  const k = 0.1 * Math.PI ** 2;
  expect(share(await lab.number('value'), Math.hypot(k, 0.5) - k)).toBeLessThan(0.01);
  await expect.poll(() => lab.colours('Stage')).toBeGreaterThan(20);
  const before = await lab.pixels('Stage');
  await lab.button('Play').click();
  await expect.poll(() => lab.pixels('Stage')).not.toBe(before);
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('in discrete time LQR and the grid find the golden ratio, and a chosen method stays', async ({
  lab,
  page,
}) => {
  await startBlank(lab, 'Differential equations');
  await lab.button('Remove state y').click();
  await choose(lab, 'Time', 'discrete time');
  await lab.edit('running cost', 'x^2 + u^2');
  await lab.edit('equation for x', 'x⁺ = x + u');
  await lab.solved();
  const golden = (1 + Math.sqrt(5)) / 2;
  expect(await lab.number('value')).toBeCloseTo(golden, 3);

  await lab.button('Method: Linear-quadratic regulator').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Value iteration/ })
    .click();
  await lab.solved();
  await expect(lab.verdict()).toContainText('Value iteration');
  expect(await lab.number('cost')).toBeCloseTo(golden, 2);
  await lab.button('Use Linear-quadratic regulator').click();
  await expect(lab.verdict()).toContainText('Linear-quadratic');
});

test('matrices are pasted, chosen and dropped, and the page says how it read them', async ({ lab, page }) => {
  await startBlank(lab, 'Linear system');
  await enter(lab, 'matrix A', 'np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])');
  await expect(page.getByText(/Read as NumPy, 3\s×\s3.*B \(3\s×\s1\)/)).toBeVisible();

  const chooser = page.waitForEvent('filechooser');
  await lab.button('Read matrix B from a file').click();
  const market = '%%MatrixMarket matrix coordinate real general\n3 1 1\n3 1 1\n';
  await (await chooser).setFiles({ name: 'b.mtx', mimeType: 'text/plain', buffer: Buffer.from(market) });
  await expect(page.getByText(/b\.mtx: Read as Matrix Market/)).toBeVisible();
  await lab.solved();
  expect(await lab.number('value')).toBeCloseTo(1 + Math.SQRT2, 3);

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['1,0,0\n0,0,0\n0,0,0\n'], 'q.csv'));
    return transfer;
  });
  await field(lab, 'matrix Q').dispatchEvent('drop', { dataTransfer });
  // The poles are then Butterworth's, and P₁₁ = 2.
  await expect.poll(() => lab.number('value')).toBeCloseTo(2, 3);

  await enter(lab, 'matrix A', '[1 2; 3]');
  await expect(field(lab, 'matrix A')).toHaveValue('[1 2; 3]');
  await expect(field(lab, 'matrix A')).toHaveAccessibleDescription(/Row 2/i);
});

test('a matrix that a link gives as text says how it was read, until it is changed', async ({
  lab,
  page,
}) => {
  const problem = {
    kind: 'linear',
    A: '0 1; 0 0',
    B: [[0], [1]],
    Q: 'eye(2)',
    R: [[1]],
    horizon: { kind: 'infinite' },
  };
  await lab.open(linkTo({ version: 1, problem, runs: [{ method: 'lqr' }], starts: [[1, 0]] }));
  await expect(page.getByText(/^A: Read as MATLAB.*end of a row/)).toBeVisible();
  await lab.edit('A, row 1, column 2', '2');
  await expect(page.getByText(/^A: Read as/)).toHaveCount(0);
  await expect(page.getByText(/^Q: Read as/)).toBeVisible();
});

test('what is wrong with the mathematics is said in the page', async ({ lab, page }) => {
  await startBlank(lab, 'Linear system');
  await enter(lab, 'matrix Q', '[1, 0.1+0.2; 0.3, 2]');
  await expect.poll(() => lab.number('value')).toBeCloseTo(1.7, 3);
  await enter(lab, 'matrix A', '[1 0; 0 -1]');
  await expect(lab.verdict()).toContainText('not stabilisable');
  await enter(lab, 'matrix R', '0');
  await expect(lab.verdict()).toContainText(/needs R.*positive definite/);
  await expect(page.getByText(/comes nearest: it needs R/)).toBeVisible();

  await startBlank(lab, 'Differential equations');
  await lab.edit('equation for x', 'sqrt(x)');
  await expect(lab.alert).toContainText(/Equation for x.*no real value at x = -.*sqrt\(x\)/);
  await enter(lab, 'equation for x', 'x + u');
  await expect(lab.alert).toHaveCount(0);
  await lab.edit('running cost', 'u^2');
  await lab.button('Remove state y').click();
  await expect.poll(() => lab.number('value')).toBeCloseTo(2, 3);
  await lab.edit('equation for x', 'x^2');
  await expect(lab.verdict()).toContainText('blows up near t = 1');

  await lab.edit('equation for x', 'u');
  await choose(lab, 'Horizon', 'until a target');
  await lab.edit('running cost', '1 + u^2');
  await lab.edit('target', '|x - 0.0123| <= 1e-5');
  await expect(lab.verdict()).toContainText('The target holds no node');
});
