import type { MouseEvent, ReactElement } from 'react';
import { toDataX, toDataY, useFrame } from '../plot/frame';
import { useShows } from '../room/room';
import type { Result } from '../state/result';
import { poke, useCanKick } from './kicks';

interface Props {
  result: Result;
  /** The profile on show. Without it the plot is a map of a field in two dimensions. */
  heightAt?(x: number): number;
}

/** A click kicks the field where it lands. The Kick buttons do the same from the keyboard, in the middle. */
export function Poking({ result, heightAt }: Props): ReactElement | null {
  const frame = useFrame();
  const isOffered = useShows('timeline');
  if (!useCanKick(result) || !isOffered) return null;

  function pokeAt({ clientX, clientY, currentTarget, shiftKey }: MouseEvent): void {
    const { left, top } = currentTarget.getBoundingClientRect();
    const [x, y] = [toDataX(frame, clientX - left), toDataY(frame, clientY - top)];
    if (heightAt) poke(result, [x], 1, y - heightAt(x));
    else poke(result, [x, y], shiftKey ? -1 : 1);
  }
  const title = heightAt
    ? 'Click to poke the field to this height'
    : 'Click to poke the field up, with Shift down';
  return <div className="surface-for-pointer poking" title={title} onClick={pokeAt} />;
}
