import type { ReactElement } from 'react';
import { setPaused } from '../solver/commands';
import { isCurrent, useLab } from '../state/store';
import { useCaution } from './caution';

export function HeavyQuestion(): ReactElement | null {
  const lineage = useCaution((caution) => caution.lineage);
  const reason = useLab((state) =>
    state.lineage === lineage && state.solver === 'paused' && isCurrent(state)
      ? state.result?.summary.heavy
      : undefined,
  );
  if (!reason) return null;
  return (
    <section className="question" aria-label="Heavy scenario" aria-live="polite">
      <p>
        <strong>This scenario is heavy, so it has not started.</strong> {reason} You can run it as it is, or
        first make it smaller under Options.
      </p>
      <button className="primary" onClick={() => setPaused(false)}>
        Run it
      </button>
    </section>
  );
}
