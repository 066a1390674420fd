import type { ReactElement } from 'react';
import { netRegret } from '../../study/drive-mistakes';
import type { Outcome } from '../../study/results';
import { changeView } from '../state/store';
import { formatNumber, formatResult } from '../widgets/format';
import { Tex } from '../widgets/tex';
import type { Race } from './charts';

const ENDINGS: Record<Outcome, string> = {
  horizon: 'Time is up.',
  settled: 'Time is up.',
  truncated: 'Time is up before the run is complete.',
  target: 'You reached the target.',
  exit: 'You met an edge that ends the run, and paid its cost.',
  diverged: 'Your run blew up, or left the domain of a formula.',
  infeasible: 'You broke a constraint.',
};

/** A ghost's regret above this share of V at the start deserves a warning. */
const POOR_JUDGE = 0.25;

function listed(u: Float64Array): string {
  const text = Array.from(u, (entry) => formatNumber(entry, 2)).join(', ');
  return u.length > 1 ? `(${text})` : text;
}

/** Totals of runs that were cut off leave out what is still to pay, and regret does not. */
export function verdictOf({ course: { ghost }, rows }: Race, maximize: boolean): string {
  const last = rows.at(-1)!;
  const totals = `You ${maximize ? 'earned' : 'paid'} ${formatResult(last.cost)}, the ghost ${formatResult(ghost.cost)}.`;
  const lead = (maximize ? 1 : -1) * (last.cost - ghost.cost);
  if (!(lead > 1e-4 * Math.abs(last.cost))) return `${ENDINGS[last.outcome!]} ${totals}`;
  const isOpen = last.outcome === 'truncated' && !(netRegret(last) < 0);
  return `${ENDINGS[last.outcome!]} ${totals} ${isOpen ? 'But that leaves out what is still to come.' : 'You beat the controller!'}`;
}

/** The worst moments, and what regret means. */
export function Debrief({
  race,
  canReview,
  maximize,
}: {
  race: Race;
  canReview: boolean;
  maximize: boolean;
}): ReactElement {
  const { rows, mistakes, time, course } = race;
  const last = rows.at(-1)!;
  const toGo = '\\text{so far} + e^{-\\lambda t}\\, V(x(t))';
  return (
    <section className="panel debrief" aria-label="Worst moments">
      <h2>Worst moments</h2>
      {mistakes.length === 0 && (
        <p className="remark">{Number.isNaN(course.value) ? 'Unknown without V.' : 'None so far.'}</p>
      )}
      <ol>
        {mistakes.map(({ row, loss }, k) => (
          <li key={k}>
            <button disabled={!canReview} onClick={() => changeView({ time: rows[row].time })}>
              <b className="flag">{k + 1}</b> t = {formatNumber(rows[row - 1].time, 3)}
            </button>{' '}
            lost {formatNumber(loss, 3)}: you chose {listed(rows[row].control)} where the controller would
            choose {listed(rows[row].advice)}.
          </li>
        ))}
      </ol>
      <label className="setting">
        Look back
        <input
          type="range"
          disabled={!canReview}
          min={0}
          max={last.time}
          step={course.tick}
          value={time}
          onChange={(event) => changeView({ time: event.target.valueAsNumber })}
        />
      </label>
      {!Number.isNaN(course.value) && (
        <>
          <p className="remark">
            Regret is{' '}
            <Tex tex={maximize ? `V(x_0) - (\\text{reward }${toGo})` : `\\text{cost }${toGo} - V(x_0)`} />.
            With the exact V it stays 0 under the best control, and rises at each mistake. This V is computed,
            so even the ghost has a regret, now {formatNumber(last.ghostRegret, 2)}, which is taken off yours.
            Along another path V’s error differs: a small dip or rise is no fault of yours.
          </p>
          {!(Math.abs(last.ghostRegret) <= POOR_JUDGE * Math.abs(course.value)) && (
            <p className="remark bad">
              The ghost’s own regret is large or unknown, so this V is a poor judge. Try more nodes, or
              another method.
            </p>
          )}
          {rows.some(({ regret }) => Number.isNaN(regret)) && (
            <p className="remark bad">You left the box, where V is not known, so the regret has a gap.</p>
          )}
        </>
      )}
    </section>
  );
}
