import { withStartAt } from '../editor/families';
import { trust } from '../share/caution';
import { changeScenario, changeView, type LabState, useLab } from '../state/store';
import { coalesce } from './coalesce';
import { client } from './connection';

/** Milliseconds that a cancelled solver has to answer before its worker is ended. */
const CANCEL_PATIENCE = 500;

export function isSolving({ solver, pending, result }: LabState): boolean {
  return (solver === 'running' || solver === 'paused') && (pending || result?.complete === false);
}

export function setPaused(paused: boolean): void {
  trust();
  useLab.setState({ solver: paused ? 'paused' : 'running' });
  void client.call((session) => session.setPaused(paused));
}

/** Forgets the last solution, so that the solver is seen from its first iteration. */
export function solveAgain(solver: 'running' | 'paused' = 'running'): void {
  useLab.setState(({ lineage }) => ({ lineage: lineage + 1, solver, trouble: undefined }));
}

function opened(): Promise<void> {
  return new Promise((resolve) => {
    if (!useLab.getState().pending) return resolve();
    const unsubscribe = useLab.subscribe(({ pending }) => {
      if (pending) return;
      unsubscribe();
      resolve();
    });
  });
}

/** One iteration: the next one, or the very first if the solver is not at work. */
export async function step(): Promise<void> {
  trust();
  if (isSolving(useLab.getState())) useLab.setState({ solver: 'paused' });
  else solveAgain('paused');
  await opened();
  if (useLab.getState().solver === 'paused') await client.call((session) => session.step());
}

export function cancel(): void {
  useLab.setState({ solver: 'cancelled', pending: false });
  void client.call((session) => session.cancel());
  void client.dropIfStuck(CANCEL_PATIENCE);
}

const flyDragged = coalesce(async () => {
  const { drag, result } = useLab.getState();
  if (!drag || !result) return;
  const flights = await client.call((session) => session.fly(result.job.id, drag.point));
  const now = useLab.getState();
  if (flights && now.drag?.start === drag.start && now.result?.job === result.job) {
    useLab.setState({ drag: { ...now.drag, flights } });
  }
});

export function dragStart(start: number, point: number[]): void {
  const { drag } = useLab.getState();
  const flights = drag?.start === start ? drag.flights : undefined;
  useLab.setState({ drag: { start, point, flights, released: false }, playing: false });
  changeView({ start });
  flyDragged();
}

/** Writes the dragged start into the scenario. */
export function releaseStart(): void {
  const { drag } = useLab.getState();
  if (!drag || drag.released) return;
  useLab.setState({ drag: { ...drag, released: true } });
  changeScenario((scenario) => withStartAt(scenario, drag.start, drag.point));
}
