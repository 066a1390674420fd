/** Sweeps the parts on several threads. After each sweep they exchange the values along their borders. */
import type { Vector } from '../../../model/model';
import type { Colleague, Routine } from '../../colleague';
import { LocalScheme, type SchemeOptions } from './scheme';

interface Assignment {
  options: SchemeOptions;
  values: Vector;
  order: Int32Array;
  /** The nodes of other threads that its own read. */
  halo: Int32Array;
}

/** A sweep needs the halo's values, and returns those of the thread's own nodes. */
type Request = { assignment?: Assignment; halo: Vector };

/** Yields true while it only waits for another thread. */
export type Sweeping = Generator<boolean, void>;

const UPDATES_PER_PAUSE = 100_000;

function gather(values: Vector, nodes: Int32Array): Vector {
  const part = new Float64Array(nodes.length);
  for (let k = 0; k < nodes.length; k++) part[k] = values[nodes[k]];
  return part;
}

function scatter(values: Vector, nodes: Int32Array, part: Vector): void {
  for (let k = 0; k < nodes.length; k++) values[nodes[k]] = part[k];
}

export const routine: Routine = (model) => {
  let job: Assignment & { scheme: LocalScheme };
  return ({ assignment, halo }: Request): Vector => {
    if (assignment) job = { ...assignment, scheme: new LocalScheme(model, assignment.options) };
    scatter(job.values, job.halo, halo);
    job.scheme.sweep(job.values, job.order);
    return gather(job.values, job.order);
  };
};

function haloOf({ grid }: LocalScheme, order: Int32Array): Int32Array {
  const row = grid.counts[0];
  const isRead = new Uint8Array(grid.size);
  for (const node of order)
    for (let centre = node - row; centre <= node + row; centre += row) isRead.fill(1, centre - 1, centre + 2);
  for (const node of order) isRead[node] = 0;
  return new Int32Array(grid.size).map((_, node) => node).filter((node) => isRead[node]);
}

/** The largest part goes to the thread with the least work so far. */
function shareOut(parts: Int32Array[], threads: number): Int32Array[] {
  const shares = Array.from({ length: threads }, () => new Int32Array());
  for (const part of threads > 1 ? parts.toSorted((a, b) => b.length - a.length) : parts) {
    const idlest = shares.indexOf(shares.reduce((a, b) => (b.length < a.length ? b : a)));
    const joined = new Int32Array(shares[idlest].length + part.length);
    joined.set(shares[idlest]);
    joined.set(part, shares[idlest].length);
    shares[idlest] = joined;
  }
  return shares;
}

/** A function that makes one sweep of all parts, this thread taking a share too. */
export function teamSweep(
  scheme: LocalScheme,
  values: Vector,
  parts: Int32Array[],
  colleagues: Colleague[] = [],
): () => Sweeping {
  const [own, ...others] = shareOut(parts, colleagues.length + 1);
  const assignments = others.map((order): Assignment => ({
    options: scheme.options,
    values,
    order,
    halo: haloOf(scheme, order),
  }));
  const stride = Math.ceil(UPDATES_PER_PAUSE / scheme.samples.length);
  let isFirst = true;
  return function* () {
    assignments.forEach((assignment, k) => {
      const request: Request = {
        assignment: isFirst ? assignment : undefined,
        halo: gather(values, assignment.halo),
      };
      colleagues[k].send(request);
    });
    isFirst = false;
    for (let from = 0; from < own.length; from += stride) {
      scheme.sweep(values, own, from, Math.min(own.length, from + stride));
      yield false;
    }
    for (const [k, colleague] of colleagues.entries()) {
      let reply;
      while (!(reply = colleague.receive())) yield true;
      scatter(values, others[k], reply.answer as Vector);
    }
  };
}
