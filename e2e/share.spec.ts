import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { classic, expect, Lab, linkTo, quickScenario, test } from './lab';

const HOSTILE_TITLE = '"><img src=x onerror=alert(1)> $x$';

async function saved(lab: Lab, button: string) {
  const [download] = await Promise.all([lab.page.waitForEvent('download'), lab.button(button).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

async function drop(lab: Lab, name: string, bytes: Buffer) {
  const dataTransfer = await lab.page.evaluateHandle(
    ({ name, content }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(content)], name));
      return transfer;
    },
    { name, content: [...bytes] },
  );
  await lab.page.getByRole('main').dispatchEvent('drop', { dataTransfer });
}

test('the link, its QR code and its embed code lead to the same problem', async ({ lab, page, browser }) => {
  await lab.open(linkTo({ ...quickScenario(), title: HOSTILE_TITLE }));
  await lab.button('Share').click();
  const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
  const { default: readQr } = await import('jsqr');
  const { data, size } = await page
    .getByRole('img', { name: 'QR code of the link' })
    .evaluate(async (svg) => {
      const size = 3 * (svg as SVGSVGElement).viewBox.baseVal.width;
      const image = new Image();
      image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
      await image.decode();
      const context = new OffscreenCanvas(size, size).getContext('2d')!;
      context.drawImage(image, 0, 0, size, size);
      return { size, data: context.getImageData(0, 0, size, size).data.join() };
    });
  expect(readQr(Uint8ClampedArray.from(data.split(',')), size, size)?.data).toBe(link);

  const course = await browser.newPage();
  await course.setContent(await page.getByRole('textbox', { name: 'Embed code' }).inputValue());
  await expect(course.locator('iframe')).toHaveAttribute('title', HOSTILE_TITLE);
  await expect(course.locator('img')).toHaveCount(0);
  await expect(course.frameLocator('iframe').getByRole('status')).toHaveText(/^Solved/);
  await course.close();
});

test('a saved file opens again, chosen or dropped, and a bad one changes nothing', async ({ lab, page }) => {
  await lab.open('#example=double-integrator');
  await lab.button('Share').click();
  const file = await saved(lab, 'Save file');
  expect(file.name).toBe('double-integrator.json');
  const heat = Buffer.from(JSON.stringify(classic('heat')));
  await page
    .getByLabel('Scenario file')
    .setInputFiles({ name: 'heat.json', mimeType: 'text/plain', buffer: heat });
  await expect.poll(() => lab.number('value')).toBeCloseTo(1.089, 3);

  await drop(lab, 'bad.json', Buffer.from(file.bytes.toString().replace('"horizon"', '"horizn"')));
  await expect(lab.alert).toContainText(/bad\.json.*horizn.*horizon/s);
  expect(await lab.number('value')).toBeCloseTo(1.089, 3);

  await drop(lab, 'windows.json', Buffer.from(`\ufeff${file.bytes}`, 'utf16le'));
  await expect.poll(() => lab.number('value')).toBeCloseTo(1.732, 3);
  await expect(lab.alert).toHaveCount(0);
});

test('a heavy link asks before it runs', async ({ lab, page }) => {
  await page.goto(`./${linkTo(quickScenario('value-iteration', { nodes: 1001, controls: 32 }))}`);
  await expect(page.getByRole('region', { name: 'Heavy scenario' })).toContainText('minutes');
  await expect(lab.status).toHaveText(/^Paused.*iteration 0/);
  await lab.button('Run it').click();
  await expect(lab.status).toHaveText(/^Solving.*iteration [1-9]/);
  await expect(page.getByRole('region', { name: 'Heavy scenario' })).toHaveCount(0);
});

test('a slider drag rewrites the address less often than Safari allows', async ({ lab, page }) => {
  await lab.open(linkTo(quickScenario()));
  const rewrites = await page.getByRole('slider', { name: 'Timeline' }).evaluate(async (slider) => {
    const times: number[] = [];
    const replaceState = history.replaceState.bind(history);
    history.replaceState = (...args) => (times.push(performance.now()), replaceState(...args));
    const setValue = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value')!.set!;
    for (let move = 1; times.length < 4 && move < 2000; move++) {
      setValue.call(slider, (move % 100) / 10);
      slider.dispatchEvent(new Event('input', { bubbles: true }));
      await new Promise(requestAnimationFrame);
    }
    return times;
  });
  expect(rewrites).toHaveLength(4);
  for (let k = 1; k < 4; k++) expect(rewrites[k] - rewrites[k - 1]).toBeGreaterThan(30_000 / 100);
});

test('plots, tables, equations and the controller can be taken home', async ({ lab, page }) => {
  await lab.open(linkTo({ ...quickScenario(), title: HOSTILE_TITLE }));
  await expect(lab.figure('Value function').locator('.xtick').first()).toBeAttached();
  await lab.button('Export').click();

  const svg = (await saved(lab, 'Value function as SVG')).bytes.toString();
  const parts = await page.evaluate((text) => {
    const drawing = new DOMParser().parseFromString(text, 'image/svg+xml');
    return ['parsererror', 'image', 'linearGradient', '.xtick'].map(
      (part) => drawing.querySelectorAll(part).length,
    );
  }, svg);
  expect(parts.slice(0, 3)).toEqual([0, 1, 1]);
  expect(parts[3]).toBeGreaterThan(2);
  expect(svg).toMatch(/<path d="M[^"]{500,}"[^>]*stroke="#d55e00"/);
  const png = (await saved(lab, 'Value function as PNG')).bytes;
  expect(png.subarray(1, 4).toString()).toBe('PNG');
  expect(png.readUInt32BE(16)).toBeGreaterThan(800);

  const rowsOf = async (button: string) =>
    (await saved(lab, button)).bytes
      .toString()
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
  const values = await rowsOf('V and u as CSV');
  expect(values).toHaveLength(1 + 41 * 41);
  const atStart = values.find(([x, y]) => Number(x) === 1 && Number(y) === 1)!;
  expect(Number(atStart[2])).toBeCloseTo(await lab.number('value'), 2);
  const trajectory = await rowsOf('Trajectory as CSV');
  expect(Number(trajectory.at(-1)!.at(-1))).toBeCloseTo(await lab.number('cost'), 2);
  expect((await saved(lab, 'Equations as LaTeX')).bytes.toString()).toContain('\\mu');

  const python = await saved(lab, 'Controller as Python');
  expect(python.name).toMatch(/^\w+\.py$/);
  const program = `${python.bytes}\nprint(controller([1.0, 1.0], 0.0)[0])`;
  expect(Number(execFileSync('python3', ['-'], { input: program }))).toBeCloseTo(Number(atStart[3]), 6);
});
