import type { ReactElement } from 'react';
import { METHODS } from '../../methods/registry';
import { useLab } from '../state/store';
import { Choices, Dialog } from '../widgets/dialog';

interface Props {
  current?: string;
  onPick(id: string): void;
  onClose(): void;
}

export function MethodPicker({ current, onPick, onClose }: Props): ReactElement {
  const fits = useLab(({ result, lineage }) =>
    result?.job.lineage === lineage ? result.summary.methods : undefined,
  );
  return (
    <Dialog title="Choose a method" onClose={onClose}>
      <Choices items={METHODS} groupOf={({ family }) => family}>
        {({ id, title, explanation }) => {
          const whyNot = fits?.find((fit) => fit.id === id)?.whyNot;
          return (
            <li key={id}>
              <button
                className="choice"
                disabled={whyNot !== undefined}
                aria-current={id === current}
                onClick={() => onPick(id)}
              >
                <strong>{title}</strong>
                <span>{whyNot ? `Does not fit: it ${whyNot}.` : `Use when: ${explanation.useWhen}`}</span>
              </button>
            </li>
          );
        }}
      </Choices>
    </Dialog>
  );
}
