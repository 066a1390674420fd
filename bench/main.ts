import { cpus } from 'node:os';
import { benchExamples } from './examples';
import { benchFlow } from './flow';
import { benchGalerkin } from './galerkin';
import { benchHighOrder } from './high-order';
import { benchDecompositions, benchPod, benchProduct } from './kernels';
import { benchKrylov } from './krylov';
import { benchNeural } from './neural';
import { benchParametric } from './parametric';
import { benchPatchy } from './patchy';
import { benchPodMpc } from './pod-mpc';
import { benchRiccati } from './riccati';
import { benchTensorTrain } from './tensor-train';
import { benchTree } from './tree';
import { benchVanDerPol } from './van-der-pol';

const BENCHMARKS: Record<string, () => void | Promise<void>> = {
  'van-der-pol': benchVanDerPol,
  examples: benchExamples,
  'high-order': benchHighOrder,
  product: benchProduct,
  decompositions: benchDecompositions,
  riccati: benchRiccati,
  krylov: benchKrylov,
  pod: benchPod,
  'pod-mpc': benchPodMpc,
  tree: benchTree,
  patchy: benchPatchy,
  flow: benchFlow,
  galerkin: benchGalerkin,
  parametric: benchParametric,
  neural: benchNeural,
  'tensor-train': benchTensorTrain,
};

const asked = process.argv.slice(2);
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of asked.length ? asked : Object.keys(BENCHMARKS)) {
  if (!Object.hasOwn(BENCHMARKS, name))
    throw new Error(`Choose among ${Object.keys(BENCHMARKS).join(', ')}.`);
  console.log();
  await BENCHMARKS[name]();
}
