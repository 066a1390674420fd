/** The microscope's part of the view. Lists are numbers joined by `_`. */
import { changeSetting, changeView } from '../state/store';

export const POINT = 'microscope.point';
export const ITERATION = 'microscope.iteration';
export const CONTROL = 'microscope.control';

/** Nothing if any entry is no number. */
export function numbersIn(text: string | undefined): number[] | undefined {
  const numbers = text?.split(/[_,]/).map(Number);
  return text && numbers?.every(Number.isFinite) ? numbers : undefined;
}

const textOf = (numbers: readonly number[]): string => numbers.map((x) => Number(x.toPrecision(7))).join('_');

export const lookAt = (point: readonly number[]): void => changeSetting(POINT, textOf(point));
export const tryControl = (control: readonly number[] = []): void => changeSetting(CONTROL, textOf(control));

/** Opens the page on the start in view. */
export function openMicroscope(): void {
  lookAt([]);
  changeView({ page: 'microscope' });
}
