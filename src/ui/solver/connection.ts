/** Keeps the worker on the store's scenario and view, and the store on the worker's reports. */
import { SolverClient } from '../../worker/client';
import type { Job, Look, SessionEvent } from '../../worker/protocol';
import { useCaution } from '../share/caution';
import { withReport } from '../state/result';
import { type LabState, scenarioToSolve, useLab } from '../state/store';
import { coalesce } from './coalesce';

/** Milliseconds of silence after which a worker that is in the way of a new job is replaced. */
const PATIENCE = 2500;

let sentJob: Job | undefined;

function crash(cause: string): void {
  const message = `${cause.replace(/\.$/, '')}. Your problem is kept: press “Solve again”, or try fewer nodes.`;
  useLab.setState({ solver: 'crashed', pending: false, trouble: { title: 'The solver crashed', message } });
}

function receive(event: SessionEvent): void {
  const { result, drag, revision } = useLab.getState();
  const isLatest = event.id === revision;
  if (event.kind === 'fault') {
    if (isLatest || event.id === result?.job.id) crash(event.message);
    return;
  }
  const answer = { pending: false, drag: drag?.released ? undefined : drag };
  if (event.kind === 'refused') {
    if (isLatest) useLab.setState({ ...answer, issues: event.issues });
    return;
  }
  useLab.setState({
    result: withReport(result, event, sentJob),
    ...(event.opened && isLatest && { ...answer, issues: [] }),
    ...(isLatest && sentJob?.cautious && event.opened?.summary.heavy && { solver: 'paused' }),
  });
}

export const client = new SolverClient({ onEvent: receive, onCrash: crash });

function lookOf({ view, scenario }: LabState): Look {
  const { run, start, axes, through, time } = view;
  return { run, start, axes, through, time: scenario?.problem.horizon?.kind === 'finite' ? time : 0 };
}

const sendLook = coalesce(() => {
  const state = useLab.getState();
  return client.call((session) => session.setLook(lookOf(state), true));
});

const sendJob = coalesce(async () => {
  await client.dropIfStuck(PATIENCE);
  const state = useLab.getState();
  const scenario = scenarioToSolve(state);
  if (!scenario || !state.pending || sentJob?.id === state.revision) return;
  const cautious = useCaution.getState().lineage === state.lineage;
  const job = (sentJob = { id: state.revision, lineage: state.lineage, scenario, cautious });
  client.start();
  await client.call((session) => session.open(job, lookOf(state), state.solver === 'paused'));

  // The user may have pressed a button or turned the view while the job was opening.
  const now = useLab.getState();
  if (now.solver === 'cancelled') await client.call((session) => session.cancel());
  else if (now.solver !== state.solver)
    await client.call((session) => session.setPaused(now.solver === 'paused'));
  if (lookChanged(now, state)) sendLook();
});

function lookChanged(state: LabState, before: LabState): boolean {
  return state.view !== before.view && JSON.stringify(lookOf(state)) !== JSON.stringify(lookOf(before));
}

export function connectSolver(): void {
  client.start();
  useLab.subscribe((state, before) => {
    if (state.scenario !== before.scenario || state.lineage !== before.lineage) {
      useLab.setState({ revision: state.revision + 1, pending: true });
      // The job before may itself be stuck in opening.
      if (before.pending) void client.dropIfStuck(PATIENCE);
      sendJob();
    } else if (lookChanged(state, before)) sendLook();
  });
}
