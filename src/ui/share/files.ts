import { readSequenceFile } from '../../catalog/lessons/sequence';
import { messageOf } from '../../scenario/input-error';
import { checkFileSize, readScenarioFile, writeScenarioFile } from '../../scenario/file';
import { download, fileStem } from '../export/download';
import { sequenceLink } from '../lessons/pairs';
import { isCurrent, openScenario, useLab } from '../state/store';
import { cautiously } from './caution';

export async function openFile(file: File): Promise<void> {
  try {
    checkFileSize(file.size);
    const content = new Uint8Array(await file.arrayBuffer());
    const sequence = readSequenceFile(content);
    if (sequence) return location.assign(sequenceLink(sequence, 0));
    const scenario = readScenarioFile(content);
    cautiously(() => openScenario(scenario));
  } catch (error) {
    const cause = messageOf(error);
    const title = `${file.name} cannot be opened`;
    useLab.setState({ trouble: { title, message: `${cause} What you had is still shown.` } });
  }
}

/** With the options in force; a problem that cannot be solved yet is saved as typed. */
export function saveFile(): void {
  const state = useLab.getState();
  const scenario = isCurrent(state) ? state.result?.scenario : state.scenario;
  if (scenario) download(`${fileStem(scenario.title)}.json`, writeScenarioFile(scenario), 'application/json');
}

/** A file dropped anywhere opens as a scenario, unless something on the page has taken it. */
export function connectFileDrop(): void {
  const marked = document.documentElement.classList;
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    marked.toggle('file-over', !event.defaultPrevented);
    event.preventDefault();
  });
  addEventListener('dragleave', () => marked.remove('file-over'));
  addEventListener('drop', () => marked.remove('file-over'), { capture: true });
  addEventListener('drop', (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || event.defaultPrevented) return;
    event.preventDefault();
    void openFile(file);
  });
}
