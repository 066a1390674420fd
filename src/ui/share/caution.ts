import { create } from 'zustand';
import { useLab } from '../state/store';

/** The lineage that came from a link or a file, until the user lets it run. Heavy work waits for that. */
export const useCaution = create<{ lineage?: number }>(() => ({}));

/** Opens a stranger's scenario by `open`, which must begin a new lineage. */
export function cautiously(open: () => void): void {
  useCaution.setState({ lineage: useLab.getState().lineage + 1 });
  open();
}

export function trust(): void {
  useCaution.setState({ lineage: undefined });
}
