/** Is the assembly of the Galerkin system cheap? The peer is the bare factorisation of as many dense matrices. */
import { readFileSync } from 'node:fs';
import { zeros } from '../src/numerics/dense';
import { factorLu } from '../src/numerics/lu';
import { Random } from '../src/numerics/random';
import { readScenarioFile } from '../src/scenario/file';
import { pathTo, solveAll } from './support';

const secondsSince = (began: NodeJS.CpuUsage): number => process.cpuUsage(began).user / 1e6;

export async function benchGalerkin(): Promise<void> {
  console.log('Polynomial Galerkin in 12 dimensions at degree 4, in CPU time');
  for (const id of ['galerkin-cubic-damping-paper', 'galerkin-burgers-paper']) {
    const scenario = readScenarioFile(readFileSync(pathTo(`../src/catalog/examples/galerkin/${id}.json`)));
    const runs = [{ method: 'galerkin', options: { ...scenario.runs[0].options, baselines: false } }];
    let began = process.cpuUsage();
    const [run] = await solveAll({ ...scenario, runs });
    const whole = secondsSince(began);
    const { iterations, metrics } = run.solution!;
    const [matrix, random] = [zeros(metrics.terms), new Random(1)];
    matrix.data.forEach((_, k) => (matrix.data[k] = random.uniform()));
    began = process.cpuUsage();
    for (let k = 0; k < iterations; k++) factorLu(matrix);
    const ratio = (whole / secondsSince(began)).toFixed(1);
    console.log(
      `  ${id}: ${whole.toFixed(1)} s, ${ratio} times its ${iterations} factorisations of size ${metrics.terms}`,
    );
  }
}
