import { product } from '../../grid/fit';
import { perAxis } from '../../grid/options';
import type { Method, Setting } from '../../method';
import { whyNotSeals } from './matching';
import { fitSealsOptions, MOST_SWEEP_BYTES, sealsOptions, type SealsOptions } from './options';

const BYTES_PER_DIRECT_NODE = 1500;
const SECONDS_PER_PRODUCT = 4e-9;

/** The inner products of a late sweep. The operator's rank is guessed, since only the solver finds it. */
function productsPerSweep({ model }: Setting, { rank, restarts, restartRank }: SealsOptions): number {
  const operatorRank = (3 * model.stateCount + 2) * (model.targetMargin ? 1.5 : 1);
  return model.stateCount * operatorRank ** 2 * rank * (restarts ? Math.min(rank, restartRank) : rank / 2);
}

export const seals: Method<SealsOptions> = {
  id: 'seals',
  title: 'Linear HJB in separated form (SeALS)',
  family: 'High dimensions',
  citation:
    'E. Stefansson and Y. P. Leong, Sequential alternating least squares for solving high dimensional linear Hamilton–Jacobi–Bellman equation, 2016.',
  explanation: {
    idea: 'When noise enters exactly where the control does, the desirability Ψ = exp(−V/λ) solves a linear equation. Write Ψ as a sum of products of one-variable functions, and fit one coordinate at a time by least squares. The work then grows with the sum of the axes’ nodes, not their product.',
    equation: String.raw`\tfrac{q}{\lambda}\Psi = f\cdot\nabla\Psi + \tfrac12\operatorname{tr}(\sigma\sigma^\top\nabla^2\Psi), \qquad \Psi \approx \sum_{l=1}^{r}\prod_{k=1}^{d} F_k^l(x_k), \qquad u = \lambda R^{-1}B^\top\frac{\nabla\Psi}{\Psi}`,
    useWhen:
      'The run ends at a target or an edge, the controls are free, and the noise matches them: σσᵀ = λBR⁻¹Bᵀ. A dozen states are within reach.',
    failsWhen:
      'The noise is weak or the goal far away. Ψ then falls below the error of the fit, and the feedback, which divides by Ψ, means nothing.',
  },
  residualName: 'Relative residual of the linear equation',
  extensions: ['noise'],
  options: sealsOptions,
  whyNot: whyNotSeals,
  suitability: (model) =>
    whyNotSeals(model)
      ? undefined
      : { rank: 45, reason: 'makes the HJB equation linear, and fits it one axis at a time' },
  fitOptions: fitSealsOptions,
  memory(setting, options) {
    const nodes = perAxis(options.nodes, setting.model.stateCount);
    const together = options.restarts ? Math.min(options.rank, options.restartRank) : options.rank;
    const history = 8 * options.maxIterations * together * nodes.reduce((sum, count) => sum + count + 30, 0);
    const band = 40 * Math.max(...nodes) * options.order * together ** 2;
    const direct = options.direct ? BYTES_PER_DIRECT_NODE * options.order * product(nodes) : 0;
    const sweep = Math.min(1.2 * MOST_SWEEP_BYTES, 10 * productsPerSweep(setting, options));
    return { bytes: sweep + 4 * history + band + direct, option: 'rank' };
  },
  seconds: (setting, options) =>
    Math.min(options.maxIterations, 2 * options.rank) *
    productsPerSweep(setting, options) *
    SECONDS_PER_PRODUCT,
  load: async () => (await import('./solve')).solve,
};
