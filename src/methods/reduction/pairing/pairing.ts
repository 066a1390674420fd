/** Any method on any basis: a `Method` that reduces the problem first, and hands the inner one the reduced model. */
import type { Model } from '../../../model/model';
import type { ReductionSpec } from '../../../scenario/document';
import { InputError } from '../../../scenario/input-error';
import { misfit } from '../../fit';
import type { Method, Setting } from '../../method';
import { basisBytes, onModes, whyNotBasis, whyNotReducible } from '../recipe';
import { MOST_CONTROLS, standIn } from './stand-in';

export type Pairing = Required<ReductionSpec>;

/** Fitted options that depend on the reduced model's size alone. The others wait for its numbers. */
const KNOWN_EARLY = ['nodes', 'degree', 'rank'];

export function fitPairing({ stateCount }: Model, given: ReductionSpec): Pairing {
  const { basis = 'pod', modes = Math.min(3, stateCount), margin = 0.2 } = given;
  if (modes > stateCount) {
    throw InputError.at(['modes'], `is more than the ${stateCount} states of the problem. Try fewer.`);
  }
  return { basis, modes, margin };
}

export function paired(inner: Method, pairing: Pairing): Method {
  const small = (setting: Setting): Setting => ({ ...setting, ...standIn(setting.model, pairing.modes) });
  return {
    ...inner,
    title: `${inner.title} ${onModes(pairing)}`,
    extensions: [],
    // Its optimum is the reduced model's, so it cannot measure others.
    yardstick: false,
    loadRoutine: undefined,
    whyNot(model) {
      if (inner.family === 'Model reduction')
        return 'reduces the problem by itself; choose the full model for it';
      if (model.controlCount > MOST_CONTROLS) {
        return `reduces the state alone, and takes at most ${MOST_CONTROLS} controls; this problem has ${model.controlCount}`;
      }
      return (
        whyNotReducible(model) ??
        whyNotBasis(model, pairing.basis) ??
        misfit(inner, standIn(model, pairing.modes).model)
      );
    },
    fitOptions(setting, given) {
      const fitted = Object.entries(inner.fitOptions(small(setting), given));
      return { ...Object.fromEntries(fitted.filter(([name]) => KNOWN_EARLY.includes(name))), ...given };
    },
    memory(setting, given) {
      const { bytes, option } = inner.memory(small(setting), inner.fitOptions(small(setting), given));
      const snapshots = 5000 * setting.model.stateCount * setting.starts.length;
      return { bytes: bytes + snapshots + basisBytes(setting.model, pairing.basis), option };
    },
    seconds: (setting, given) =>
      inner.seconds?.(small(setting), inner.fitOptions(small(setting), given)) ?? 0,
    async load() {
      const [{ solvePaired }, solve] = await Promise.all([import('./solve'), inner.load()]);
      return (task) => solvePaired(task, pairing, inner, solve);
    },
  };
}
