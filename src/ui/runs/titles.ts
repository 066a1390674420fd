import { onModes } from '../../methods/reduction/recipe';
import { findMethod } from '../../methods/registry';
import type { Result } from '../state/result';

export const methodTitle = (id: string): string => findMethod(id)?.title ?? id;

/** Runs with one title are numbered. */
export function runTitle({ states, summary }: Result, run: number): string {
  const titles = states.map(({ method }, k) => {
    const reduction = summary.reductions?.[k];
    return reduction ? `${methodTitle(method)} ${onModes(reduction)}` : methodTitle(method);
  });
  const isRepeated = titles.filter((title) => title === titles[run]).length > 1;
  return isRepeated ? `${titles[run]} (${run + 1})` : titles[run];
}
