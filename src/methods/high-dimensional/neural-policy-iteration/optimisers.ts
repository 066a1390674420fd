/** Three ways to lower the mean square residual. Each takes one step at a time, and returns the loss before it. */
import type { Vector } from '../../../model/model';
import { factorCholesky, solveCholesky } from '../../../numerics/cholesky';
import { zeros } from '../../../numerics/dense';
import { finish } from '../../../numerics/sliced-product';
import { lbfgs } from '../../../numerics/lbfgs';
import type { Network } from './network';
import type { NeuralOptions } from './options';
import type { Pausing, Residuals } from './residuals';

export type Optimiser = (residuals: Residuals) => Pausing<number>;

const MOST_TRIALS = 12;
const DAMPING = { least: 1e-12, most: 1e6 };

/**
 * The direct scheme lets the players answer every trial. At a saddle their moves do not change the Hamiltonian to
 * first order, so the frozen problem has the right derivatives for both schemes.
 */
function* follow({ scheme }: NeuralOptions, residuals: Residuals, weights: Vector): Pausing<void> {
  if (scheme === 'direct') yield* residuals.freeze(weights);
}

function levenbergMarquardt(network: Network, options: NeuralOptions): Optimiser {
  const count = network.weights.length;
  const normal = zeros(count);
  let damping = 1;
  return function* (residuals) {
    const { weights } = network;
    const { data: gram } = yield* residuals.gram(weights);
    const loss = gram[gram.length - 1];
    const slope = weights.map((_, i) => gram[i * (count + 1) + count]);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < i; j++)
        normal.data[i * count + j] = normal.data[j * count + i] = gram[j * (count + 1) + i];
    }
    for (let trial = 0; trial < MOST_TRIALS; trial++) {
      for (let i = 0; i < count; i++) normal.data[i * (count + 1)] = gram[i * (count + 2)] + damping;
      const factor = factorCholesky(normal);
      const next = factor && solveCholesky(factor, slope).map((step, i) => weights[i] - step);
      if (next) yield* follow(options, residuals, next);
      if (next && residuals.loss(next) < loss) {
        network.weights = next;
        damping = Math.max(damping / 3, DAMPING.least);
        return loss;
      }
      damping = Math.min(4 * damping, DAMPING.most);
      yield;
    }
    yield* follow(options, residuals, weights);
    return loss;
  };
}

/** Kingma and Ba (2015), with their constants. */
function adam(network: Network, options: NeuralOptions): Optimiser {
  const [gradient, mean, square] = [0, 1, 2].map(() => new Float64Array(network.weights.length));
  let steps = 0;
  return function* (residuals) {
    const loss = residuals.lossAndGradient(network.weights, gradient);
    steps++;
    const [meanBias, squareBias] = [1 - 0.9 ** steps, 1 - 0.999 ** steps];
    network.weights = network.weights.map((weight, k) => {
      mean[k] += 0.1 * (gradient[k] - mean[k]);
      square[k] += 0.001 * (gradient[k] ** 2 - square[k]);
      return (
        weight - (options.learningRate * mean[k]) / meanBias / (Math.sqrt(square[k] / squareBias) + 1e-8)
      );
    });
    yield* follow(options, residuals, network.weights);
    return loss;
  };
}

function quasiNewton(network: Network, options: NeuralOptions): Optimiser {
  let current: { residuals: Residuals; descent: ReturnType<typeof lbfgs>; loss: number } | undefined;
  return function* (residuals) {
    if (current?.residuals !== residuals) {
      const descent = lbfgs((weights, gradient) => {
        finish(follow(options, residuals, weights));
        return residuals.lossAndGradient(weights, gradient);
      }, network.weights);
      current = { residuals, descent, loss: descent.next().value!.value };
      yield;
    }
    const { loss, descent } = current;
    const next = descent.next();
    if (!next.done) [network.weights, current.loss] = [next.value.x, next.value.value];
    return loss;
  };
}

export const optimiserOf = (network: Network, options: NeuralOptions): Optimiser =>
  ({ 'levenberg-marquardt': levenbergMarquardt, adam, 'l-bfgs': quasiNewton })[options.optimiser](
    network,
    options,
  );
