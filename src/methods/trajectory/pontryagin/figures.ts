import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import type { Figure } from '../../figure';
import { controlFigures, curvesFigure, fieldFigure, type History } from '../history-figure';
import type { Plant } from '../plant';
import { hamiltonianAt, hasSwitching, switchingAt } from './hamiltonian';
import { endOf } from './mesh';
import type { Found } from './search';

const FIELD_TIMES = 121;
/** Just short of 1, because the control may jump at a node. */
const SHARES = [0, 1 / 3, 2 / 3, 1 - 1e-9];

function sampleTimes({ times }: Found['curve'], discrete: boolean): Float64Array {
  const nodes = Array.from(times);
  if (discrete) return Float64Array.from(nodes);
  return Float64Array.from(
    nodes.slice(1).flatMap((to, k) => SHARES.map((share) => nodes[k] + share * (to - nodes[k]))),
  );
}

/** In the user's sign. */
export function pathFigures(plant: Plant, found: Found): Figure[] {
  const { model } = plant;
  const { field, sign, weights } = model;
  const { curve, costateAt } = found;
  const rod = field?.space.length === 1 ? field : undefined;
  const times = rod ? linspace(0, endOf(curve), FIELD_TIMES) : sampleTimes(curve, model.discrete);
  const history = (title: string, label: string, caption: string, row: (t: number) => Vector): History => ({
    title,
    label,
    caption,
    times,
    rows: Array.from(times, row),
  });
  const stateAt = (t: number): Vector =>
    rod ? rod.profile(curve.stateAt(t), curve.controlAt(t), t) : curve.stateAt(t);
  const gradientAt = (t: number): Vector => {
    const gradient = costateAt(t).map((value, i) => (sign * value) / weights[i]);
    if (!rod) return gradient;
    // The edges' own values are no part of the costate.
    const edges = rod.profile(new Float64Array(gradient.length), curve.controlAt(t), t);
    return rod.profile(gradient, curve.controlAt(t), t).map((value, node) => value - edges[node]);
  };
  const draw = (one: History): Figure =>
    rod
      ? fieldFigure(one, rod.space[0])
      : curvesFigure(
          one,
          model.states.map(({ name }) => name),
        );
  const controls = history(
    'Optimal control',
    'control',
    'The control from the first start, as a function of time alone.',
    (t) => {
      const u = curve.controlAt(t).slice();
      admit(model.controls, u);
      return u;
    },
  );
  const nodes = Float64Array.from(curve.times);
  const hamiltonian = {
    title: 'Hamiltonian',
    label: 'H',
    caption:
      'H = ℓ + p·f. Without a discount or t in the formulas it is constant on an optimal path, and 0 unless the final time is fixed.',
    times: nodes,
    rows: Array.from(nodes, (t) => hamiltonianAt(plant, found, t).map((part) => sign * part)),
  };
  const slopes = hasSwitching(plant, found) && {
    title: 'Switching function',
    label: '∂H/∂u',
    caption: 'The slope of H in the control. Its sign picks the bound; where it stays 0 the arc is singular.',
    times,
    rows: Array.from(times, (t) => switchingAt(plant, found, t).map((slope) => sign * slope)),
  };
  return [
    draw(
      history(
        'Optimal state',
        rod?.name ?? 'state',
        'The best path found from the first start. It is a local optimum.',
        stateAt,
      ),
    ),
    {
      ...draw(
        history(
          'Costate',
          'p',
          'The costate p = ∇V along the path from the first start. V is known nowhere else.',
          gradientAt,
        ),
      ),
      standsFor: 'value',
    },
    ...controlFigures(model, controls),
    ...(model.discrete ? [] : [curvesFigure(hamiltonian, ['H', 'ℓ', 'p·f'])]),
    ...(slopes ? controlFigures(model, slopes) : []),
  ];
}
