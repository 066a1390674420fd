/** A lesson: texts and set-ups, with a check for each thing they say. `docs/teaching.md` explains the fields. */
import type { BellmanUpdate } from '../../methods/lens';
import type { DynamicProblem, RunSpec, Scenario, TemplateProblem } from '../../scenario/document';
import type { Outcome } from '../../study/results';
import type { StressResult } from '../../study/stress/stress';

/** Fields of the scenario or of its problem, each replaced whole, and new values of single parameters. */
export interface Change extends Partial<Omit<Scenario, 'version' | 'problem' | 'runs'>> {
  problem?: Partial<DynamicProblem> | Partial<TemplateProblem>;
  parameters?: Record<string, number>;
  runs?: RunSpec[];
  /** The pairs of a link, such as `page` or `microscope.point`. */
  view?: Record<string, string>;
}

export interface Setup extends Change {
  /** An example's id, or a whole scenario. */
  from: string | Scenario;
}

/** What a check can read from one finished run. Paths begin at the scenario's start number `start`, or its first. */
export interface RunReadings {
  iterations: number;
  residuals: number[];
  metric(name: string): number;
  option(name: string): number;
  value(x: number[]): number;
  control(x: number[]): number;
  cost(start?: number): number;
  outcome(start?: number): Outcome;
  path(start?: number): { t: number; x: number[]; u: number; paid: number }[];
  /** The first series of one of the method's figures. */
  figure(title: string): number[];
  /** As the pages Microscope and Stress compute them from the step's view. */
  update(control?: number): BellmanUpdate;
  stress(): Required<Pick<StressResult, 'feedback' | 'replay' | 'nominalCost'>>;
}

/** The first run's readings, and all runs. */
export interface Readings extends RunReadings {
  runs: RunReadings[];
  /** A number of the scenario or the view, such as `starts/0/1`, `parameters/mu` or `view/stress.runs`. */
  given(path: string): number;
  fits(method: string, parameters?: Record<string, number>): boolean;
}

/** `tried` has the step's `tried` change applied. */
export type Check<T> = (shown: Readings, tried: Readings) => T;

/** The check must round to the text. With `within`, a share, the lesson has to say "about". */
export type Fact = [text: string, check: Check<number>, within?: number];

/** In a text, `$…$` is TeX and `@name` is a fact. No number may stand there in any other way. */
export interface Step {
  title: string;
  setup: Setup;
  text: string;
  question: string;
  choices: string[];
  right: [index: number, check: Check<boolean>];
  answer: string;
  tryIt: string;
  /** What `tryIt` asks for, or what the step compares with. */
  tried?: Change;
  facts?: Record<string, Fact>;
  /** Under the words of the text that make the claim. */
  claims?: Record<string, Check<boolean>>;
}

export interface Lesson {
  /** The place in the list. */
  order: number;
  title: string;
  summary: string;
  steps: Step[];
}

/** For texts with backslashes. */
export const tex = String.raw;

export const given = (text: string, path: string): Fact => [text, (shown) => shown.given(path)];

export const near = (a: number, b: number, within: number): boolean => Math.abs(a - b) <= within;

/** The first row of a path at or after time t. */
export const rowAt = (run: RunReadings, t: number): ReturnType<RunReadings['path']>[number] =>
  run.path().find((row) => row.t >= t - 1e-9)!;

export const finalDistance = (run: RunReadings, start?: number): number =>
  Math.hypot(...run.path(start).at(-1)!.x);
