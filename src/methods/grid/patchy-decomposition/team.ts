/** Sweeps the parts on several threads. After each sweep they exchange the values along their borders. */
import type { Vector } from '../../../model/model';
import { finish } from '../../../numerics/sliced-product';
import { answerOf, type Colleague, type Routine } from '../../colleague';
import { Course } from './course';
import { TABLE_BYTES } from './limits';
import { LocalScheme, type SchemeOptions } from './scheme';
import type { Share } from './shares';

interface Assignment {
  options: SchemeOptions;
  values: Vector;
  share: Share;
  tolerance: number;
  bytes: number;
}

type Request =
  | { kind: 'drifts'; options: SchemeOptions; values: Vector; nodes: Int32Array }
  | { kind: 'sweep'; assignment?: Assignment; halo: Vector }
  | { kind: 'collect' };

/** Yields true while it only waits for another thread. */
export type Teamwork<Result> = Generator<boolean, Result>;

const UPDATES_PER_PAUSE = 100_000;

function gather(values: ArrayLike<number>, nodes: Int32Array): Vector {
  const part = new Float64Array(nodes.length);
  for (let k = 0; k < nodes.length; k++) part[k] = values[nodes[k]];
  return part;
}

function scatter(values: Vector | Int32Array, nodes: Int32Array, part: Vector): void {
  for (let k = 0; k < nodes.length; k++) values[nodes[k]] = part[k];
}

/** One thread's work. */
class Member {
  /** The last sweep in which each node moved by more than the tolerance. */
  readonly settledAt: Int32Array;
  readonly job: Assignment;
  private readonly course: Course;
  private readonly before: Vector;
  private readonly isOwn: Uint8Array;
  private sweeps = 0;

  constructor(scheme: LocalScheme, job: Assignment) {
    this.job = job;
    this.course = new Course(scheme, job.share.order, job.bytes);
    this.before = job.values.slice();
    this.settledAt = new Int32Array(job.values.length);
    this.isOwn = new Uint8Array(job.values.length);
    for (const node of job.share.own) this.isOwn[node] = 1;
  }

  /** Returns the largest change of its own nodes. */
  *sweep(): Teamwork<number> {
    this.before.set(this.job.values);
    yield* this.course.sweep(this.job.values);
    return this.measure(++this.sweeps);
  }

  private measure(sweep: number): number {
    const { before, isOwn, settledAt } = this;
    const { values, tolerance } = this.job;
    let change = 0;
    for (let node = 0; node < values.length; node++) {
      if (!isOwn[node]) continue;
      const moved = Math.abs(values[node] - before[node]);
      if (moved >= tolerance) settledAt[node] = sweep;
      if (moved > change || Number.isNaN(moved)) change = moved;
    }
    return change;
  }
}

export const routine: Routine = (model) => {
  let member: Member;
  return (request: Request) => {
    if (request.kind === 'drifts')
      return new LocalScheme(model, request.options).drifts(request.values, request.nodes);
    if (request.kind === 'collect')
      return [member.job.values, member.settledAt].map((field) => gather(field, member.job.share.own));
    const { assignment, halo } = request;
    if (assignment) member = new Member(new LocalScheme(model, assignment.options), assignment);
    const { values, share } = member.job;
    scatter(values, share.halo, halo);
    const change = finish(member.sweep());
    return { change, rim: gather(values, share.rim) };
  };
};

const ask = (colleague: Colleague, request: Request): void => colleague.send(request);

/** `LocalScheme.drifts`, with an equal share of the nodes for each thread. */
export function* teamDrifts(
  scheme: LocalScheme,
  values: Vector,
  nodes: Int32Array,
  colleagues: Colleague[],
): Teamwork<Float32Array> {
  const offsets = new Float32Array(2 * nodes.length);
  const size = Math.floor(nodes.length / (colleagues.length + 1));
  const { options } = scheme;
  colleagues.forEach((colleague, k) =>
    ask(colleague, { kind: 'drifts', options, values, nodes: nodes.slice(k * size, (k + 1) * size) }),
  );
  const stride = Math.ceil(UPDATES_PER_PAUSE / scheme.samples.length);
  for (let from = colleagues.length * size; from < nodes.length; from += stride) {
    offsets.set(scheme.drifts(values, nodes.subarray(from, from + stride)), 2 * from);
    yield false;
  }
  for (const [k, colleague] of colleagues.entries())
    offsets.set(yield* answerOf<Float32Array>(colleague), 2 * k * size);
  return offsets;
}

/** This thread takes the first share. Until `collect`, `values` holds of the others' nodes only the rims. */
export class Team {
  private readonly colleagues: Colleague[];
  private readonly self: Member;
  private readonly jobs: Assignment[];
  private isBriefed = false;

  constructor(
    scheme: LocalScheme,
    values: Vector,
    shares: Share[],
    tolerance: number,
    colleagues: Colleague[] = [],
  ) {
    const work = shares.reduce((sum, { order }) => sum + order.length, 0);
    const [own, ...others] = shares.map((share): Assignment => ({
      options: scheme.options,
      values,
      share,
      tolerance,
      bytes: (TABLE_BYTES * share.order.length) / work,
    }));
    this.colleagues = colleagues;
    this.self = new Member(scheme, own);
    this.jobs = others;
  }

  /** Returns the largest change. */
  *sweep(): Teamwork<number> {
    const { colleagues, jobs, self } = this;
    const { values, share } = self.job;
    jobs.forEach((job, k) => {
      const assignment = this.isBriefed ? undefined : job;
      ask(colleagues[k], { kind: 'sweep', assignment, halo: gather(values, job.share.halo) });
    });
    this.isBriefed = true;
    const replies = [{ change: yield* self.sweep(), rim: gather(values, share.rim) }];
    for (const colleague of colleagues) replies.push(yield* answerOf<(typeof replies)[0]>(colleague));

    // The paper's transmission condition: where patches overlap, the smaller value holds.
    const rims = [share.rim, ...jobs.map((job) => job.share.rim)];
    for (const rim of rims) for (const node of rim) values[node] = Infinity;
    rims.forEach((rim, thread) =>
      rim.forEach((node, k) => (values[node] = Math.min(values[node], replies[thread].rim[k]))),
    );
    return Math.max(...replies.map(({ change }) => change));
  }

  /** Brings all values up to date, and returns the sweep in which each node settled. */
  *collect(): Teamwork<Int32Array> {
    const { colleagues, jobs, self } = this;
    const { values } = self.job;
    for (const colleague of colleagues) ask(colleague, { kind: 'collect' });
    for (const [k, { share }] of jobs.entries()) {
      const [own, settledAt] = yield* answerOf<Vector[]>(colleagues[k]);
      const agreed = gather(values, share.rim);
      scatter(values, share.own, own);
      scatter(values, share.rim, agreed);
      scatter(self.settledAt, share.own, settledAt);
    }
    return self.settledAt;
  }
}
