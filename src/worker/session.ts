/** Hosts one study at a time: gives its runs slices of time, and reports to the page between them. */
import type { Solution } from '../methods/solution';
import { InputError, messageOf } from '../scenario/input-error';
import type { Course, DriveRow } from '../study/drive';
import type { Focus, Replaying, Specimen } from '../study/microscope';
import type { Flight } from '../study/results';
import type { Run } from '../study/run';
import type { Kick } from '../study/stress/request';
import { Study } from '../study/study';
import { every } from '../study/work';
import { breathe } from './breathe';
import { Classroom } from './classroom';
import { runInView, takePicture } from './picture';
import type { Job, Listener, Look, Picture, Report } from './protocol';
import { reusableRun } from './reuse';

/** Milliseconds. A study that is done within `firstReport` replaces the last one without a blank between. */
const PACE = { slice: 20, firstReport: 100, report: 90, sharpen: 150 };
/** Reporting waits this many times its own cost, so that pictures cannot starve the solver. */
const WORK_PER_REPORT = 4;
const PATHS_WHILE_DRAGGING = 4;

interface Flying {
  run: number;
  start: number;
  work: ReturnType<Run['flying']>;
}

export type Flights = (Flight | undefined)[] | undefined;

interface Open {
  job: Job;
  study: Study;
  /** The study's runs, or equal ones that were already solved. */
  runs: Run[];
  /** Filled before an open-loop run takes its first step. */
  guides: Solution[];
  unflown: { run: number; start: number }[];
  /** The flight that has nothing to show yet. There is one at a time, so that each keeps its warm starts. */
  airborne?: Flying;
  /** Flights with noise, whose mean cost is still being refined. */
  averaging: Flying[];
  announced: boolean;
  cancelled: boolean;
  changed: Set<number>;
  flights: Report['flights'];
  pictureIsOld: boolean;
  classroom: Classroom;
}

type Language = Parameters<Run['exportController']>[0];
type ExportedController = Awaited<ReturnType<Run['exportController']>>;

export class Session {
  private listener: Listener = () => {};
  private current?: Open;
  private look: Look = { run: 0, start: 0, axes: [0, 1], time: 0 };
  private paused = false;
  private driving = false;
  private turn = 0;
  private delivery?: Promise<void>;
  private nextReportAt = 0;
  private sharpenTimer?: ReturnType<typeof setTimeout>;

  connect(listener: Listener): void {
    this.listener = listener;
  }

  ping(): void {}

  /** Resolves once the listener has had the job's first report, or its refusal. */
  async open(job: Job, look: Look, paused: boolean): Promise<void> {
    let open: Open;
    try {
      open = await this.prepare(job);
    } catch (error) {
      const message = `This scenario could not be set up: ${messageOf(error)}`;
      const issues = error instanceof InputError ? error.issues : [{ path: [], message }];
      return this.listener({ kind: 'refused', id: job.id, issues });
    }
    this.current = open;
    this.look = look;
    this.paused = paused || (job.cautious === true && open.study.summary.heavy !== undefined);
    await this.guarded(open, async () => {
      const deadline = performance.now() + PACE.firstReport;
      while (performance.now() < deadline && this.work(open));
      await this.report(open);
    });
    void this.drive();
  }

  async setPaused(paused: boolean): Promise<void> {
    this.paused = paused;
    if (paused) await this.reportNow();
    else void this.drive();
  }

  /** One iteration of the run in view, or else of the first that is unfinished. */
  async step(): Promise<void> {
    const open = this.current;
    if (!open || open.cancelled) return;
    this.paused = true;
    const order = [runInView(this.look, open.runs.length), ...open.runs.keys()];
    const index = order.find((k) => !open.runs[k].finished);
    if (index === undefined) return;
    open.runs[index].step();
    this.touch(open, index);
    await this.reportNow();
    void this.drive();
  }

  async cancel(): Promise<void> {
    if (this.current) this.current.cancelled = true;
    await this.reportNow();
  }

  /** A `quick` picture is followed by a sharp one when the view comes to rest. */
  async setLook(look: Look, quick = false): Promise<void> {
    clearTimeout(this.sharpenTimer);
    this.look = look;
    if (this.current) this.current.pictureIsOld = true;
    await this.reportNow(quick);
    if (quick) this.sharpenTimer = setTimeout(() => void this.setLook(this.look), PACE.sharpen);
  }

  /** Every finished run's flight from a state, or nothing if the job is no longer the open one. */
  fly(id: number, state: number[]): Flights | Promise<Flights> {
    return this.current?.job.id === id
      ? this.current.runs.map((run) => run.fly(state, PATHS_WHILE_DRAGGING))
      : undefined;
  }

  /** The same, with messages let in on the way. Nothing if the job is cancelled or replaced meanwhile. */
  async flyInSlices(id: number, state: number[]): Promise<Flights> {
    const open = this.current;
    if (open?.job.id !== id) return undefined;
    const [flights, isDue, { cancelled }] = [[] as (Flight | undefined)[], every(PACE.slice), open];
    for (const run of open.runs) {
      const work = run.flying(state, PATHS_WHILE_DRAGGING);
      let step = work.next();
      for (; !step.done; step = work.next()) {
        if (!isDue()) continue;
        await breathe();
        if (open !== this.current || open.cancelled !== cancelled) return undefined;
      }
      flights.push(step.value);
    }
    return flights;
  }

  async flyKicked(
    id: number,
    start: number,
    kicks: Kick[],
    noise?: number,
  ): Promise<(Flight | undefined)[] | undefined> {
    const open = this.current;
    if (open?.job.id !== id) return undefined;
    const { flyKicked } = await import('../study/stress/kicked');
    const state = open.study.summary.starts[start] ?? start;
    return Promise.all(open.runs.map((run) => flyKicked(open.study.scenario, run, state, kicks, noise)));
  }

  async examine(id: number, run: number, focus: Focus): Promise<Specimen | Replaying | undefined> {
    const open = this.current;
    return open?.job.id === id ? open.classroom.examine(open.runs[run], focus) : undefined;
  }

  async beginDrive(id: number, run: number, start: number): Promise<Course | undefined> {
    const open = this.current;
    return open?.job.id === id ? open.classroom.beginDrive(open.runs[run], start) : undefined;
  }

  steer(id: number, control: number[], ticks: number): DriveRow[] | undefined {
    return this.current?.job.id === id ? this.current.classroom.steer(control, ticks) : undefined;
  }

  /** The slice in view at the solution's own resolution. */
  finestPicture(id: number): Picture | null {
    const open = this.current;
    return open?.job.id === id ? takePicture(open.runs, open.study.summary, this.look, 'finest') : null;
  }

  async exportController(
    id: number,
    run: number,
    language: Language,
  ): Promise<{ file?: ExportedController; refusal?: string }> {
    const open = this.current;
    if (open?.job.id !== id) return {};
    try {
      return { file: await open.runs[run].exportController(language, open.job.scenario.title) };
    } catch (error) {
      return { refusal: messageOf(error) };
    }
  }

  private async prepare(job: Job): Promise<Open> {
    const study = new Study(job.scenario);
    const before = this.current?.job.lineage === job.lineage ? this.current : undefined;
    const runs = study.runs.map(
      (run, k) => (before && reusableRun(before.study, before.runs, study, k)) ?? run,
    );
    const guides: Solution[] = [];
    await Promise.all(
      runs.map((run, k) => {
        const candidates = before ? [before.runs[k], ...before.runs] : [];
        return run.start(
          candidates.find((old) => old?.plan.method === run.plan.method),
          guides,
        );
      }),
    );
    const { startCount } = study.summary;
    return {
      job,
      study,
      runs,
      guides,
      unflown: runs.flatMap((_, run) => Array.from({ length: startCount }, (_, start) => ({ run, start }))),
      averaging: [],
      announced: false,
      cancelled: false,
      changed: new Set(runs.keys()),
      flights: [],
      pictureIsOld: true,
      classroom: new Classroom(),
    };
  }

  private touch(open: Open, run: number): void {
    open.changed.add(run);
    if (run === runInView(this.look, open.runs.length)) open.pictureIsOld = true;
  }

  /** Does one slice of flying or of solving, if there is any to do. Runs take turns, so none waits on a slow one. */
  private work(open: Open): boolean {
    if (open.cancelled) return false;
    const due = open.unflown.findIndex(({ run }) => open.runs[run].finished);
    if (due >= 0 && !open.airborne) {
      const [{ run, start }] = open.unflown.splice(due, 1);
      open.airborne = {
        run,
        start,
        work: open.runs[run].flying(open.study.summary.starts[start] ?? start),
      };
    }
    const next = open.airborne ?? open.averaging.shift();
    if (next) {
      const { run, start, work } = next;
      const deadline = performance.now() + PACE.slice;
      let step = work.next();
      while (!step.done && !step.value && performance.now() < deadline) step = work.next();
      if (step.value) {
        open.flights = open.flights.filter((old) => old.run !== run || old.start !== start);
        open.flights.push({ run, start, flight: step.value });
      }
      if (step.done || step.value) open.airborne = undefined;
      if (!step.done && !open.airborne) open.averaging.push(next);
      return true;
    }
    const unfinished = [...open.runs.keys()].filter((k) => !open.runs[k].finished);
    if (this.paused || unfinished.length === 0) return false;
    // An open-loop run waits for the feedbacks, and starts from their closed loops.
    const feedbacks = unfinished.filter((k) => !open.runs[k].plan.method.openLoop);
    const ready = feedbacks.length > 0 ? feedbacks : unfinished;
    if (ready === unfinished && open.guides.length === 0)
      open.guides.push(...open.runs.flatMap(({ solution }) => solution ?? []));
    const index = ready[this.turn++ % ready.length];
    open.runs[index].advance(PACE.slice);
    this.touch(open, index);
    return true;
  }

  private async drive(): Promise<void> {
    if (this.driving) return;
    this.driving = true;
    for (let busy = true; busy;) {
      await breathe();
      const open = this.current;
      busy = false;
      if (!open) break;
      void this.guarded(open, () => {
        busy = this.work(open);
        const isDue = !this.delivery && performance.now() >= this.nextReportAt;
        return !busy || isDue ? this.report(open) : undefined;
      });
    }
    this.driving = false;
  }

  private async guarded(open: Open, action: () => Promise<void> | undefined): Promise<void> {
    try {
      await action();
    } catch (error) {
      open.cancelled = true;
      await this.listener({ kind: 'fault', id: open.job.id, message: messageOf(error) });
    }
  }

  private async reportNow(quick = false): Promise<void> {
    const open = this.current;
    if (open) await this.guarded(open, () => this.report(open, quick));
  }

  private async report(open: Open, quick = false): Promise<void> {
    while (this.delivery) await this.delivery;
    if (open !== this.current) return;
    const began = performance.now();
    const { study, runs } = open;
    const report: Report = {
      kind: 'report',
      id: open.job.id,
      opened: open.announced ? undefined : { scenario: study.scenario, summary: study.summary },
      states: [...open.changed].map((run) => ({ run, state: runs[run].state() })),
      flights: open.flights,
      picture: open.pictureIsOld
        ? takePicture(runs, study.summary, this.look, quick ? 'quick' : 'final')
        : undefined,
      complete:
        !open.airborne &&
        open.unflown.length + open.averaging.length === 0 &&
        runs.every((run) => run.finished),
    };
    Object.assign(open, { announced: true, changed: new Set(), flights: [], pictureIsOld: false });
    const now = performance.now();
    this.nextReportAt = now + Math.max(PACE.report, WORK_PER_REPORT * (now - began));
    this.delivery = Promise.resolve(this.listener(report)).finally(() => (this.delivery = undefined));
    await this.delivery;
  }
}
