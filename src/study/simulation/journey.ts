import type { Solution } from '../../methods/solution';
import { ClosedLoop } from '../../model/closed-loop';
import { brief } from '../../model/describe';
import type { Model, Vector } from '../../model/model';
import type { Breakdown } from '../../numerics/ode/integration';
import { barriersOf, CONSTRAINT_SLACK, type Barrier } from './barriers';
import { Memory } from './memory';
import { Recorder } from './recorder';

/** `time`: the path ran for as long as it was asked to. */
export type Ending = 'time' | 'target' | 'obstacle' | 'exit' | 'constraint' | Breakdown;

/** What continuous and discrete time share: the loop, the barriers ahead, and the record so far. */
export class Journey {
  readonly model: Model;
  readonly loop: ClosedLoop;
  readonly recorder: Recorder;
  readonly warnings = new Set<string>();
  barriers: Barrier[];
  /** Of the last row. */
  time = 0;
  cost = 0;
  readonly state: Vector;
  readonly memory?: Memory;

  constructor(model: Model, solution: Partial<Solution>) {
    const feedback = solution.control ?? ((_x: Vector, _t: number, u: Vector): void => void u.fill(0));
    this.model = model;
    this.memory = model.delays && new Memory(model);
    this.loop = new ClosedLoop(this.memory?.plant ?? model, feedback, { withCost: true });
    this.recorder = new Recorder(model.stateCount, model.controlCount);
    this.barriers = barriersOf(model, solution);
    this.state = new Float64Array(model.stateCount);
  }

  /** `y` is the state followed by the cost. */
  record(t: number, y: Vector): void {
    const { loop, state } = this;
    loop.visit(t, y);
    this.time = t;
    this.cost = y[state.length];
    for (let i = 0; i < state.length; i++) state[i] = loop.x[i];
    this.recorder.add(t, state, loop.u, this.cost);
    this.memory?.add(t, state, loop.u);
  }

  /** Passes the barriers that the last row lies on or beyond, or ends at one. */
  checkBarriers(slack: number = 0): Ending | undefined {
    for (const barrier of this.barriers) {
      const ending = barrier.margin(this.state) <= slack ? this.reach(barrier, this.time) : undefined;
      if (ending) return ending;
    }
    return undefined;
  }

  reach(barrier: Barrier, t: number): Ending | undefined {
    const { kind } = barrier;
    if (kind !== 'window' && kind !== 'graze') return kind;
    this.barriers = this.barriers.filter((other) => other !== barrier);
    const event =
      t === 0 ? 'The start lies outside the box' : `The trajectory left the box at t = ${brief(t)}`;
    this.warnings.add(
      kind === 'window'
        ? `${event}. A feedback computed on the box is only a guess outside it: widen the box.`
        : `${event}, which is forbidden; up to ${100 * CONSTRAINT_SLACK}% of its width is put down to sampling.`,
    );
    return undefined;
  }
}
