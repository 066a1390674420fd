import { create } from 'zustand';

/** How the problem is being worked on. None of it goes in a link. */
export interface EditorState {
  /** The controls that change the problem's structure are shown. */
  editing: boolean;
  /** The first run takes the proposed method, because the user has not chosen one. */
  proposing: boolean;
  /** Text that is typed but not confirmed, by field. */
  drafts: Readonly<Record<string, string>>;
}

export const AT_REST: EditorState = { editing: false, proposing: false, drafts: {} };

export const useEditor = create<EditorState>(() => AT_REST);

export function setDraft(key: string, text: string | undefined): void {
  const { [key]: old, ...others } = useEditor.getState().drafts;
  if (text !== old) useEditor.setState({ drafts: text === undefined ? others : { ...others, [key]: text } });
}

export const useDraft = (key: string): string | undefined => useEditor(({ drafts }) => drafts[key]);
