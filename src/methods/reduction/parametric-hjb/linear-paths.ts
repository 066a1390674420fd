import type { Feedback } from '../../../model/closed-loop';
import { admit } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import { add, fromRows, multiply, rowOf, transpose, zeros } from '../../../numerics/dense';
import type { Solver } from '../../method';
import { exponentialStep } from '../exponential-step';
import type { Member } from './members';

/** It sees a path's number, the time, the state and the control that is then held, and must keep none of them. */
type Visit = (path: number, t: number, x: Vector, u: Vector) => void;

/** Many paths of a linear model at once, exact under a held control. They start at displacements from the rest point. */
export function linearPaths(
  { model, rest }: Member,
  end: number,
  steps: number,
): (displacements: Vector[], feedback: Feedback, visit: Visit) => Solver<void> {
  const { A, B } = exponentialStep(model, rest.state, rest.control, 0, end / steps);
  const [byState, byControl] = [transpose(A), transpose(B)];
  const [x, u] = [rest.state.slice(), rest.control.slice()];
  return function* (displacements, feedback, visit) {
    let states = fromRows(displacements);
    const controls = zeros(states.rows, u.length);
    for (let k = 0; k <= steps; k++) {
      for (let path = 0; path < states.rows; path++) {
        const row = rowOf(states, path);
        for (let i = 0; i < x.length; i++) x[i] = rest.state[i] + row[i];
        feedback(x, (end * k) / steps, u);
        admit(model.controls, u);
        visit(path, (end * k) / steps, x, u);
        for (let j = 0; j < u.length; j++) controls.data[path * u.length + j] = u[j] - rest.control[j];
      }
      states = add(multiply(states, byState), multiply(controls, byControl));
      yield { iteration: 0 };
    }
  };
}
