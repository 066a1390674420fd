/** Time against size for the four bases on Test 1 of Alla and Simoncini, drawn as the plot in the method's page. */
import { readFileSync, writeFileSync } from 'node:fs';
import { BASIS_NAMES, reduceEquation } from '../src/methods/riccati/krylov-riccati/bases';
import { BASES, krylovRiccati } from '../src/methods/riccati/krylov-riccati/method';
import { sparseProblem } from '../src/methods/riccati/low-rank/system';
import { checkScenario } from '../src/scenario/schema';
import { Study } from '../src/study/study';
import { type Curve, logPlot } from './log-plot';
import { pathTo } from './support';

const SIDES = [21, 41, 81, 161];
/** The finest mesh of the chapter, left to the quickest basis. */
const FINEST = 321;

function measure(side: number, basis: (typeof BASES)[number]): { seconds: number; converged: boolean } {
  const scenario = JSON.parse(
    readFileSync(pathTo('../src/catalog/examples/krylov/krylov-heat.json'), 'utf8'),
  );
  const h = 1 / (side - 1);
  for (const axis of scenario.problem.space) Object.assign(axis, { min: -h, max: 1 + h, nodes: side + 2 });
  scenario.runs = [{ method: krylovRiccati.id }];
  const [{ setting }] = new Study(checkScenario(scenario)).runs;
  const { system } = sparseProblem(setting.model, 1);
  const began = process.cpuUsage();
  const work = reduceEquation(system, krylovRiccati.fitOptions(setting, { basis, tolerance: 1e-6 }));
  let step = work.next();
  while (!step.done) step = work.next();
  const seconds = process.cpuUsage(began).user / 1e6;
  const { best, ending } = step.value;
  const reached = `${best?.basis.length} vectors, residual ${best?.residual.toExponential(0)}`;
  console.log(`  ${BASIS_NAMES[basis].padEnd(20)} ${side ** 2} states: ${seconds.toFixed(2)} s, ${reached}`);
  return { seconds, converged: ending === 'converged' };
}

export function benchKrylov(): void {
  console.log('The four bases of krylov-riccati beside each other, to a residual of 1e-6');
  const curves = BASES.map((basis): Curve => {
    const sides = basis === 'gark' ? [...SIDES, FINEST] : SIDES;
    // The first run only warms up.
    const [, ...runs] = [sides[1], ...sides].map((side) => measure(side, basis));
    const points = runs.map(({ seconds, converged }, k) => ({
      x: sides[k] ** 2,
      y: seconds,
      filled: converged,
    }));
    return { name: BASIS_NAMES[basis], points };
  });
  writeFileSync(pathTo('../docs/methods/krylov-time.svg'), logPlot(curves, 'states', 'processor seconds'));
}
