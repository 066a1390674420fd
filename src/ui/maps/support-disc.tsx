import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { Slice } from '../../study/results';
import { toDataX, toDataY, toPixelX, toPixelY, useFrame } from '../plot/frame';

const MOST_DOTS = 300;

/** The region whose nodes are averaged into V under the pointer, with those nodes. */
export function SupportDisc({ reach, nodes: [xs, ys] }: NonNullable<Slice['support']>): ReactElement {
  const frame = useFrame();
  const drawing = useRef<SVGSVGElement>(null);
  const [pointer, setPointer] = useState<[number, number]>();
  // The handles above need the pointer too, so it is watched on the plot and not caught here.
  useEffect(() => {
    const area = drawing.current!.closest<HTMLElement>('.plot-area')!;
    const listening = new AbortController();
    const follow = ({ clientX, clientY }: PointerEvent): void => {
      const { left, top } = area.getBoundingClientRect();
      setPointer([clientX - left, clientY - top]);
    };
    area.addEventListener('pointermove', follow, { signal: listening.signal });
    area.addEventListener('pointerleave', () => setPointer(undefined), { signal: listening.signal });
    return () => listening.abort();
  }, []);

  function disc([left, top]: [number, number]): ReactElement {
    const [x, y] = [toDataX(frame, left), toDataY(frame, top)];
    const near = [...xs.keys()].filter((i) => Math.hypot((xs[i] - x) / reach[0], (ys[i] - y) / reach[1]) < 1);
    const stride = Math.ceil(near.length / MOST_DOTS);
    return (
      <>
        <ellipse
          cx={left}
          cy={top}
          rx={toPixelX(frame, x + reach[0]) - left}
          ry={top - toPixelY(frame, y + reach[1])}
        />
        {near
          .filter((_, k) => k % stride === 0)
          .map((i) => (
            <circle key={i} cx={toPixelX(frame, xs[i])} cy={toPixelY(frame, ys[i])} r={0.12 * frame.em} />
          ))}
      </>
    );
  }
  return (
    <svg ref={drawing} className="support-disc" aria-hidden="true">
      {pointer && disc(pointer)}
    </svg>
  );
}
