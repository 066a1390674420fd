import type { ReactElement } from 'react';
import type { Method } from '../../methods/method';
import { Dialog } from '../widgets/dialog';
import { Tex } from '../widgets/tex';
import './guide.css';

/** Equations that stand side by side are set one by one, so that a narrow panel can wrap them. */
export const partsOf = (equation: string): string[] =>
  equation.includes('\\begin') ? [equation] : equation.split('\\qquad');

export function Explanation({ method: { explanation, citation } }: { method: Method }): ReactElement {
  return (
    <div className="explanation">
      <p>{explanation.idea}</p>
      <div className="explained-equation" role="group" aria-label="Equation" tabIndex={0}>
        {partsOf(explanation.equation).map((part, k) => (
          <Tex key={k} tex={`\\displaystyle ${part}`} />
        ))}
      </div>
      <dl>
        <dt>Use it when</dt>
        <dd>{explanation.useWhen}</dd>
        <dt>It fails when</dt>
        <dd>{explanation.failsWhen}</dd>
        {citation && (
          <>
            <dt>Source</dt>
            <dd>{citation}</dd>
          </>
        )}
      </dl>
    </div>
  );
}

export function ExplanationDialog({ method, onClose }: { method: Method; onClose(): void }): ReactElement {
  return (
    <Dialog title={method.title} onClose={onClose}>
      <Explanation method={method} />
    </Dialog>
  );
}
