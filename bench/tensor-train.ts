/** One evaluation of the feedback on the Cucker–Smale flock. The peer is `sdre`, warm-started along the same path. */
import { readFileSync } from 'node:fs';
import { flow } from '../src/model/flow';
import type { Vector } from '../src/model/model';
import { linspace } from '../src/numerics/axis';
import { readScenarioFile } from '../src/scenario/file';
import type { Run } from '../src/study/run';
import { Study } from '../src/study/study';
import { pathTo } from './support';

/** The default truncation, and that of the paper's scripts. */
const CASES = [
  { dimension: 10, truncation: 1e-4 },
  { dimension: 10, truncation: 1e-5 },
  { dimension: 40, truncation: 1e-5 },
];
const STATES_ON_PATH = 100;
const ROUNDS = 5;
const SECONDS_PER_ROUND = 0.3;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The best of some rounds, each of which goes along the path again and again. */
function secondsPerControl({ solution, setting }: Run, path: Vector[]): number {
  const u = new Float64Array(setting.model.controlCount);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const began = processorSeconds();
    let calls = 0;
    for (; processorSeconds() - began < SECONDS_PER_ROUND; calls += path.length)
      for (const x of path) solution!.control!(x, 0, u);
    return (processorSeconds() - began) / calls;
  });
  return Math.min(...rounds);
}

export async function benchTensorTrain(cases: typeof CASES = CASES): Promise<void> {
  console.log(
    `Tensor train: processor time of one control, over ${STATES_ON_PATH} states of the closed loop`,
  );
  const flock = readScenarioFile(
    readFileSync(pathTo('../src/catalog/examples/tensor-train/train-flock.json')),
  );
  for (const { dimension, truncation } of cases) {
    const began = processorSeconds();
    const { runs } = new Study({
      ...flock,
      problem: { ...flock.problem, parameters: { N: dimension / 2 } },
      // Without the inner box, every evaluation goes through the train.
      runs: [
        { method: 'tensor-train', options: { truncation, twoBoxes: 'off', workers: 1 } },
        { method: 'sdre' },
      ],
    });
    for (const run of runs) {
      await run.start();
      run.advance(Infinity);
      if (!run.solution?.converged) throw new Error(`${run.plan.method.id} did not converge.`);
    }
    const fitting = processorSeconds() - began;
    const [{ setting, solution }] = runs;
    const times = linspace(0, setting.duration, STATES_ON_PATH);
    const path = flow(setting.model, setting.starts[0], solution!.control!, times);
    const [ours, peer] = runs.map((run) => secondsPerControl(run, path));
    const [own, other] = runs.map((run) => run.fly(0)!.cost);
    console.log(
      `${dimension} states, truncation ${truncation}: fit ${fitting.toFixed(1)} s, rank ${solution!.metrics.rank}, ${solution!.metrics.samples} samples; ` +
        `a control ${(1e6 * ours).toFixed(1)} µs, sdre ${(1e6 * peer).toFixed(0)} µs, ratio ${(peer / ours).toFixed(1)}; ` +
        `the costs differ by ${Math.abs(own - other).toExponential(1)}`,
    );
  }
}
