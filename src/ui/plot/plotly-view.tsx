import { type KeyboardEvent, type ReactElement, useEffect, useRef, useState } from 'react';
import { draw, type Drawing, purge, turn } from './plotly';

/** In radians. */
const TURNS: Record<string, [sideways: number, upward: number]> = {
  ArrowLeft: [0.2, 0],
  ArrowRight: [-0.2, 0],
  ArrowUp: [0, -0.15],
  ArrowDown: [0, 0.15],
};

function turnByKey(event: KeyboardEvent<HTMLElement>): void {
  if (!TURNS[event.key]) return;
  event.preventDefault();
  void turn(event.currentTarget, ...TURNS[event.key]);
}

const TURNABLE = {
  tabIndex: 0,
  role: 'application',
  'aria-label': 'Surface. Turn it with the arrow keys.',
  onKeyDown: turnByKey,
};

export function PlotlyView({ drawing }: { drawing: Drawing }): ReactElement {
  const element = useRef<HTMLDivElement>(null);
  const [failed, setFailed] = useState<Drawing>();
  useEffect(() => draw(element.current!, drawing, () => setFailed(drawing)), [drawing]);
  useEffect(() => {
    const mounted = element.current!;
    return () => purge(mounted);
  }, []);
  return (
    <>
      <div
        ref={element}
        className="plotly-view"
        {...(drawing.layout.scene ? TURNABLE : { 'aria-hidden': true })}
      />
      {failed === drawing && (
        <p className="plot-note">The plot could not be drawn. Try reloading the page.</p>
      )}
    </>
  );
}
