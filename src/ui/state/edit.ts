import type { FieldPath } from '../../scenario/input-error';
import { changeScenario } from './store';

type Branch = Record<string | number, unknown>;

export function valueAt(root: unknown, path: FieldPath): unknown {
  return path.reduce((node, key) => (node as Branch | undefined)?.[key], root);
}

/** A copy with one field replaced, or removed if `value` is undefined. All else keeps its identity. */
export function withValue<T>(root: T, path: FieldPath, value: unknown): T {
  if (path.length === 0) return value as T;
  const [key, ...rest] = path;
  const old = valueAt(root, [key]);
  const child = withValue(old, rest, value);
  if (child === old) return root;
  if (typeof key === 'number') {
    const list = [...((root as unknown[] | undefined) ?? [])];
    if (child === undefined) list.splice(key, 1);
    else list[key] = child;
    return list as T;
  }
  const copy: Branch = { ...root, [key]: child };
  if (child === undefined) delete copy[key];
  return copy as T;
}

export function setField(path: FieldPath, value: unknown): void {
  changeScenario((scenario) => withValue(scenario, path, value));
}

/** A plain decimal becomes a number. Anything else stays as typed, for the scenario's reader to judge. */
export function numberOrText(text: string): number | string {
  const isDecimal = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text);
  return isDecimal && Number.isFinite(Number(text)) ? Number(text) : text;
}

export const startsWithPath = (path: FieldPath, prefix: FieldPath): boolean =>
  prefix.every((key, k) => path[k] === key);
