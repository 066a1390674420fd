/** The room as `&key=value` pairs of a link. */
import { type Control, CONTROLS, DEFAULT_ROOM, type Room } from './room';

const isControl = (name: string): name is Control => Object.hasOwn(CONTROLS, name);

/** A link that names no mode stays in `current`, so that an example or a lesson's step does not end a talk. */
export function readRoom(pairs: Record<string, string | undefined>, current = DEFAULT_ROOM): Room {
  const { mode, show, plots, full } = pairs;
  if (mode !== 'lab' && mode !== 'present' && mode !== 'embed') return { ...current, full };
  return {
    mode,
    controls: show?.split('_').filter(isControl) ?? DEFAULT_ROOM.controls,
    plots: plots ? plots.split('_') : [],
    full,
  };
}

export function writeRoom({ mode, controls, plots, full }: Room): Record<string, string> {
  return {
    ...(mode !== 'lab' && { mode }),
    ...(mode === 'embed' && { show: controls.join('_') || 'none' }),
    ...(mode === 'embed' && plots.length > 0 && { plots: plots.join('_') }),
    ...(full && { full }),
  };
}
