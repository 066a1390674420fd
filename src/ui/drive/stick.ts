import { useEffect, useEffectEvent } from 'react';
import { confine } from '../../numerics/axis';
import type { Course } from '../../study/drive';

/** Across and up, each from −1 to 1. */
export type Stick = readonly [number, number];
export const CENTRE: Stick = [0, 0];

/** The middle of the pad is no push, unless that is an end of the range: the whole pad then spans the range. */
const middleOf = ({ min, max, rest }: Course['controls'][number]): number =>
  rest > min && rest < max ? rest : (min + max) / 2;

export const controlOf = ({ controls }: Pick<Course, 'controls'>, stick: Stick): number[] =>
  controls.map((axis, j) => {
    const middle = middleOf(axis);
    return middle + stick[j] * (stick[j] > 0 ? axis.max - middle : middle - axis.min);
  });

/** Where the stick stands when it is let go. */
export function restOf({ controls }: Pick<Course, 'controls'>): Stick {
  const [across = 0, up = 0] = controls.map((axis) => Math.sign(axis.rest - middleOf(axis)));
  return [across, up];
}

const KEYS: Record<string, [slot: number, direction: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowDown: [1, -1],
  ArrowUp: [1, 1],
};
/** A push with Shift, and one press of a key when the stick stays where it is put. */
const PUSH = { gentle: 0.3, notch: 0.1 };

interface Keys {
  controls: Course['controls'];
  rest: Stick;
  stays: boolean;
  move(change: (stick: Stick) => Stick, isPush: boolean): void;
}

/** Keys steer from anywhere on the page, except from fields, dialogs and handles that have their own use for them. */
export function useKeys({ controls, rest, stays, move }: Keys): void {
  const onKey = useEffectEvent((event: KeyboardEvent, held: Set<string>) => {
    const isDown = event.type === 'keydown';
    const slotOf = (code: string): number => KEYS[code][0];
    const steers = event.code in KEYS && slotOf(event.code) < controls.length;
    if (isDown && steers) {
      const isTaken = (event.target as Element).closest('input, select, textarea, dialog, [contenteditable]');
      if (isTaken || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      held.add(event.code);
    } else if (!held.delete(event.code) && !(event.key === 'Shift' && held.size > 0)) return;

    const each = (entry: (slot: number) => number): Stick => [entry(0), entry(1)];
    if (!stays) {
      const size = event.shiftKey ? PUSH.gentle : 1;
      const push = (slot: number): number =>
        Math.sign([...held].reduce((sum, code) => sum + (slotOf(code) === slot ? KEYS[code][1] : 0), 0));
      move(
        () => each((slot) => rest[slot] + (push(slot) && size * (push(slot) - rest[slot]))),
        isDown && !event.repeat,
      );
    } else if (isDown && steers) {
      const notch = (slot: number): number =>
        slot === slotOf(event.code) ? PUSH.notch * KEYS[event.code][1] : 0;
      move(
        (stick) =>
          each((slot) =>
            confine({ ...controls[slot], min: -1, max: 1 }, Number((stick[slot] + notch(slot)).toFixed(6))),
          ),
        !event.repeat,
      );
    }
  });
  const onLeave = useEffectEvent(() => stays || move(() => rest, false));

  useEffect(() => {
    const held = new Set<string>();
    const over = new AbortController();
    const options = { signal: over.signal };
    addEventListener('keydown', (event) => onKey(event, held), options);
    addEventListener('keyup', (event) => onKey(event, held), options);
    // The release of a key is not seen in another window.
    addEventListener(
      'blur',
      () => {
        held.clear();
        onLeave();
      },
      options,
    );
    return () => over.abort();
  }, []);
}
