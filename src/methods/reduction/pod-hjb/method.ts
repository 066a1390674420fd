import type { Model } from '../../../model/model';
import type { Method } from '../../method';
import { whyNotReducible } from '../recipe';
import { fitPodOptions, podMemory, type PodOptions, podOptions } from './options';

const MOST_CONTROLS = 6;

export function whyNotPodHjb(model: Model): string | undefined {
  const { controlCount } = model;
  const tooMany = `searches over the controls, at most ${MOST_CONTROLS}; this problem has ${controlCount}`;
  return whyNotReducible(model) ?? (controlCount > MOST_CONTROLS ? tooMany : undefined);
}

export const podHjb: Method<PodOptions> = {
  id: 'pod-hjb',
  title: 'POD and HJB',
  family: 'Model reduction',
  citation:
    'A. Alla, Model Reduction for a Dynamic Programming Approach to Optimal Control Problems with PDE Constraints, PhD thesis, Sapienza University of Rome, 2012–13',
  explanation: {
    idea: 'A grid over fifty unknowns is hopeless, but a diffusing state moves in only a few directions. The singular vectors of some snapshots find them, and in those few coordinates a grid is easy.',
    equation: String.raw`y\approx\bar y+\Psi w,\qquad \dot w=\Psi^{\top}Wf(\bar y+\Psi w,u),\qquad V^k(w)=\min_u\left\{\Delta t\,\ell(w,u,t_k)+I[V^{k+1}]\big(w+\Delta t\,\dot w\big)\right\}`,
    useWhen:
      'A PDE or a large system is dominated by diffusion, and bounds or nonlinear terms make LQR a poor fit.',
    failsWhen:
      'The state travels or oscillates in many directions, so that the singular values fall slowly, or it leaves the reduced box.',
  },
  residualName: 'Change in V',
  extensions: [],
  options: podOptions,
  whyNot: whyNotPodHjb,
  suitability: ({ field }) => ({
    rank: field ? 40 : 20,
    reason: 'keeps bounds and nonlinear terms, on the few modes that carry most of the motion',
  }),
  fitOptions: fitPodOptions,
  memory: podMemory,
  load: async () => (await import('./solve')).solvePodHjb,
};
