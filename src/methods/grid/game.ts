/** The bracket of the Isaacs equation: Q(x, u) is the largest over the disturbances, which see the control. */
import { restControl, sampleControls } from '../../model/controls';
import type { Vector } from '../../model/model';
import type { Bracket } from './bracket';
import { branchingBracket, type BranchingSpec, scanner } from './branching';
import { perAxis } from './options';
import { scalesOf } from './scales';
import { ControlSearch } from './search';
import { oppositionOf } from './uncertainty';

export function gameBracket(spec: BranchingSpec): Bracket {
  const { model } = spec;
  const { axes } = model.disturbances!;
  const w = restControl({ axes });
  const worst = w.slice();
  const step = branchingBracket(spec, w);
  let control: Vector;
  const gain: Bracket['at'] = (values, disturbance) => {
    for (let j = 0; j < w.length; j++) w[j] = disturbance[j];
    return -step.at(values, control);
  };

  const kinds = axes.map((_, j) => (model.discrete ? 'general' : oppositionOf(model, j)));
  const isGeneral = kinds.includes('general');
  const counts = perAxis(isGeneral ? (axes.length > 1 ? 5 : 9) : 3, axes.length);
  const controlBox = scalesOf(model).disturbanceBox;
  const samples = sampleControls({ axes: controlBox }, counts);
  const opponent = new ControlSearch({
    bracket: { ...step, at: gain, ...scanner(samples, gain) },
    space: { axes },
    controlBox,
    counts,
    samples,
    minimisation: isGeneral ? 'refined' : kinds.includes('quadratic') ? 'closed-form' : 'samples',
  });

  const at: Bracket['at'] = (values, u) => {
    control = u;
    opponent.minimise(values, worst);
    return -gain(values, worst);
  };
  return { ...step, at, ...scanner(spec.samples, at), worst };
}
