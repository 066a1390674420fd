import { type RefObject, useEffect, useRef } from 'react';
import { isSolving } from '../solver/commands';
import { useLab } from '../state/store';

/**
 * Holds an element's height while a start is dragged or a changed problem is solved. Warnings come and go then,
 * and would move the plots under the pointer.
 */
export function useSteadyHeight(): RefObject<HTMLDivElement | null> {
  const element = useRef<HTMLDivElement>(null);
  useEffect(
    () =>
      useLab.subscribe((state, before) => {
        const box = element.current;
        if (!box) return;
        const isSameLineage = state.lineage === before.lineage && state.result?.job.lineage === state.lineage;
        const isBusy =
          state.drag !== undefined || (isSolving(state) && (state.pending || box.style.height !== ''));
        if (!isBusy || !isSameLineage) box.style.height = '';
        else box.style.height ||= `${box.getBoundingClientRect().height}px`;
      }),
    [],
  );
  return element;
}
