import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Scenario } from '../src/scenario/document';
import { readScenarioFile } from '../src/scenario/file';
import type { Run } from '../src/study/run';
import { Study } from '../src/study/study';

export const pathTo = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export function classic(id: string): Scenario {
  return readScenarioFile(readFileSync(pathTo(`../src/catalog/examples/classics/${id}.json`)));
}

export async function solveAll(scenario: Scenario): Promise<Run[]> {
  const { runs } = new Study(scenario);
  for (const run of runs) {
    await run.start();
    run.advance(Infinity);
    if (!run.solution?.converged) throw new Error(`${run.plan.method.id} did not converge.`);
  }
  return runs;
}

export interface Measurement {
  seconds: number;
  peakMegabytes: number;
}

/** Solves in a new process, so that the time includes warming up and the memory is this solve's alone. */
export function measureCold(scenario: Scenario): Measurement {
  const output = execFileSync(process.execPath, ['--import', 'tsx', pathTo('cold-solve.ts')], {
    input: JSON.stringify(scenario),
    encoding: 'utf8',
  });
  return JSON.parse(output) as Measurement;
}
