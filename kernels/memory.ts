/** Memory as one array of doubles, handed out like a stack. An address counts doubles; indices are stored as doubles too. */
const FIRST: i32 = 1024;
let top: i32 = FIRST;

export function releaseAll(): void {
  top = FIRST;
}

/** Frees this reservation and all later ones. */
export function release(address: i32): void {
  top = address;
}

/** The contents are whatever was there. */
export function reserve(count: i32): i32 {
  const address = top;
  top += (count + 1) & ~1;
  const missing = (top >> 13) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return address;
}

export function bytes(count: i32): usize {
  return usize(count) << 3;
}

export function get(at: i32): f64 {
  return load<f64>(bytes(at));
}

export function set(at: i32, value: f64): void {
  store<f64>(bytes(at), value);
}

export function increase(at: i32, amount: f64): void {
  store<f64>(bytes(at), load<f64>(bytes(at)) + amount);
}

export function getPair(at: i32): v128 {
  return v128.load(bytes(at));
}

export function setPair(at: i32, value: v128): void {
  v128.store(bytes(at), value);
}
