/** Seeded random numbers: Doty-Humphrey's small fast counting generator (sfc32). */

function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

export class Random {
  private readonly state: Int32Array;
  private spare = NaN;

  /** Each list of whole numbers, such as a seed and the index of a run, names a stream of its own. */
  constructor(...keys: number[]) {
    const words = keys.flatMap((key) => [key | 0, Math.floor(key / 2 ** 32) | 0]);
    this.state = Int32Array.from([1, 2, 3, 4], (lane) =>
      words.reduce((hash, word) => scramble((hash + 0x9e3779b9) ^ word), scramble(lane)),
    );
    for (let round = 0; round < 12; round++) this.uniform();
  }

  /** Between 0 and 1, and never either. */
  uniform(): number {
    const { state } = this;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return ((word >>> 0) + 0.5) / 2 ** 32;
  }

  /** Mean 0 and variance 1, by the Box–Muller transform. */
  normal(): number {
    const { spare } = this;
    this.spare = NaN;
    if (!Number.isNaN(spare)) return spare;
    const radius = Math.sqrt(-2 * Math.log(this.uniform()));
    const angle = 2 * Math.PI * this.uniform();
    this.spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  }
}
