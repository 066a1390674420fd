import { findMethod } from '../../methods/registry';
import type { Result } from '../state/result';

export const methodTitle = (id: string): string => findMethod(id)?.title ?? id;

/** Runs of one method are numbered. */
export function runTitle({ states }: Result, run: number): string {
  const { method } = states[run];
  const isRepeated = states.filter((state) => state.method === method).length > 1;
  return isRepeated ? `${methodTitle(method)} (${run + 1})` : methodTitle(method);
}
