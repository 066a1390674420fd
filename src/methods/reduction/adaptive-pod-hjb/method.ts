import type { Method } from '../../method';
import { podHjb, whyNotPodHjb } from '../pod-hjb/method';
import {
  adaptiveMemory,
  type AdaptiveOptions,
  adaptiveOptions,
  adaptiveSeconds,
  fitAdaptiveOptions,
} from './options';

export const adaptivePodHjb: Method<AdaptiveOptions> = {
  id: 'adaptive-pod-hjb',
  title: 'Adaptive POD and HJB',
  family: 'Model reduction',
  citation: podHjb.citation,
  explanation: {
    idea: 'A travelling bump fits in no few fixed shapes, but each short stretch of its journey does. Halve the horizon until a few modes describe every window, solve an HJB equation in each, and pass the full state from one window to the next.',
    equation: String.raw`[0,T]=\bigcup_k[T_k,T_{k+1}],\qquad y\approx\Psi_kw,\qquad 1-\frac{\sum_{i\le\ell}\sigma_{k,i}^2}{\sum_i\sigma_{k,i}^2}\le\text{tolerance}`,
    useWhen:
      'The horizon is finite and the state travels, so that one basis of a few modes cannot follow it.',
    failsWhen:
      'The state goes far from the guessed path, for which the windows were made. Better modes do not always give a better feedback.',
  },
  extensions: [],
  options: adaptiveOptions,
  whyNot: (model) =>
    model.horizon.kind === 'finite'
      ? whyNotPodHjb(model)
      : 'cuts the horizon into windows, so it needs a finite one',
  suitability: () => undefined,
  fitOptions: fitAdaptiveOptions,
  memory: adaptiveMemory,
  seconds: adaptiveSeconds,
  load: async () => (await import('./solve')).solveAdaptivePodHjb,
};
