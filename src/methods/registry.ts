import { uncontrolled } from './baseline/uncontrolled/method';
import { acceleratedPolicyIteration } from './grid/accelerated-policy-iteration/method';
import { patchyDecomposition } from './grid/patchy-decomposition/method';
import { highOrderSemiLagrangian } from './grid/high-order-semi-lagrangian/method';
import { laxFriedrichs } from './grid/lax-friedrichs/method';
import { policyIteration } from './grid/policy-iteration/method';
import { stochasticReachability } from './grid/stochastic-reachability/method';
import { valueIteration } from './grid/value-iteration/method';
import { tensorTrain } from './high-dimensional/tensor-train/method';
import { seals } from './high-dimensional/seals/method';
import { maxPlusEigenvector } from './mesh-free/max-plus-eigenvector/method';
import { maxPlusProbabilistic } from './mesh-free/max-plus-probabilistic/method';
import { neuralPolicyIteration } from './high-dimensional/neural-policy-iteration/method';
import { shepard } from './mesh-free/shepard/method';
import { treeDp } from './mesh-free/tree-dp/method';
import type { Method } from './method';
import { fractionalControl } from './pde-optimisation/fractional-control/method';
import { economicPod } from './pde-optimisation/economic-pod/method';
import { parallelInTime } from './pde-optimisation/parallel-in-time/method';
import { albrekht } from './polynomial/albrekht/method';
import { bilinearTaylor } from './polynomial/bilinear-taylor/method';
import { galerkin } from './polynomial/galerkin/method';
import { galerkinIsaacs } from './polynomial/galerkin-isaacs/method';
import { hinfGradient } from './polynomial/hinf-gradient/method';
import { patchySeries } from './polynomial/patchy-series/method';
import { adaptivePodHjb } from './reduction/adaptive-pod-hjb/method';
import { balancedTruncation } from './reduction/balanced-truncation/method';
import { parametricHjb } from './reduction/parametric-hjb/method';
import { podHjb } from './reduction/pod-hjb/method';
import { podLaxFriedrichs } from './reduction/pod-lax-friedrichs/method';
import { podMpc } from './reduction/pod-mpc/method';
import { carleman } from './related/carleman/method';
import { congestion } from './related/congestion/method';
import { minimaxDerivative } from './related/minimax-derivative/method';
import { minimumEnergy } from './related/minimum-energy/method';
import { schroedinger } from './related/schroedinger/method';
import { differentialRiccati } from './riccati/differential-riccati/method';
import { krylovRiccati } from './riccati/krylov-riccati/method';
import { lqg } from './riccati/lqg/method';
import { lqr } from './riccati/lqr/method';
import { sdreLowRank } from './riccati/sdre-low-rank/method';
import { sdre } from './riccati/sdre/method';
import { delayDescent } from './trajectory/delay-descent/method';
import { treeShooting } from './trajectory/tree-shooting/method';
import { mpc } from './trajectory/mpc/method';
import { pontryagin } from './trajectory/pontryagin/method';

export { misfit } from './fit';

const SOLVERS: readonly Method[] = [
  acceleratedPolicyIteration,
  valueIteration,
  policyIteration,
  highOrderSemiLagrangian,
  laxFriedrichs,
  stochasticReachability,
  patchyDecomposition,
  lqr,
  differentialRiccati,
  lqg,
  sdre,
  sdreLowRank,
  krylovRiccati,
  albrekht,
  patchySeries,
  bilinearTaylor,
  galerkin,
  galerkinIsaacs,
  hinfGradient,
  balancedTruncation,
  podHjb,
  adaptivePodHjb,
  podLaxFriedrichs,
  podMpc,
  parametricHjb,
  pontryagin,
  treeDp,
  shepard,
  maxPlusProbabilistic,
  maxPlusEigenvector,
  seals,
  tensorTrain,
  neuralPolicyIteration,
  mpc,
  delayDescent,
  treeShooting,
  economicPod,
  fractionalControl,
  parallelInTime,
  uncontrolled,
];

export const METHODS: readonly Method[] = [
  ...SOLVERS,
  minimumEnergy(SOLVERS),
  carleman,
  congestion,
  minimaxDerivative,
  schroedinger,
];

export function findMethod(id: string): Method | undefined {
  return METHODS.find((method) => method.id === id);
}
