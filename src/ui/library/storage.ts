/** The browser's storage, with its failures in plain words. */
import type { Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { checkScenario } from '../../scenario/schema';

export const FORMAT = 1;

export class StorageFailure extends Error {}

/** Even naming `localStorage` throws where it is blocked, so that too belongs inside `work`. */
export function withStorage<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const isFull = /quota/i.test((error as Error).name);
    throw new StorageFailure(
      isFull ? 'This browser’s storage is full.' : 'This browser’s storage is blocked for this page.',
    );
  }
}

/** A stored `{ format, scenario, … }`. Throws `InputError` if it cannot be opened. */
export function readRecord(text: string): { scenario: Scenario } & Record<string, unknown> {
  let record;
  try {
    record = JSON.parse(text);
  } catch {
    throw InputError.at([], 'It is damaged: its text is cut short or changed.');
  }
  if (record?.format > FORMAT || record?.scenario?.version > 1)
    throw InputError.at([], 'It was saved by a newer version of Bellman Lab.');
  if (record?.format !== FORMAT) throw InputError.at([], 'It is damaged: it names no known format.');
  try {
    return { ...record, scenario: checkScenario(record.scenario) };
  } catch (error) {
    throw InputError.at([], `It is damaged: ${(error as Error).message.split('\n')[0]}`);
  }
}
