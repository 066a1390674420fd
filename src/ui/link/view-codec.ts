/** View state as the `&key=value` pairs of a link. Indices count from 0, and defaults are left out. */
import type { Scenario } from '../../scenario/document';
import { isTeachingKey } from '../lessons/pairs';
import type { Inherited } from '../state/store';
import { DEFAULT_VIEW, type View } from '../state/view';

type Pairs = Record<string, string | undefined>;

function numbersIn(text: string | undefined): number[] | undefined {
  const numbers = text ? text.split('_').map(Number) : undefined;
  return numbers?.every(Number.isFinite) ? numbers : undefined;
}

const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;
const indexIn = (text: string | undefined): number => numbersIn(text)?.find(isIndex) ?? 0;

/** A pair that makes no sense gives way to the default. */
export function readView(pairs: Pairs): View {
  const axes = numbersIn(pairs.axes);
  return {
    page: pairs.page ?? DEFAULT_VIEW.page,
    settings: Object.fromEntries(
      Object.entries(pairs).filter(
        (pair): pair is [string, string] =>
          (pair[0].includes('.') || isTeachingKey(pair[0])) && pair[1] !== undefined,
      ),
    ),
    run: indexIn(pairs.run),
    start: indexIn(pairs.start),
    control: indexIn(pairs.control),
    surface: pairs.plot === 'surface',
    axes: axes?.length === 2 && axes.every(isIndex) ? axes : DEFAULT_VIEW.axes,
    through: numbersIn(pairs.through),
    time: Math.max(0, numbersIn(pairs.t)?.[0] ?? 0),
  };
}

function pairsOf(view: View): Record<string, string> {
  return {
    page: view.page,
    run: String(view.run),
    start: String(view.start),
    control: String(view.control),
    plot: view.surface ? 'surface' : 'map',
    axes: view.axes.join('_'),
    through: view.through?.join('_') ?? '',
    t: String(Number(view.time.toPrecision(6))),
    ...view.settings,
  };
}

export function writeView(view: View): Record<string, string> {
  const defaults = pairsOf(DEFAULT_VIEW);
  return Object.fromEntries(Object.entries(pairsOf(view)).filter(([key, text]) => text !== defaults[key]));
}

/**
 * The pair `chosen` lists, as run.option, the options that the sender set. The link's other options were fitted
 * to the problem, and are fitted afresh when it changes. Without the pair, all count as set.
 */
export function writeChosen(typed: Scenario): string {
  const names = typed.runs.flatMap(({ options = {} }, run) =>
    Object.keys(options).map((name) => `${run}.${name}`),
  );
  return names.join('_') || 'none';
}

export function readChosen(
  linked: Scenario,
  text: string | undefined,
): { scenario: Scenario; inherited?: Inherited } {
  if (text === undefined) return { scenario: linked };
  const chosen = new Set(text.split('_'));
  const runs = linked.runs.map((spec, run) => ({
    ...spec,
    options: Object.fromEntries(
      Object.entries(spec.options ?? {}).filter(([name]) => chosen.has(`${run}.${name}`)),
    ),
  }));
  return {
    scenario: { ...linked, runs },
    inherited: { problem: linked.problem, runs: new Map(runs.map((run, k) => [run, linked.runs[k]])) },
  };
}
