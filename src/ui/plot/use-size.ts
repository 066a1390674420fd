import { type RefObject, useLayoutEffect, useRef, useState } from 'react';

export interface Size {
  width: number;
  height: number;
  /** The font size in pixels, by which margins and strokes scale. */
  em: number;
}

export function useSize(): [RefObject<HTMLDivElement | null>, Size | undefined] {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const box = element.current!;
    function measure(): void {
      const next = {
        width: box.clientWidth,
        height: box.clientHeight,
        em: parseFloat(getComputedStyle(box).fontSize),
      };
      if (next.width > 0) setSize((old) => (JSON.stringify(old) === JSON.stringify(next) ? old : next));
    }
    measure();
    const observer = new ResizeObserver(measure);
    observer.observe(box);
    return () => observer.disconnect();
  }, []);
  return [element, size];
}
