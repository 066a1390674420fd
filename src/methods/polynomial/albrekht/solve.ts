import { brief } from '../../../model/describe';
import type { Figure } from '../../figure';
import type { Solver, Task } from '../../method';
import { polynomialCaveats } from '../applicability';
import { degreesInUse, feedbackOf, functionOf, lastTerms } from '../law';
import { patienceFor, regionFigures } from '../region';
import { powerSeries, type Series, truncated } from '../series';
import { lawFigure } from '../typeset';
import type { AlbrekhtOptions } from './method';

/** A series whose last term is a larger share of V has not settled. */
const SETTLED = 0.05;
const MOST_REGIONS = 4;

function partialSums({ model, starts }: Task<AlbrekhtOptions>, series: Series, degrees: number[]): Figure {
  return {
    kind: 'lines',
    title: 'V against the degree',
    caption: 'The series at the start, cut off after each degree. It can be trusted where it levels off.',
    x: { label: 'degree' },
    y: { label: 'V' },
    series: starts.slice(0, 4).map((start, k) => ({
      name: `start ${k + 1}`,
      x: degrees,
      y: degrees.map((degree) => model.sign * functionOf(series, truncated(series, degree).value)(start)),
    })),
  };
}

function warningsOf({ model, starts }: Task<AlbrekhtOptions>, series: Series, degrees: number[]): string[] {
  const warnings = polynomialCaveats(model);
  const [value, error] = [functionOf(series, series.value), lastTerms(series, degrees)];
  const unsettled = starts.findIndex((x) => error(x) > SETTLED * Math.abs(value(x) - series.rest.level));
  const isExact = model.traits.dynamicsDegree <= 1 && model.traits.costDegree <= 2;
  if (unsettled >= 0) {
    warnings.push(
      `At start ${unsettled + 1} the series has not settled: its last terms add ${brief(error(starts[unsettled]))}. Judge the feedback by the cost that it pays, and try another degree or a nearer start.`,
    );
  } else if (!isExact) {
    warnings.push(
      'V is a Taylor series, and holds only near the rest point. Judge the feedback by the cost that it pays.',
    );
  }
  if (series.decay <= 0) {
    warnings.push(
      'The closed loop is unstable: the discount makes slow growth cheaper than stopping it. Try a smaller discount.',
    );
  }
  return warnings;
}

export function* solve(task: Task<AlbrekhtOptions>): Solver {
  const { model, starts, options } = task;
  const series = yield* powerSeries(model, options.degree);
  const degrees = degreesInUse(series);
  // A feedback can gain terms where V has none.
  const compared = [...new Set([2, ...degrees.slice(1, MOST_REGIONS - 1), options.degree])];
  const contenders = compared.map((degree) => ({
    name: degree === 2 ? 'LQR' : `degree ${degree}`,
    control: feedbackOf(truncated(series, degree)),
  }));
  const regions =
    options.region && series.decay > 0
      ? yield* regionFigures(task, series.rest, contenders, patienceFor(task, series.decay), options.degree)
      : [];
  return {
    value: functionOf(series, series.value),
    valueError: degrees.at(-1)! > Math.max(2, options.degree - 2) ? lastTerms(series, degrees) : undefined,
    control: feedbackOf(series),
    program: async () => (await import('../export')).polynomialProgram(series),
    converged: true,
    iterations: options.degree,
    warnings: warningsOf(task, series, degrees),
    metrics: { terms: series.value.length },
    figures: [
      lawFigure(model, series, starts[0]),
      ...regions,
      ...(degrees.length > 1 && starts.length > 0 ? [partialSums(task, series, degrees)] : []),
    ],
  };
}
