/** Named problems in `localStorage`. Each has its own key, so two tabs never write over each other's. */
import type { Scenario } from '../../scenario/document';
import { attempt } from '../editor/reading';
import { FORMAT, readRecord, withStorage } from './storage';

const PREFIX = 'bellman-lab.problem.';

/** Has a `scenario`, or else a `fault`. A faulty entry stays in storage until the user deletes it. */
export interface Saved {
  name: string;
  text: string;
  savedAt?: Date;
  scenario?: Scenario;
  fault?: string;
}

function readSaved(name: string, text: string): Saved {
  const { value, issue } = attempt(() => readRecord(text));
  if (issue) return { name, text, fault: issue.message };
  const savedAt = new Date(String(value.savedAt));
  return { name, text, scenario: value.scenario, savedAt: Number.isNaN(+savedAt) ? undefined : savedAt };
}

/** Newest first. Like the functions below, it throws `StorageFailure`. */
export function listSaved(): Saved[] {
  const entries = withStorage(() =>
    Array.from({ length: localStorage.length }, (_, k) => localStorage.key(k) ?? '')
      .filter((key) => key.startsWith(PREFIX))
      .map((key) => [key.slice(PREFIX.length), localStorage.getItem(key) ?? '']),
  );
  return entries
    .map(([name, text]) => readSaved(name, text))
    .toSorted((a, b) => +(b.savedAt ?? 0) - +(a.savedAt ?? 0) || a.name.localeCompare(b.name));
}

export const isSaved = (name: string): boolean =>
  withStorage(() => localStorage.getItem(PREFIX + name) !== null);

export function save(name: string, scenario: Scenario): void {
  const text = JSON.stringify({ format: FORMAT, savedAt: new Date().toISOString(), scenario });
  withStorage(() => localStorage.setItem(PREFIX + name, text));
}

export function deleteSaved(name: string): void {
  withStorage(() => localStorage.removeItem(PREFIX + name));
}
