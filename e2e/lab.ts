/** The page as a user finds it: by roles and names. */
import { readFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { test as base, expect, type Locator, type Page } from '@playwright/test';

export { expect };

export const FIGURES = ['Value function', 'Control', 'Closed-loop trajectory'];

export const classic = (id: string) =>
  JSON.parse(readFileSync(new URL(`../src/catalog/examples/classics/${id}.json`, import.meta.url), 'utf8'));

export const linkTo = (scenario: unknown) =>
  `#s=${deflateRawSync(JSON.stringify(scenario)).toString('base64url')}`;

/** Van der Pol on a coarse grid, for tests that are not about accuracy. */
export function quickScenario(method = 'accelerated-policy-iteration', options: object = { nodes: 41 }) {
  return { ...classic('van-der-pol'), runs: [{ method, options }] };
}

export class Lab {
  readonly status: Locator;
  readonly alert: Locator;

  constructor(readonly page: Page) {
    this.status = page.getByRole('status');
    this.alert = page.getByRole('alert');
  }

  async open(fragment = '') {
    await this.page.goto(`./${fragment}`);
    await this.solved();
  }

  solved = () => expect(this.status).toHaveText(/^Solved/);
  figure = (name: string) => this.page.getByRole('figure', { name });
  button = (name: string) => this.page.getByRole('button', { name, exact: true });
  verdict = (run = 0) => this.page.getByRole('region', { name: 'Verdict' }).getByRole('listitem').nth(run);

  async number(figure: 'value' | 'cost', run = 0) {
    return Number((await this.verdict(run).locator(`[data-figure=${figure}]`).innerText()).replace('−', '-'));
  }

  async edit(label: string, text: string) {
    const field = this.page.getByRole('textbox', { name: label, exact: true });
    if (!(await field.isVisible())) await this.page.getByRole('button', { name: `Edit ${label}:` }).click();
    await field.fill(text);
    await field.press('Enter');
  }

  /** The scenario in the address bar. */
  linked() {
    const payload = new URLSearchParams(new URL(this.page.url()).hash.slice(1)).get('s');
    return payload ? JSON.parse(inflateRawSync(Buffer.from(payload, 'base64url')).toString()) : undefined;
  }

  /** Everything painted on a figure's canvases. */
  pixels = (name: string) =>
    this.figure(name)
      .locator('canvas')
      .evaluateAll((canvases) => canvases.map((canvas) => (canvas as HTMLCanvasElement).toDataURL()).join());

  /** How many colours a figure's lowest canvas has. */
  colours = (name: string) =>
    this.figure(name)
      .locator('canvas')
      .first()
      .evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
        return new Set(new Uint32Array(data.buffer)).size;
      });
}

/** Any uncaught error on the page, or breach of its content security policy, fails the test. */
export const test = base.extend<{ lab: Lab }>({
  lab: async ({ page }, provide) => {
    const errors: string[] = [];
    page.on('pageerror', ({ message }) => errors.push(message));
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI }) =>
        reportError(new Error(`${violatedDirective} forbids ${blockedURI}`)),
      ),
    );
    await provide(new Lab(page));
    expect(errors).toEqual([]);
  },
});
