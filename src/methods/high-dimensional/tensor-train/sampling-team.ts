/** Shares samples out among threads, and remembers those at nodes of the grid. */
import { describeState } from '../../../model/describe';
import type { Model, Vector } from '../../../model/model';
import { allFinite } from '../../../numerics/dense';
import { Random } from '../../../numerics/random';
import type { Colleague } from '../../colleague';
import type { Task } from '../../method';
import { SolverFailure } from '../../solution';
import type { Node, Oracle } from './cross';
import { secondsPerSample, type TrainOptions } from './options';
import { type Request, sampling } from './routine';
import type { Box } from './train';

/** Whether the team can only wait for a colleague. */
export type Pause = boolean;

const SECONDS_PER_REQUEST = 0.03;
/** A colleague is never more requests behind, so that it is soon free when a solve is abandoned. */
const REQUESTS_AHEAD = 3;
const MOST_REMEMBERED_NUMBERS = 1e7;

export class SamplingTeam {
  /** Calls of the sampler. */
  count = 0;
  readonly size: number;
  private readonly task: Task<TrainOptions>;
  private readonly rest: Vector;
  private readonly own: ReturnType<typeof sampling>;
  private readonly colleagues: Colleague[];

  constructor(task: Task<TrainOptions>, rest: Vector) {
    [this.task, this.rest, this.own] = [task, rest, sampling(task.model)];
    this.colleagues = task.hire?.(task.options.workers - 1) ?? [];
    this.size = this.colleagues.length + 1;
  }

  dismiss(): void {
    for (const colleague of this.colleagues) colleague.dismiss();
  }

  /** Each thread takes a fixed run of the points, so that its warm starts, and the result, do not depend on timing. */
  *sample(
    points: Vector[],
    withGradient: boolean,
    options: TrainOptions = this.task.options,
  ): Generator<Pause, Vector[], void> {
    const { model } = this.task;
    const length = Math.ceil(SECONDS_PER_REQUEST / secondsPerSample(model, options));
    const shares = Array.from({ length: this.size }, (_, k) => {
      const [from, to] = [k, k + 1].map((end) => Math.ceil((end * points.length) / this.size));
      return { sent: from, received: from, to };
    });
    const answers = Array.from<Vector>({ length: points.length });
    const next = (share: (typeof shares)[number]): Request => ({
      options,
      withGradient,
      points: points.slice(share.sent, (share.sent = Math.min(share.to, share.sent + length))),
    });
    const keep = (share: (typeof shares)[number], samples: Vector[]): void => {
      for (const sample of samples) {
        if (!allFinite(sample)) throw this.failureAt(model, points[share.received]);
        answers[share.received++] = sample;
      }
      this.count += samples.length;
    };
    const [mine, ...theirs] = shares;
    while (shares.some(({ received, to }) => received < to)) {
      this.colleagues.forEach((colleague, k) => {
        const share = theirs[k];
        for (let reply; share.received < share.sent && (reply = colleague.receive());)
          keep(share, reply.answer as Vector[]);
        while (share.sent < Math.min(share.to, share.received + REQUESTS_AHEAD * length))
          colleague.send(next(share));
      });
      const isBusy = mine.sent < mine.to;
      if (isBusy) keep(mine, this.own(next(mine)));
      yield !isBusy && theirs.some(({ received, to }) => received < to);
    }
    return answers;
  }

  /** Samples at the nodes of a box, with the noise that the options ask for. `seen` hears of each new point. */
  oracle({ centre, halfWidth }: Box, nodes: number[], seen: (z: Vector) => void): Oracle<Pause> {
    const { options, seed } = this.task;
    const known = new Map<string, Vector>();
    const keyOf = (node: Node): string => String.fromCharCode(...node);
    const sampleAt = this.sample.bind(this);
    return function* (wanted, withGradient) {
      if (known.size * (centre.length + 20) > MOST_REMEMBERED_NUMBERS) known.clear();
      const keys = wanted.map(keyOf);
      const missing = new Map<string, Node>();
      keys.forEach(
        (key, k) => (known.get(key)?.length ?? 0) <= Number(withGradient) && missing.set(key, wanted[k]),
      );
      const points = [...missing.values()].map((node) =>
        centre.map((at, i) => at + halfWidth[i] * nodes[node[i]]),
      );
      const samples = yield* sampleAt(points, withGradient);
      [...missing].forEach(([key, node], k) => {
        const random = options.noise > 0 && new Random(seed, ...node);
        known.set(
          key,
          random ? samples[k].map((entry) => entry + options.noise * random.normal()) : samples[k],
        );
        seen(points[k]);
      });
      return keys.map((key) => known.get(key)!);
    };
  }

  private failureAt(model: Model, z: Vector): SolverFailure {
    const place = describeState(
      model,
      this.rest.map((rest, i) => rest + z[i]),
    );
    return new SolverFailure(
      this.task.options.sampler === 'sdre'
        ? `The Riccati equation has no stabilising solution at a sample (${place}). Shrink the box, or try another factorisation or the sampler "pontryagin".`
        : `No path to rest was found from a sample (${place}). Shrink the box, widen the control's bounds, lengthen the horizon, or try the sampler "sdre".`,
    );
  }
}
