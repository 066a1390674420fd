import katex from 'katex';
import { Fragment, type ReactElement, useLayoutEffect, useRef } from 'react';

/** A formula neither begins nor ends with a blank, so "$5 and $6" stays text. */
const FORMULA = /\$([^\s$](?:[^$]*[^\s$])?)\$/;

/** A caption is a stranger's text: no links, no markup, no endless macros and no huge boxes. */
function Formula({ tex }: { tex: string }): ReactElement {
  const element = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    try {
      if (/\\[gex]?def|\\let|\\futurelet|command/.test(tex)) throw new Error('Macros are not taken.');
      katex.render(tex, element.current!, { strict: false, trust: false, maxSize: 5, maxExpand: 500 });
    } catch {
      element.current!.textContent = `$${tex}$`;
    }
  }, [tex]);
  return <span ref={element} />;
}

/** Plain text with mathematics between dollar signs. */
export function Prose({ text }: { text: string }): ReactElement {
  return (
    <span className="prose">
      {text.split(FORMULA).map((part, k) => (
        <Fragment key={k}>{k % 2 ? <Formula tex={part} /> : part.replace(/(?<=^|\s)-(?=\d)/g, '−')}</Fragment>
      ))}
    </span>
  );
}
