/** How a scenario is looked at. All of it goes in the link. */
export interface View {
  page: string;
  /** What is set in the forms of a page, as typed, under keys such as `stress.runs`. */
  settings: Readonly<Record<string, string>>;
  /** The run whose value function, control map and figures are shown. */
  run: number;
  start: number;
  control: number;
  surface: boolean;
  /** The chart axes across and up, and where the others are held (at the start, if absent). */
  axes: readonly number[];
  through?: readonly number[];
  /** The timeline's position, which is also the time of a finite horizon's value function. */
  time: number;
}

export const DEFAULT_VIEW: View = {
  page: 'solve',
  settings: {},
  run: 0,
  start: 0,
  control: 0,
  surface: false,
  axes: [0, 1],
  time: 0,
};

/** A link may hold any index. */
export const within = (index: number, count: number): number => (index < count ? index : 0);
