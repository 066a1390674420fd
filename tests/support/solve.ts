import { checkScenario } from '../../src/scenario/schema';
import { solveScenario } from '../../src/study/report';
import { Study } from '../../src/study/study';

/** The report of one method on a scenario's problem. A run that fails throws its reason. */
export async function solveWith(scenario, method, options = {}) {
  const { runs } = await solveScenario(
    checkScenario({ version: 1, ...scenario, runs: [{ method, options }] }),
  );
  if ('error' in runs[0]) throw new Error(runs[0].error);
  return runs[0];
}

/** The finished run itself, for its slices and flights. */
export async function finishedRun(scenario, method, options = {}, previous = undefined) {
  const [run] = new Study(checkScenario({ version: 1, ...scenario, runs: [{ method, options }] })).runs;
  await run.start(previous);
  run.advance(Infinity);
  return run;
}

export const relativeError = (value, reference) => Math.abs(value / reference - 1);
