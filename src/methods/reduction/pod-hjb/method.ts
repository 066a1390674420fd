import type { Model } from '../../../model/model';
import type { Method } from '../../method';
import { fitPodOptions, podMemory, type PodOptions, podOptions } from './options';

const MOST_CONTROLS = 6;

function whyNot({ horizon, boundary, states, traits, controlCount }: Model): string | undefined {
  if (horizon.kind === 'target')
    return 'needs a finite or an infinite horizon; a few modes may never meet a target';
  if (boundary.kind !== 'window') return 'needs a problem without a boundary: it chooses a box of its own';
  const angle = states.find((axis) => axis.periodic);
  if (angle) return `needs states that can be added and scaled; ${angle.name} is periodic`;
  if (controlCount === 0) return 'needs a control';
  if (controlCount > MOST_CONTROLS) {
    return `searches over the controls, at most ${MOST_CONTROLS}; this problem has ${controlCount}`;
  }
  if (horizon.kind === 'infinite' && (traits.dynamicsUseTime || traits.costUsesTime)) {
    return 'needs a finite horizon when the formulas or the reference change with t';
  }
  return undefined;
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
  whyNot,
  suitability: ({ field }) => ({
    rank: field ? 40 : 20,
    reason: 'keeps bounds and nonlinear terms, on the few modes that carry most of the motion',
  }),
  fitOptions: fitPodOptions,
  memory: podMemory,
  load: async () => (await import('./solve')).solvePodHjb,
};
