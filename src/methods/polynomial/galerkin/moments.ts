/**
 * The means of products against the basis. One vanishes unless it is even along every axis, so the basis is sorted
 * by its pattern of odd powers, and a product meets only the few members whose pattern is its own.
 */
import type { Vector } from '../../../model/model';
import type { Basis } from './basis';
import type { Product, Separator } from './separate';

/** With a bit per axis: where the product is odd, and where it is neither odd nor even. */
export interface Marked extends Product {
  odd: number;
  mixed: number;
}

/** Two products and a member have at most this power along an axis. */
const POWERS = 128;

export class Moments {
  readonly members: Marked[];
  private readonly separator: Separator;
  private readonly parities: number[][];
  private readonly axes: number;
  private readonly powers: Uint8Array;
  /** The members of each pattern, as a place in `groups`; the first group is empty. */
  private readonly groupAt: Uint16Array;
  private readonly groups: number[][] = [[]];
  private readonly looseGroups = new Map<number, number[]>();
  /** Per axis, by the pair of functions. */
  private readonly tables: Map<number, Vector>[];
  private readonly plain: Vector;
  private readonly rows: Vector[];
  private readonly offsets: Int32Array;

  /** The separator must have met all formulas. */
  constructor({ space, members }: Basis, separator: Separator) {
    const d = (this.axes = space.variables);
    this.separator = separator;
    this.parities = separator.tables.map((own, axis) =>
      own.map((_, factor) => separator.parity(axis, factor)),
    );
    const factors = new Uint8Array(d);
    this.members = Array.from(members, (index) =>
      this.mark({ powers: Uint8Array.from(space.exponents(index)), factors }),
    );
    this.powers = new Uint8Array(d * members.length);
    this.groupAt = new Uint16Array(2 ** d);
    this.members.forEach(({ odd, powers }, i) => {
      this.powers.set(powers, d * i);
      this.groupAt[odd] ||= this.groups.push([]) - 1;
      this.groups[this.groupAt[odd]].push(i);
    });
    this.tables = separator.tables.map(() => new Map());
    this.plain = separator.moments(0, 0, 0, POWERS);
    this.rows = this.tables.map(() => this.plain);
    this.offsets = new Int32Array(d);
  }

  mark({ powers, factors }: Product): Marked {
    let [odd, mixed] = [0, 0];
    for (let k = 0; k < this.axes; k++) {
      const parity = this.parities[k][factors[k]];
      if (parity === 0) mixed |= 1 << k;
      else if (parity < 0 !== (powers[k] % 2 === 1)) odd |= 1 << k;
    }
    return { powers, factors, odd, mixed };
  }

  /** Adds weight · ⟨ab, φᵢ⟩ to each `out[i]`. */
  project(a: Marked, b: Marked, weight: number, out: Vector): void {
    const mixed = a.mixed | b.mixed;
    const odd = a.odd ^ b.odd;
    const group = mixed ? this.looseGroup(odd & ~mixed, mixed) : this.groups[this.groupAt[odd]];
    if (group.length === 0) return;
    const { axes, rows, offsets, powers } = this;
    for (let k = 0; k < axes; k++) {
      rows[k] = a.factors[k] | b.factors[k] ? this.table(k, a.factors[k], b.factors[k]) : this.plain;
      offsets[k] = a.powers[k] + b.powers[k];
    }
    for (let place = 0; place < group.length; place++) {
      const i = group[place];
      let mean = weight;
      for (let k = 0; k < axes; k++) mean *= rows[k][offsets[k] + powers[axes * i + k]];
      out[i] += mean;
    }
  }

  private looseGroup(odd: number, mixed: number): number[] {
    const key = mixed * 2 ** this.axes + odd;
    let group = this.looseGroups.get(key);
    if (!group) {
      group = [];
      for (let i = 0; i < this.members.length; i++) if ((this.members[i].odd & ~mixed) === odd) group.push(i);
      this.looseGroups.set(key, group);
    }
    return group;
  }

  private table(axis: number, first: number, second: number): Vector {
    const key = 256 * first + second;
    let table = this.tables[axis].get(key);
    if (!table) this.tables[axis].set(key, (table = this.separator.moments(axis, first, second, POWERS)));
    return table;
  }
}
