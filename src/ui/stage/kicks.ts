/** Kicks and noise given during playback. They live in the view, and the solver's worker flies them. */
import type { Kick } from '../../study/stress/request';
import { coalesce } from '../solver/coalesce';
import { client } from '../solver/connection';
import type { Result } from '../state/result';
import { changeSetting, useLab } from '../state/store';
import { within } from '../state/view';
import { roundWithin } from '../widgets/format';

const KEY = 'play.kicks';
const NOISE_KEY = 'play.noise';
/** Of a state's range, or of the largest value in the start. */
const SIZE = { ofBox: 0.15, ofStart: 0.5 };
const NOISE = { ofBox: 0.025, ofStart: 0.05 };

/** Whatever a link holds is passed on, and checked in the worker. */
function readKicks(text: string | undefined): Kick[] {
  try {
    const kicks: unknown = JSON.parse(text ?? '[]');
    return Array.isArray(kicks) ? kicks : [];
  } catch {
    return [];
  }
}

export const useHasKicks = (): boolean => useLab(({ view }) => KEY in view.settings);
export const useHasNoise = (): boolean => useLab(({ view }) => NOISE_KEY in view.settings);
/** The flight in view meets something that the problem does not state. */
export const useIsKicked = (): boolean =>
  useLab(({ view }) => KEY in view.settings || NOISE_KEY in view.settings);
export const undoKicks = (): void => changeSetting(KEY, '');

const short = (value: number): number => Number(value.toPrecision(3));

function sizeOfStart({ summary: { startCount }, flights }: Result): number {
  const flight = flights.find((own) => own.length > 0)?.[within(useLab.getState().view.start, startCount)];
  const start = flight?.states.subarray(0, flight.finalState.length) ?? [];
  return Array.from(start).reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1;
}

export function switchNoise(result: Result, on: boolean): void {
  const { field, states } = result.summary;
  const span = field ? Infinity : Math.min(...states.map(({ min, max }) => max - min));
  const level = Number.isFinite(span) ? NOISE.ofBox * span : NOISE.ofStart * sizeOfStart(result);
  changeSetting(NOISE_KEY, on ? String(Number(level.toPrecision(2))) : '');
}

/** A bump on the field, as a formula of position. */
function bumpAt({ summary: { field } }: Result, place: number[], height: number): string {
  const distances = field!.space.map(({ name, nodes }, axis) => {
    const width = nodes[nodes.length - 1] - nodes[0];
    return `((${name} - (${roundWithin(place[axis], width)}))/${short(width / 8)})^2`;
  });
  return `${short(height)}*exp(-(${distances.join(' + ')}))`;
}

function pushOf(result: Result, state: number, sign: number): Kick['by'] {
  const { field, states } = result.summary;
  const size = SIZE.ofStart * sizeOfStart(result);
  if (field) {
    const middle = field.space.map(({ nodes }) => (nodes[0] + nodes[nodes.length - 1]) / 2);
    return bumpAt(result, middle, sign * size);
  }
  const span = states[state].max - states[state].min;
  return states.map((_, k) =>
    k === state ? short(sign * (Number.isFinite(span) ? SIZE.ofBox * span : size)) : 0,
  );
}

/** Kicks after the present time are forgotten, like the future of an undone edit. */
function kickBy(result: Result, by: Kick['by']): void {
  const { view } = useLab.getState();
  const time = result.summary.discrete ? Math.floor(view.time) : Number(view.time.toPrecision(4));
  const earlier = readKicks(view.settings[KEY]).filter((old) => old?.time <= time);
  changeSetting(KEY, JSON.stringify([...earlier, { time, by }]));
}

export const kick = (result: Result, state: number, sign: number): void =>
  kickBy(result, pushOf(result, state, sign));

/** A kick at a place of the field. Without a `height` it is as large as the buttons'. */
export function poke(result: Result, place: number[], sign: number, height?: number): void {
  kickBy(result, bumpAt(result, place, sign * (height ?? SIZE.ofStart * sizeOfStart(result))));
}

export function useCanKick({ complete, summary: { duration, horizon, startCount } }: Result): boolean {
  const isOver = useLab(({ view }) => view.time >= 0.999 * Math.min(duration, horizon.time));
  return complete && !isOver && startCount > 0;
}

const flyKicked = coalesce(async () => {
  const { result, view } = useLab.getState();
  const [text, level] = [view.settings[KEY], view.settings[NOISE_KEY]];
  if (!result?.complete || !(text || level)) return useLab.setState({ kicked: undefined });
  const start = within(view.start, result.summary.startCount);
  const noise = level ? Number(level) : undefined;
  const flights = await client.call((session) =>
    session.flyKicked(result.job.id, start, readKicks(text), noise),
  );
  useLab.setState({ kicked: flights && { job: result.job, start, flights } });
});

export function connectKicks(): void {
  useLab.subscribe(({ view, result }, before) => {
    const [text, old] = [view, before.view].map(({ settings }) =>
      [KEY, NOISE_KEY].map((key) => settings[key] ?? '').join(''),
    );
    const isNew =
      view.start !== before.view.start ||
      result?.job !== before.result?.job ||
      result?.complete !== before.result?.complete;
    if (text !== old || (text && isNew)) flyKicked();
  });
}
