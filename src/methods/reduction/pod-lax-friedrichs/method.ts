import { laxFriedrichs } from '../../grid/lax-friedrichs/method';
import type { Method } from '../../method';
import { whyNotPodHjb } from '../pod-hjb/method';
import {
  fitPodLaxFriedrichs,
  podLaxFriedrichsMemory,
  type PodLaxFriedrichsOptions,
  podLaxFriedrichsOptions,
  podLaxFriedrichsSeconds,
} from './options';

export const podLaxFriedrichs: Method<PodLaxFriedrichsOptions> = {
  id: 'pod-lax-friedrichs',
  title: 'POD and Lax–Friedrichs',
  family: 'Model reduction',
  citation: laxFriedrichs.citation,
  explanation: {
    idea: 'Project a PDE on a few POD modes, and march the HJB equation of those coordinates back in time by third-order differences. One solve gives a law for every state in the box, so it still works after a disturbance that ruins a precomputed control.',
    equation: String.raw`y\approx\bar y+\Psi w,\qquad \dot w=F(w,u),\qquad -V_t=-\lambda V+\min_u\{\ell(w,u)+\nabla V\cdot F(w,u)\}`,
    useWhen:
      'The horizon is finite, a few modes carry the motion, and V is smooth. A grid of about ten nodes per mode is then enough.',
    failsWhen:
      'The singular values fall slowly, or the path leaves the reduced box. Modes that decay very fast force tiny time steps.',
  },
  extensions: [],
  options: podLaxFriedrichsOptions,
  whyNot: (model) =>
    model.horizon.kind === 'finite'
      ? whyNotPodHjb(model)
      : 'marches back from the end, so it needs a finite horizon',
  suitability: () => undefined,
  fitOptions: fitPodLaxFriedrichs,
  memory: podLaxFriedrichsMemory,
  seconds: podLaxFriedrichsSeconds,
  load: async () => (await import('./solve')).solvePodLaxFriedrichs,
};
