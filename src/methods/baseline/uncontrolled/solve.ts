import { restControl } from '../../../model/controls';
import type { Vector } from '../../../model/model';
import type { Setting, Solver } from '../../method';

export function* solve({ model }: Setting): Solver {
  const rest = restControl(model.controls);
  const control = (_x: Vector, _t: number, u: Vector): void => u.set(rest);
  yield { iteration: 0, estimate: { control } };
  return { control, converged: true, iterations: 0, warnings: [], metrics: {} };
}
