import { type ReactElement, useState } from 'react';
import type { Result } from '../state/result';
import { plainName } from '../widgets/format';
import { kick, switchNoise, undoKicks, useCanKick, useHasKicks, useHasNoise } from './kicks';

export function KickButtons({ result }: { result: Result }): ReactElement {
  const { states, field, startCount } = result.summary;
  const [chosen, choose] = useState(Infinity);
  // The last state is usually a velocity.
  const state = Math.min(chosen, states.length - 1);
  const name = plainName(field?.name ?? states[state].name);
  const hasNoise = useHasNoise();
  const disabled = !useCanKick(result);
  return (
    <div className="kicks" role="group" aria-label="Kick">
      Kick
      {states.length > 1 && (
        <select
          aria-label="State to kick"
          value={state}
          onChange={(event) => choose(Number(event.target.value))}
        >
          {states.map((axis, k) => (
            <option key={k} value={k}>
              {plainName(axis.name)}
            </option>
          ))}
        </select>
      )}
      <button aria-label={`Kick ${name} down`} disabled={disabled} onClick={() => kick(result, state, -1)}>
        −
      </button>
      <button aria-label={`Kick ${name} up`} disabled={disabled} onClick={() => kick(result, state, 1)}>
        +
      </button>
      {useHasKicks() && (
        <button aria-label="Undo kicks" onClick={undoKicks}>
          Undo
        </button>
      )}
      <button
        aria-pressed={hasNoise}
        title="Shake every run with the same noise"
        disabled={!hasNoise && (!result.complete || startCount === 0)}
        onClick={() => switchNoise(result, !hasNoise)}
      >
        Noise
      </button>
    </div>
  );
}
