import type { ExportedController } from '../methods/export/controller';
import { ExportRefusal, type Language } from '../methods/export/program';
import { isExtended } from '../methods/grid/uncertainty';
import type { Method, Progress, Setting, Solver, Task } from '../methods/method';
import { type Chart, type Estimate, type Solution, SolverFailure } from '../methods/solution';
import { finish } from '../numerics/sliced-product';
import { InputError, messageOf } from '../scenario/input-error';
import { defaultChart } from './chart';
import { flying } from './flight';
import type { ConvergencePoint, Flight, RunState, Slice, SliceRequest } from './results';
import { sampleSlice } from './slice';

export interface Plan {
  method: Method;
  options: object;
  bytes: number;
  /** Set when the method cannot take the problem. */
  refusal?: string;
}

/** A longer convergence history is thinned to half. */
const HISTORY_LENGTH = 1000;
/** Waiting for another thread counts as solving, but a longer gap is a pause. */
const LONGEST_WAIT_MS = 50;

function explain(error: unknown): string {
  if (error instanceof SolverFailure || error instanceof InputError) return error.message;
  if (error instanceof RangeError && /alloc|array length/i.test(error.message)) {
    return 'The solver ran out of memory. Try fewer nodes.';
  }
  return `The solver stopped unexpectedly: ${messageOf(error)}`;
}

/** One method on one problem. This is the driver: the host decides when and for how long it advances. */
export class Run {
  readonly plan: Plan;
  solution?: Solution;
  readonly setting: Setting;
  private solver?: Solver;
  private progress: Progress = { iteration: 0 };
  private estimate?: Estimate;
  private history: ConvergencePoint[] = [];
  private historyStride = 1;
  private seconds = 0;
  private warmStart?: unknown;
  private warmStarted = false;
  private error?: string;
  private fallbackChart?: Chart;

  private readonly hire?: Task<object>['hire'];
  private waitingSince?: number;

  constructor(plan: Plan, setting: Setting, hire?: Task<object>['hire']) {
    this.hire = hire;
    this.plan = plan;
    this.setting = setting;
    this.error = plan.refusal;
  }

  get isWaiting(): boolean {
    return !this.finished && this.waitingSince !== undefined;
  }

  get finished(): boolean {
    return this.solution !== undefined || this.error !== undefined;
  }

  /**
   * Loads the solver. It may start from what `previous`, a run of the same method, found or was given, and from
   * `guides`, the solutions of other runs of this problem.
   */
  async start(previous?: Run, guides?: Solution[]): Promise<void> {
    if (this.finished || this.solver) return;
    if (previous?.plan.method === this.plan.method) this.warmStart = previous.warmStart;
    this.warmStarted = this.warmStart !== undefined;
    try {
      const solve = await this.plan.method.load(this.plan.options);
      this.solver = solve({
        ...this.setting,
        options: this.plan.options,
        warmStart: this.warmStart,
        guides,
        hire: this.hire,
      });
    } catch (error) {
      this.error = explain(error);
    }
  }

  advance(milliseconds: number): void {
    const deadline = performance.now() + milliseconds;
    while (this.resume() && performance.now() < deadline);
  }

  step(): void {
    const { iteration, stage } = this.progress;
    while (this.resume() && this.progress.iteration === iteration && this.progress.stage === stage);
  }

  state(): RunState {
    const { solution, estimate, progress } = this;
    return {
      method: this.plan.method.id,
      status: this.status(),
      iteration: solution?.iterations ?? progress.iteration,
      residual: solution?.residual ?? this.history.at(-1)?.residual,
      stage: progress.stage,
      fraction: this.finished ? 1 : progress.fraction,
      seconds: this.seconds,
      warmStarted: this.warmStarted,
      history: this.history,
      chart: estimate && !this.setting.model.template ? this.chart().axes : undefined,
      hasValue: estimate?.value !== undefined,
      hasControl: estimate?.control !== undefined,
      exportable: this.exportable,
      warnings: solution ? [...solution.warnings, ...(this.setting.model.warnings ?? [])] : [],
      metrics: solution?.metrics ?? {},
      figures: solution?.figures ?? progress.figures?.() ?? [],
      error: this.error,
    };
  }

  slice(request: SliceRequest): Slice | undefined {
    return this.estimate && sampleSlice(this.setting, this.estimate, this.chart(), request);
  }

  /** Flies the finished solution from one of the scenario's starts, or from any state. With noise, fewer `paths` are quicker. */
  fly(start: number | number[], paths?: number): Flight | undefined {
    return finish(this.flying(start, paths));
  }

  /** The same in slices, with a rough flight now and then. */
  *flying(start: number | number[], paths?: number): Generator<Flight | void, Flight | undefined, void> {
    const state = typeof start === 'number' ? this.setting.starts[start] : Float64Array.from(start);
    if (!this.solution || state?.length !== this.setting.model.stateCount) return undefined;
    return yield* flying(this.setting, this.solution, this.chart(), state, paths);
  }

  chart(): Chart {
    return this.estimate?.chart ?? (this.fallbackChart ??= defaultChart(this.setting));
  }

  /** The feedback as a self-contained function. Rejects with `ExportRefusal`, whose message is for the user. */
  async exportController(language: Language, title?: string): Promise<ExportedController> {
    const { solution, setting } = this;
    const methodTitle = this.plan.method.title;
    if (!solution) throw new ExportRefusal(this.error ?? 'The solver has not finished yet.');
    if (!this.exportable) {
      throw new ExportRefusal(
        `${methodTitle} has no feedback law to export for this problem. Try LQR or a grid method` +
          (isExtended(setting.model) ? ', without noise, disturbances and obstacles.' : '.'),
      );
    }
    const { writeController } = await import('../methods/export/controller');
    return writeController({ model: setting.model, solution, methodTitle, title }, language);
  }

  private get exportable(): boolean {
    return this.solution?.program !== undefined && this.setting.model.controlCount > 0;
  }

  private status(): RunState['status'] {
    if (this.error !== undefined) return 'failed';
    if (this.solution) return this.solution.converged ? 'converged' : 'not-converged';
    return this.solver ? 'running' : 'waiting';
  }

  /** Runs the solver to its next yield, and says whether there is more to do at once. */
  private resume(): boolean {
    if (!this.solver) return false;
    const now = performance.now();
    const began = Math.max(this.waitingSince ?? now, now - LONGEST_WAIT_MS);
    try {
      const next = this.solver.next();
      this.seconds += (performance.now() - began) / 1000;
      if (!next.done) {
        this.record(next.value);
        this.waitingSince = next.value.waiting ? performance.now() : undefined;
        return !next.value.waiting;
      }
      this.solution = this.estimate = next.value;
      this.warmStart = next.value.converged ? next.value.warmStart : undefined;
    } catch (error) {
      this.error = explain(error);
      this.estimate = this.warmStart = undefined;
    }
    this.solver = undefined;
    this.progress = { ...this.progress, figures: undefined };
    return false;
  }

  private record(progress: Progress): void {
    const { iteration, residual, stage } = progress;
    this.progress = progress;
    this.estimate = progress.estimate ?? this.estimate;
    if (residual === undefined) return;
    const last = this.history.at(-1);
    if (last && last.stage === stage && Math.abs(iteration - last.iteration) < this.historyStride) return;
    this.history.push({ iteration, residual, stage, seconds: this.seconds });
    if (this.history.length > HISTORY_LENGTH) {
      this.history = this.history.filter((_, index) => index % 2 === 0);
      this.historyStride *= 2;
    }
  }
}
