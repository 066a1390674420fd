/** The editor as a user finds it. */
import type { Browser } from '@playwright/test';
import { expect, Lab } from './lab';

export const field = (lab: Lab, name: string) => lab.page.getByRole('textbox', { name, exact: true });
export const note = (lab: Lab) => lab.page.getByTestId('field-note');

export async function startBlank(lab: Lab, kind: string) {
  await lab.page.goto('./#example=double-integrator');
  await lab.button('New problem').click();
  await lab.page.getByRole('button', { name: new RegExp(`^${kind}`) }).click();
  await expect(field(lab, 'Title')).toHaveValue('My problem');
}

/** Types over a formula, and does not confirm it. */
export async function type(lab: Lab, label: string, text: string) {
  await lab.page.getByRole('button', { name: `Edit ${label}:` }).click();
  await expect(field(lab, label)).toBeFocused();
  await lab.page.keyboard.type(text);
}

export async function enter(lab: Lab, name: string, text: string) {
  await field(lab, name).fill(text);
  await lab.page.keyboard.press('Enter');
}

export const choose = (lab: Lab, name: string, label: string) =>
  lab.page.getByRole('combobox', { name, exact: true }).selectOption({ label });

export const expectFormula = (lab: Lab, label: string, text: string) =>
  expect(lab.button(`Edit ${label}: ${text}`)).toBeVisible();

/** A browser that has never seen the problem gets the same figures from its link. */
export async function expectLinkToReopen(lab: Lab, browser: Browser, title: string) {
  await enter(lab, 'Title', title);
  await expect.poll(() => lab.linked()?.title).toBe(title);
  await lab.solved();
  const context = await browser.newContext();
  const other = new Lab(await context.newPage());
  await other.page.goto(lab.page.url());
  await other.solved();
  await expect(other.page.getByRole('heading', { name: title })).toBeVisible();
  for (const figure of ['value', 'cost'] as const)
    expect(await other.number(figure)).toBeCloseTo(await lab.number(figure), 2);
  await context.close();
}
