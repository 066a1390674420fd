/** Runs the rows of a comparison on the pool. */
import { useEffect, useMemo, useSyncExternalStore } from 'react';
import type { Candidate, ComparisonPlan } from '../../study/compare/candidates';
import { bestGuide } from '../../study/compare/guide';
import type { Row } from '../../study/compare/row';
import { type Task, type TaskState, watchTask } from '../tasks/use-task';

export interface Entry {
  candidate: Candidate;
  task: Task<Row>;
}

/** Milliseconds for which an open-loop method waits for slow feedbacks, one of which might guide it better. */
const GUIDE_PATIENCE = 4000;

class Comparison {
  entries: Entry[];
  private readonly maximize: boolean;
  private readonly stoppers = new Map<number, AbortController>();
  private readonly listeners = new Set<() => void>();

  constructor({ candidates, maximize }: ComparisonPlan) {
    this.maximize = maximize;
    this.entries = candidates.map((candidate) => this.entryOf(candidate, { status: 'waiting' }));
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Runs what is unfinished, quickest first. Returns what suspends it again. */
  resume(): () => void {
    const due = this.entries
      .filter(({ task }) => task.status === 'waiting' || task.status === 'running')
      .map(({ candidate }) => candidate)
      .toSorted((a, b) => a.seconds - b.seconds);
    const feedbacks = Promise.all(due.filter(({ openLoop }) => !openLoop).map((one) => this.run(one)));
    const guided = Promise.race([feedbacks, new Promise((resolve) => setTimeout(resolve, GUIDE_PATIENCE))]);
    for (const candidate of due.filter(({ openLoop }) => openLoop)) void this.run(candidate, guided);
    return () => {
      const stoppers = [...this.stoppers.values()];
      this.stoppers.clear();
      for (const stopper of stoppers) stopper.abort();
    };
  }

  private async run(candidate: Candidate, after?: Promise<unknown>): Promise<void> {
    const stopper = new AbortController();
    this.stoppers.set(candidate.run, stopper);
    const update = (state: TaskState<Row>): void => {
      if (this.stoppers.get(candidate.run) !== stopper) return;
      this.entries = this.entries.with(candidate.run, this.entryOf(candidate, state));
      for (const listener of this.listeners) listener();
    };
    update({ status: 'waiting' });
    stopper.signal.addEventListener('abort', () => update({ status: 'cancelled' }));
    await after;
    const { openLoop, scenario } = candidate;
    const guide = openLoop
      ? bestGuide(
          this.entries.flatMap(({ task }) => task.result ?? []),
          this.maximize,
        )
      : undefined;
    const options = { signal: stopper.signal, affinity: JSON.stringify(scenario), urgent: openLoop };
    await watchTask('compareRow', { candidate, guide }, options, update);
  }

  private entryOf(candidate: Candidate, state: TaskState<Row>): Entry {
    const cancel = (): void => this.stoppers.get(candidate.run)?.abort();
    return { candidate, task: { ...state, cancel, retry: () => void this.run(candidate) } };
  }
}

/** A comparison lives as long as its plan, so finished rows outlast a visit to another page. */
const comparisons = new WeakMap<ComparisonPlan, Comparison>();

export function useComparison(plan: ComparisonPlan): Entry[] {
  const comparison = useMemo(() => {
    if (!comparisons.has(plan)) comparisons.set(plan, new Comparison(plan));
    return comparisons.get(plan)!;
  }, [plan]);
  useEffect(() => comparison.resume(), [comparison]);
  return useSyncExternalStore(comparison.subscribe, () => comparison.entries);
}
