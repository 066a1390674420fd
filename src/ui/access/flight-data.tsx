import { column } from '../plot/samples';
import { runTitle } from '../runs/titles';
import type { Result } from '../state/result';
import { useChosenFlights } from '../state/selectors';
import { plainName } from '../widgets/format';
import { usePlotData } from './plot-data';

const MOST_STATES = 12;

/** Gives a card that shows the closed loop without axes, as a scene does, the states behind it. */
export function FlightData({ result }: { result: Result }): null {
  const flights = useChosenFlights(result);
  const states = result.summary.field ? [] : result.summary.states.slice(0, MOST_STATES);
  usePlotData(
    () =>
      flights.flatMap(({ run, flight }) =>
        states.map(({ name }, k) => ({
          name: `${runTitle(result, run)}, ${plainName(name)}`,
          across: 't',
          up: plainName(name),
          x: flight.times,
          y: column(flight.times, flight.states, k),
        })),
      ),
    'flown',
  );
  return null;
}
