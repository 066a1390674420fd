/** A slider move with the offline phase at hand. The peer is the same scenario solved afresh. */
import { readFileSync } from 'node:fs';
import { Random } from '../src/numerics/random';
import type { Scenario } from '../src/scenario/document';
import { readScenarioFile } from '../src/scenario/file';
import { resolveScenario } from '../src/scenario/resolve';
import type { Run } from '../src/study/run';
import { Study } from '../src/study/study';
import { pathTo } from './support';

const MOVES = 10;
const FRESH = 3;

/** From the scenario to the feedback, as the worker does it. */
async function timed(scenario: Scenario, previous?: Run): Promise<{ run: Run; seconds: number }> {
  const began = process.cpuUsage();
  const [run] = new Study(scenario).runs;
  await run.start(previous);
  run.advance(Infinity);
  const { user, system } = process.cpuUsage(began);
  if (!run.solution?.converged) throw new Error(`${scenario.title} did not converge.`);
  return { run, seconds: (user + system) / 1e6 };
}

function moved(scenario: Scenario, move: number, options: object = {}): Scenario {
  const random = new Random(move);
  const parameters = Object.fromEntries(
    resolveScenario(scenario).sliders.map(({ name, min, max }) => [
      name,
      { value: min + random.uniform() * (max - min), min, max },
    ]),
  );
  const [run] = scenario.runs;
  return {
    ...scenario,
    problem: { ...scenario.problem, parameters },
    runs: [{ ...run, options: { ...run.options, ...options } }],
  };
}

async function medianSeconds(
  count: number,
  scenarioAt: (move: number) => Scenario,
  previous?: Run,
): Promise<number> {
  const seconds: number[] = [];
  for (let move = 0; move < count; move++) seconds.push((await timed(scenarioAt(move), previous)).seconds);
  return seconds.toSorted((a, b) => a - b)[count >> 1];
}

export async function benchParametric(): Promise<void> {
  console.log(
    `Parametric HJB: processor time, the median of ${MOVES} slider moves and of ${FRESH} fresh solves`,
  );
  for (const id of ['parametric-whirl', 'parametric-cubic', 'parametric-burgers']) {
    const scenario = readScenarioFile(readFileSync(pathTo(`../src/catalog/examples/parametric/${id}.json`)));
    const { run } = await timed(scenario);
    const afresh = await medianSeconds(FRESH, (move) => moved(scenario, move));
    const online = await medianSeconds(MOVES, (move) => moved(scenario, move), run);
    const direct = await medianSeconds(MOVES, (move) => moved(scenario, move, { online: 'direct' }), run);
    console.log(
      `${id}: afresh ${afresh.toFixed(2)} s, a move ${(1000 * online).toFixed(0)} ms, ratio ${(afresh / online).toFixed(0)}; ` +
        `without the tables ${(1000 * direct).toFixed(0)} ms`,
    );
  }
}
