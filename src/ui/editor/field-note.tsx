import { type ReactElement, type ReactNode, useLayoutEffect, useRef } from 'react';

/** Floats above the field that it stands in, so that nothing moves under the pointer when it comes and goes. */
export function FieldNote({ id, children }: { id: string; children: ReactNode }): ReactElement {
  const element = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    const note = element.current!;
    const roof = note.closest('.sidebar')?.querySelector('.toolbar')?.getBoundingClientRect().bottom ?? 0;
    note.classList.remove('below');
    note.classList.toggle('below', note.getBoundingClientRect().top < Math.max(0, roof));
  });
  return (
    <span ref={element} id={id} className="field-note" data-testid="field-note">
      {children}
    </span>
  );
}
