import { InputError } from '../../scenario/input-error';
import type { Run } from '../run';
import { fillScan, layOut, scanFigure, type ScanRequest } from '../scan';
import { sizesOf } from '../statistics';
import { valueFunctionOf, type Work } from '../work';
import { type ErrorMap, MAP_SAMPLES } from './residual';

export interface TrueErrorMap extends ErrorMap {
  /** The samples at which one of the two values is infinite and the other is not. `sizes` leaves them out. */
  infiniteCount: number;
}

/** V minus the problem's `exactValue`, on a slice of the run's own chart. */
export function* trueErrorMap(run: Run, request: ScanRequest = {}): Work<TrueErrorMap> {
  const { exactValue, sign } = run.setting.model;
  const value = valueFunctionOf(run);
  if (!exactValue) {
    throw InputError.at(['problem', 'exactValue'], 'The true error needs the exact value as a formula.');
  }
  return yield* fillScan(
    layOut(run.setting, run.chart(), request, MAP_SAMPLES),
    (x, t) => sign * (value(x, t) - exactValue(x, t)),
    (scan) => {
      const infiniteCount = scan.values.filter((error) => Math.abs(error) === Infinity).length;
      const blank =
        infiniteCount > 0 ? ` At ${infiniteCount} blank samples only one of them is infinite.` : '';
      return {
        sizes: sizesOf(scan.values),
        infiniteCount,
        figure: scanFigure(
          { ...scan, values: scan.values.map((error) => (Number.isFinite(error) ? error : NaN)) },
          {
            title: 'True error',
            caption: `The computed V minus the exact one.${blank}`,
            label: 'error',
            scale: 'diverging',
          },
        ),
      };
    },
  );
}
