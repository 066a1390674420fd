/** The default grid solver beside textbook value iteration in C++, both within 1e-4 of the fixed point. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Scenario } from '../src/scenario/document';
import { classic, measureCold, pathTo, solveAll } from './support';

const NODES = 321;
const CONTROLS = 32;
const ACCURACY = 1e-4;

function scenarioWith(tolerance: number): Scenario {
  const options = { nodes: NODES, controls: CONTROLS, stepRatio: 0.3, tolerance };
  return { ...classic('van-der-pol'), runs: [{ method: 'accelerated-policy-iteration', options }] };
}

async function nodalValues(scenario: Scenario): Promise<Float64Array> {
  const [run] = await solveAll(scenario);
  const values = run.slice({ axes: [0, 1], time: 0, samples: NODES, withControl: false })?.value;
  if (!values) throw new Error('The solution has no value function.');
  return values;
}

/** The peer reaches the fixed point that it is given only if both solve the same scheme. */
function runPeer(fixedPoint: Float64Array): { sweeps: number; seconds: number } {
  const folder = mkdtempSync(join(tmpdir(), 'bellman-bench-'));
  try {
    const [program, data] = [join(folder, 'value-iteration'), join(folder, 'fixed-point')];
    writeFileSync(data, fixedPoint);
    execFileSync('g++', ['-O3', '-march=native', '-o', program, pathTo('value-iteration.cpp')]);
    return JSON.parse(
      execFileSync(program, [NODES, CONTROLS, ACCURACY, data].map(String), { encoding: 'utf8' }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function benchVanDerPol(): Promise<void> {
  const fixedPoint = await nodalValues(scenarioWith(1e-10));
  const values = await nodalValues(scenarioWith(ACCURACY));
  const error = values.reduce((worst, value, node) => Math.max(worst, Math.abs(value - fixedPoint[node])), 0);
  if (!(error <= ACCURACY)) throw new Error(`The solver stops ${error} from the fixed point.`);

  const ours = measureCold(scenarioWith(ACCURACY));
  const peer = runPeer(fixedPoint);
  console.log(`Van der Pol, ${NODES}² nodes, ${CONTROLS} controls, within ${ACCURACY} of the fixed point`);
  console.log(`  C++ value iteration  ${peer.seconds.toFixed(2)} s, ${peer.sweeps} sweeps`);
  console.log(
    `  Bellman Lab          ${ours.seconds.toFixed(2)} s, ${ours.peakMegabytes.toFixed(0)} MB, error ${error.toExponential(1)}`,
  );
  console.log(`  ratio                ${(peer.seconds / ours.seconds).toFixed(0)} times faster`);
}
