/** The difference of two value functions, which may live in different workers. */
import type { FieldFigure, LinesFigure } from '../../methods/figure';
import { InputError } from '../../scenario/input-error';
import { defaultChart } from '../chart';
import type { Run } from '../run';
import { fillScan, layOut, type Scan, scanFigure, type ScanRequest } from '../scan';
import { type Sizes, sizesOf } from '../statistics';
import { valueFunctionOf, type Work } from '../work';

export interface ValueSlice extends Scan {
  title: string;
}

export interface ValueDifference {
  sizes: Sizes;
  figure: FieldFigure | LinesFigure;
}

/** V in the problem's own chart and not the run's, so that one request samples the same states for every run. */
export function* valueSlice(run: Run, request: ScanRequest = {}): Work<ValueSlice> {
  const { setting } = run;
  const value = valueFunctionOf(run);
  return yield* fillScan(
    layOut(setting, defaultChart(setting), request, { line: 401, plane: 81 }),
    (x, t) => setting.model.sign * value(x, t),
    (scan) => ({ ...scan, title: run.plan.method.title }),
  );
}

const placeOf = ({ axes, held, time }: Scan): string => JSON.stringify([axes, held, time]);

/** `first` minus `second`. */
export function valueDifference(first: ValueSlice, second: ValueSlice): ValueDifference {
  if (placeOf(first) !== placeOf(second)) {
    throw InputError.at(
      ['second'],
      'The two slices sample different states. Take both with the same request.',
    );
  }
  const values = first.values.map((value, k) =>
    Number.isFinite(value - second.values[k]) ? value - second.values[k] : NaN,
  );
  return {
    sizes: sizesOf(values),
    figure: scanFigure(
      { ...first, values },
      {
        title: 'Difference of the value functions',
        caption: `V of ${first.title} minus V of ${second.title}; blank where either is infinite or unknown.`,
        label: 'difference',
        scale: 'diverging',
      },
    ),
  };
}
