import { z } from 'zod';
import { InputError } from '../../../scenario/input-error';
import { LIMITS } from '../../../scenario/limits';
import type { Setting } from '../../method';
import { fitMpcOptions, mpcOptions, type MpcOptions } from '../../trajectory/mpc/options';
import { MOST_CONTROLS } from '../pairing/stand-in';

const USUAL_MODES = 8;
/** The thesis goes up to 17. */
const MOST_MODES = 20;

export const podMpcOptions = z.strictObject({
  modes: z.number().int().min(1).max(MOST_MODES).optional().meta({
    title: 'Modes',
    description: 'The number of unknowns with which each plan predicts the state.',
  }),
  points: z.number().int().min(1).max(80).optional().meta({
    title: 'DEIM points',
    description:
      'The places at which the nonlinear terms of the equation are evaluated. By default, enough for six digits.',
  }),
  snapshots: z.enum(['pilot', 'steered', 'adjoint']).optional().meta({
    title: 'Snapshots',
    description:
      'From a rough controlled path; from the free path, its adjoint and responses to the control; or from the free path and its adjoint alone, as in the thesis.',
  }),
  compare: z.boolean().optional().meta({
    title: 'Compare with full MPC',
    description:
      'Also runs MPC on the full model from the first start, and measures the distance between the two loops.',
  }),
  ...mpcOptions.shape,
});

type Given = z.infer<typeof podMpcOptions>;
export type PodMpcOptions = MpcOptions &
  Required<Pick<Given, 'modes' | 'snapshots' | 'compare'>> &
  Pick<Given, 'points'>;

export function fitPodMpcOptions(setting: Setting, given: Given): PodMpcOptions {
  const { stateCount, controlCount } = setting.model;
  const hasPilot = controlCount <= MOST_CONTROLS;
  const {
    modes = Math.min(USUAL_MODES, stateCount),
    points,
    snapshots = hasPilot ? 'pilot' : 'steered',
    compare = false,
    ...ofMpc
  } = given;
  if (modes > stateCount) {
    throw InputError.at(['modes'], `is more than the ${stateCount} states of the problem. Try fewer.`);
  }
  if (snapshots === 'pilot' && (!hasPilot || modes > LIMITS.modes)) {
    throw InputError.at(
      ['snapshots'],
      `A pilot takes at most ${MOST_CONTROLS} control values and ${LIMITS.modes} modes. Use "steered".`,
    );
  }
  return {
    modes,
    points,
    snapshots,
    compare,
    ...fitMpcOptions(setting, ofMpc, compare ? stateCount : modes),
  };
}
