import { type ReactElement, useEffect, useRef, useState } from 'react';
import { draw, type Drawing, purge } from './plotly';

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
      <div ref={element} className="plotly-view" />
      {failed === drawing && (
        <p className="plot-note">The plot could not be drawn. Try reloading the page.</p>
      )}
    </>
  );
}
