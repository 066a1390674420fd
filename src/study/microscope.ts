/** Shows the Bellman update at one node of a finished grid run, at any of its iterations or times. */
import type { BellmanUpdate, Lens } from '../methods/lens';
import { clamp } from '../numerics/axis';
import { Reel, type Still } from './microscope-reel';
import type { Slice } from './results';
import type { Run } from './run';
import { anchor, sampleSlice } from './slice';

export interface Focus {
  /** By default, and if its length is wrong, the start. */
  point?: number[];
  start: number;
  /** Whose values the update reads; by default the last. A finite horizon goes by `time` instead. */
  iteration?: number;
  time: number;
  control?: number[];
  /** The axes of the map. */
  axes: readonly number[];
}

export interface Specimen {
  kind: 'specimen';
  update: BellmanUpdate;
  /** For a finite horizon, the index of the time step and that of the last one. */
  iteration: number;
  last: number;
  /** Present for a finite horizon. */
  time?: number;
  nodes: number[];
  stage?: string;
  /** What the solver's next iterate holds at the node, if there is one on this grid. */
  next?: number;
  /** The values that the update reads, on a slice through the node. */
  map: Slice;
  axes: number[];
}

/** The solve is being replayed: ask again. */
export interface Replaying {
  kind: 'replaying';
  iteration: number;
}

const MAP_SAMPLES = [1025, 161];

export class Microscope {
  readonly run: Run;
  private readonly lens: Lens;
  private readonly reel: Reel;

  private constructor(run: Run, lens: Lens, reel: Reel) {
    this.run = run;
    this.lens = lens;
    this.reel = reel;
  }

  /** Nothing unless the run is a finished grid solve. `budget` bounds the bytes of kept iterates. */
  static async of(run: Run, budget?: number): Promise<Microscope | undefined> {
    const lens = run.solution?.lens;
    if (!lens) return undefined;
    const solve = await run.plan.method.load();
    return new Microscope(
      run,
      lens,
      new Reel(() => solve({ ...run.setting, options: run.plan.options }), budget),
    );
  }

  /** Works for about so many milliseconds at most. */
  examine(focus: Focus, milliseconds: number = Infinity): Specimen | Replaying {
    const { run, lens, reel } = this;
    const { horizon } = run.setting.model;
    if (horizon.kind === 'finite') {
      const last = Math.round(horizon.time / lens.step) - 1;
      const index = clamp(Math.round(focus.time / lens.step), 0, last);
      const [later, now] = [index + 1, index].map((k) => ({ lens, stored: lens.stored(k) }));
      const time = index * lens.step;
      return { ...this.specimen(focus, later, now, time), iteration: index, last, time };
    }

    // A warm start took fewer iterations than the replay will, so that these must be counted first.
    const { warmStarted, iteration: count } = run.state();
    const replaying = (): Replaying => ({ kind: 'replaying', iteration: reel.position });
    if (warmStarted && reel.last === undefined && !reel.seek(Infinity, milliseconds)) return replaying();
    const last = reel.last ?? count;
    const iteration = clamp(Math.floor(focus.iteration ?? last), 0, last);
    if (iteration === last)
      return { ...this.specimen(focus, { lens, stored: lens.stored() }), iteration, last };
    if (!reel.seek(iteration, milliseconds)) return replaying();
    const [still, next] = [iteration, iteration + 1].map((k) =>
      reel.stills.get(Math.min(k, reel.last ?? k))!,
    );
    return { ...this.specimen(focus, still, next), iteration, last };
  }

  private specimen(
    focus: Focus,
    { lens, stored, stage }: Still,
    next?: Still,
    time: number = 0,
  ): Omit<Specimen, 'iteration' | 'last'> {
    const { setting } = this.run;
    const { stateCount } = setting.model;
    const chart = this.run.chart();
    const start = setting.starts[focus.start];
    const wanted = focus.point?.length === stateCount ? focus.point : start && Array.from(start);
    const point = anchor(setting, chart, wanted);
    const update = lens.examine(stored, point, time, focus.control);
    const fits = focus.axes[0] !== focus.axes[1] && focus.axes.every((k) => k < stateCount);
    const axes = stateCount === 1 ? [0] : fits ? [...focus.axes] : [0, 1];
    const map = sampleSlice(setting, { value: (x) => lens.value(stored, x), resolution: lens.nodes }, chart, {
      axes,
      time,
      through: update.node,
      samples: MAP_SAMPLES[axes.length - 1],
      withControl: false,
    })!;
    const isComparable = next?.stored.length === stored.length;
    return {
      kind: 'specimen',
      update,
      nodes: lens.nodes,
      stage,
      next: isComparable ? lens.nodeValue(next.stored, point) : undefined,
      map,
      axes,
    };
  }
}
