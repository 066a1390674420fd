/** The WebAssembly kernels and their scratch memory. Results are copied out, so nothing there needs freeing. */
import type { Matrix } from '../matrix-types';
import { BINARY } from './binary.generated';
import type { Address, Kernels } from './kernels';

/** WebAssembly memory cannot shrink, so an instance that has outgrown this is replaced. */
const MOST_BYTES_KEPT = 2 ** 26;
const MOST_DOUBLES = 2 ** 28;

export class Workspace {
  readonly kernels: Kernels;
  private view: Float64Array;

  constructor(module: WebAssembly.Module) {
    this.kernels = new WebAssembly.Instance(module).exports as unknown as Kernels;
    this.view = new Float64Array(this.kernels.memory.buffer);
  }

  /** Valid until the next reservation or kernel call, either of which may move the memory. */
  get heap(): Float64Array {
    if (this.view.length === 0) this.view = new Float64Array(this.kernels.memory.buffer);
    return this.view;
  }

  /** The contents are whatever was there. */
  reserve(count: number): Address {
    if (count > MOST_DOUBLES) throw new RangeError(`A dense matrix of ${count} entries is too large.`);
    return this.kernels.reserve(count);
  }

  zeros(count: number): Address {
    const address = this.reserve(count);
    this.heap.fill(0, address, address + count);
    return address;
  }

  put(values: Float64Array | Int32Array): Address {
    const address = this.reserve(values.length);
    this.heap.set(values, address);
    return address;
  }

  take(address: Address, rows: number, cols: number = rows): Matrix {
    return { rows, cols, data: this.heap.slice(address, address + rows * cols) };
  }

  putTransposed({ rows, cols, data }: Matrix): Address {
    const target = this.reserve(data.length);
    const source = this.put(data);
    this.kernels.transpose(rows, cols, source, target);
    this.kernels.release(source);
    return target;
  }

  /** The sizes are those of the result. */
  takeTransposed(address: Address, rows: number, cols: number = rows): Matrix {
    const target = this.reserve(rows * cols);
    this.kernels.transpose(cols, rows, address, target);
    this.kernels.release(target);
    return this.take(target, rows, cols);
  }

  /** Not a copy. */
  look(address: Address, count: number): Float64Array {
    return this.heap.subarray(address, address + count);
  }
}

let compiled: WebAssembly.Module | undefined;
let current: Workspace | undefined;

/** A workspace apart from the shared one, for data that stays between calls. */
export function newWorkspace(): Workspace {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (letter) => letter.charCodeAt(0)));
  return new Workspace(compiled);
}

/** Empties the one workspace. Whoever holds it must not yield, nor call anything that opens it again. */
export function openWorkspace(): Workspace {
  if (!current || current.heap.byteLength > MOST_BYTES_KEPT) current = newWorkspace();
  current.kernels.releaseAll();
  return current;
}
