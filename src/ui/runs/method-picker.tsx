import { type ReactElement, useState } from 'react';
import type { Method } from '../../methods/method';
import { onModes } from '../../methods/reduction/recipe';
import { METHODS } from '../../methods/registry';
import { ExplanationDialog } from '../guide/explanation';
import { useLab } from '../state/store';
import { Choices, Dialog } from '../widgets/dialog';

interface Props {
  run: number;
  current?: string;
  onPick(id: string): void;
  onClose(): void;
}

export function MethodPicker({ run, current, onPick, onClose }: Props): ReactElement {
  const summary = useLab(({ result, lineage }) =>
    result?.job.lineage === lineage ? result.summary : undefined,
  );
  const reduction = summary?.reductions?.[run];
  const fits = (reduction ?? summary)?.methods;
  const [explained, setExplained] = useState<Method>();
  return (
    <>
      <Dialog
        title={reduction ? `Choose a method ${onModes(reduction)}` : 'Choose a method'}
        onClose={onClose}
      >
        <Choices items={METHODS} groupOf={({ family }) => family}>
          {(method) => {
            const { id, title, explanation } = method;
            const whyNot = fits?.find((fit) => fit.id === id)?.whyNot;
            return (
              <li key={id} className="method-choice">
                <button
                  className="choice"
                  disabled={whyNot !== undefined}
                  aria-current={id === current}
                  onClick={() => onPick(id)}
                >
                  <strong>{title}</strong>
                  <span>{whyNot ? `Does not fit: it ${whyNot}.` : `Use when: ${explanation.useWhen}`}</span>
                </button>
                <button
                  className="quiet"
                  aria-haspopup="dialog"
                  aria-label="About this method"
                  aria-description={title}
                  onClick={() => setExplained(method)}
                >
                  About
                </button>
              </li>
            );
          }}
        </Choices>
      </Dialog>
      {explained && <ExplanationDialog method={explained} onClose={() => setExplained(undefined)} />}
    </>
  );
}
