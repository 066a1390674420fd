import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { applyTransposed, maxNorm, zeros } from '../../../numerics/dense';
import type { Figure } from '../../figure';
import { controlFigures, curvesFigure, fieldFigure, type History } from '../history-figure';
import type { Plant } from '../plant';
import { endOf } from './mesh';
import type { Found } from './search';

const FIELD_TIMES = 121;

/** ∂H/∂u, where H is linear in the control. */
function switchingRows(plant: Plant, { curve, costateAt }: Found, times: Float64Array): Vector[] | undefined {
  const { stateCount: n, controlCount: m, derivatives, traits, discrete } = plant.model;
  if (discrete || !traits.controlAffine || !traits.quadraticInControl) return undefined;
  const { uu } = derivatives.costHessian(plant.locate(curve.stateAt(0)), curve.controlAt(0), 0);
  if (maxNorm(uu.data) > 0) return undefined;
  return Array.from(times, (t) => {
    const [x, u] = [plant.locate(curve.stateAt(t)), curve.controlAt(t)];
    const [B, byCost, byMotion] = [zeros(n, m), new Float64Array(m), new Float64Array(m)];
    derivatives.controlJacobian(x, u, t, B.data);
    derivatives.costGradient(x, u, t, new Float64Array(n), byCost);
    applyTransposed(B, costateAt(t), byMotion);
    return byCost.map((value, j) => plant.model.sign * (value + byMotion[j]));
  });
}

/** In the user's sign. */
export function pathFigures(plant: Plant, found: Found): Figure[] {
  const { model } = plant;
  const { field, sign, weights } = model;
  const { curve, costateAt } = found;
  const rod = field?.space.length === 1 ? field : undefined;
  const times = rod ? linspace(0, endOf(curve), FIELD_TIMES) : Float64Array.from(curve.times);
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
    'The control along that path, as a function of time alone.',
    (t) => {
      const u = curve.controlAt(t).slice();
      admit(model.controls, u);
      return u;
    },
  );
  const hamiltonian = history(
    'Hamiltonian',
    'H',
    'H = ℓ + p·f. Without a discount or t in the formulas it is constant on an optimal path, and 0 unless the final time is fixed.',
    (t) => Float64Array.of(sign * plant.hamiltonian(curve.stateAt(t), curve.controlAt(t), t, costateAt(t))),
  );
  const switching = switchingRows(plant, found, times);
  const caption =
    'The slope of H in the control. Its sign picks the bound; where it stays 0 the arc is singular.';
  return [
    draw(
      history(
        'Optimal state',
        rod?.name ?? 'state',
        'The best path found from the first start. It is a local optimum.',
        stateAt,
      ),
    ),
    draw(
      history(
        'Costate',
        'p',
        'p = ∇V along the path: how the cost to go changes with the state.',
        gradientAt,
      ),
    ),
    ...controlFigures(model, controls),
    ...(model.discrete ? [] : [curvesFigure(hamiltonian, ['H'])]),
    ...(switching
      ? controlFigures(model, {
          title: 'Switching function',
          label: '∂H/∂u',
          caption,
          times,
          rows: switching,
        })
      : []),
  ];
}
