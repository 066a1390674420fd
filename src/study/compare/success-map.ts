/** From which starts a controller succeeds. */
import type { FieldFigure, LinesFigure } from '../../methods/figure';
import type { Model } from '../../model/model';
import { InputError } from '../../scenario/input-error';
import { defaultChart } from '../chart';
import { type Attainment, attainment, restState } from '../goal';
import type { Run } from '../run';
import { fillScan, layOut, scanFigure, type ScanRequest } from '../scan';
import { simulate } from '../simulate';
import { solutionOf, type Work } from '../work';

export interface SuccessMap {
  /** Of the starts flown so far. */
  successShare: number;
  figure: FieldFigure | LinesFigure;
}

const CATEGORIES = ['succeeds', 'undecided', 'fails', 'diverges or breaks a constraint'];
const CATEGORY: Record<Attainment, number> = { reached: 0, done: 0, undecided: 1, missed: 2, broke: 3 };

function goalOf(model: Model): string {
  if (model.horizon.kind === 'target') return 'reaches the target';
  return restState(model) ? 'comes to the equilibrium' : 'runs to its end at a finite cost';
}

/** Starts are taken in the problem's own chart, so that the maps of all runs can be laid side by side. */
export function* successMap(run: Run, request: Omit<ScanRequest, 'time'> = {}): Work<SuccessMap> {
  const { setting } = run;
  const { model, duration } = setting;
  const { title, openLoop } = run.plan.method;
  const solution = solutionOf(run);
  if (openLoop)
    throw InputError.at(['run'], `${title} finds one path at a time, and has no feedback to map.`);
  return yield* fillScan(
    layOut(setting, defaultChart(setting), { ...request, time: 0 }, { line: 101, plane: 21 }),
    (x) => CATEGORY[attainment(model, simulate(model, solution.forStart?.(x) ?? solution, x, duration))],
    (scan) => ({
      successShare:
        scan.values.filter((category) => category === 0).length / scan.values.filter(Number.isFinite).length,
      figure: scanFigure(scan, {
        title: `Where ${title} succeeds`,
        caption: `A start succeeds if the closed loop ${goalOf(model)}. It is undecided if a longer duration is needed to tell.`,
        label: 'outcome',
        categories: CATEGORIES,
      }),
    }),
  );
}
