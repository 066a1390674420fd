import katex from 'katex';
import 'katex/dist/katex.min.css';
import { type ReactElement, useLayoutEffect, useRef } from 'react';

/** `tex` is ours, or comes from a parsed formula: a user's raw text never goes here. */
export function Tex({ tex }: { tex: string }): ReactElement {
  const element = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    katex.render(tex, element.current!, { throwOnError: false, strict: false, trust: false });
  }, [tex]);
  return <span ref={element} />;
}
