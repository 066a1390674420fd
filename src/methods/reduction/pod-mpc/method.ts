import type { Method } from '../../method';
import { mpc } from '../../trajectory/mpc/method';
import { sampleCount } from '../../trajectory/mpc/options';
import { whyNotReducible } from '../recipe';
import { fitPodMpcOptions, podMpcOptions, type PodMpcOptions } from './options';

/** The cost's Hessian in the control is dense. */
const MOST_CONTROL_VALUES = 1100;

export const podMpc: Method<PodMpcOptions> = {
  id: 'pod-mpc',
  title: 'POD and model predictive control',
  family: 'Model reduction',
  citation: mpc.citation,
  explanation: {
    idea: 'Plan with a model of a few modes, whose nonlinear terms are evaluated at a few points, and steer the full one. Each new measurement wipes out the error of the last prediction.',
    equation: String.raw`\dot w=A_rw+\Psi^{\top}\Phi\,(\Phi_I)^{-1}g(\Psi_Iw)+\Psi^{\top}Bu,\qquad \mathrm{Err}=\frac{\|y_{k+1}-\Psi w_{k+1}\|}{\|\Psi w_{k+1}\|}`,
    useWhen:
      'MPC suits a PDE, but its mesh makes the plans slow. There is no grid, so it can afford more modes than HJB.',
    failsWhen:
      'The state moves in directions that the snapshots never saw: the plans are blind to those, and Err grows.',
  },
  residualName: mpc.residualName,
  extensions: [],
  options: podMpcOptions,
  whyNot(model) {
    if (!model.nodal)
      return 'needs a PDE given by its formulas; for other problems let MPC solve on POD modes';
    if (model.controls.set?.kind === 'list') return 'needs controls that can vary continuously, not a list';
    if (model.controlCount > MOST_CONTROL_VALUES)
      return `takes at most ${MOST_CONTROL_VALUES} control values; this problem has ${model.controlCount}`;
    return whyNotReducible(model);
  },
  suitability: () => ({ rank: 25, reason: 'plans ahead on a few modes, and keeps the bounds' }),
  fitOptions: fitPodMpcOptions,
  memory(setting, options) {
    const { stateCount: n, controlCount: m } = setting.model;
    const plant = mpc.memory(setting, { ...options, steps: options.compare ? options.steps : 1 }).bytes;
    const paths = 8 * setting.starts.length * (n + m) * (1000 + sampleCount(setting, options));
    const plans = 64 * setting.starts.length * options.steps * options.modes * (options.modes + m);
    return {
      bytes: plant + paths + plans + 40 * m * (n + m),
      option: options.compare ? 'compare' : undefined,
    };
  },
  seconds(setting, options) {
    const { stateCount: n, controlCount: m } = setting.model;
    const perSample = 2e-6 * n + options.steps * options.modes * (1e-5 + 3e-7 * m);
    const full = options.compare ? mpc.seconds!(setting, options) : 0;
    return full + setting.starts.length * sampleCount(setting, options) * perSample;
  },
  load: async () => (await import('./solve')).solvePodMpc,
};
