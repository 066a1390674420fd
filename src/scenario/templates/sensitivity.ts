/** Problems whose cost is to be differentiated by their data. */
import { counted, formulaIn, type Input, POSITIVE, type Template } from '../template';

const [plane, radial, curve] = [formulaIn('x', 'y'), formulaIn('r'), formulaIn('s')];
const inside = (label: string, tex: string, min: number): Input => ({
  kind: 'number',
  min,
  max: 0.9,
  label,
  tex,
});
const gamma: Input = {
  kind: 'number',
  label: 'a patch lowers the source by 1 − γ',
  tex: '\\gamma',
  absent: '0',
};
const COST = String.raw`J = \tfrac12 \textstyle\int (u - z)^2`;

export const disk: Template = {
  title: 'the sensitivities of Poisson’s equation on a disk',
  statement: [
    COST,
    String.raw`-\Delta u = a \text{ in the unit disk}`,
    String.raw`u = 0 \text{ on its edge}`,
  ],
  inputs: {
    source: plane('source', 'a'),
    target: plane('target', 'z', '0'),
    change: plane('change of the source', 'b'),
    move1: plane('motion of the domain along x', 'V_1', '0'),
    move2: plane('motion of the domain along y', 'V_2', '0'),
    point1: inside('point of a patch, x', 'e_1', -0.9),
    point2: inside('point of a patch, y', 'e_2', -0.9),
    curve1: curve('curve of a patch for s in [0, 1], x', 'E_1'),
    curve2: curve('curve of a patch, y', 'E_2'),
    gamma,
    rings: { ...counted(4, 64), label: 'rings of the mesh', tex: '1/h' },
  },
  faults: ({ point1, point2 }) =>
    Math.hypot(Number(point1), Number(point2)) > 0.9
      ? [['point2', 'The point must lie within 0.9 of the centre.']]
      : [],
};

export const ball: Template = {
  title: 'the sensitivities of Poisson’s equation in a ball',
  statement: [
    COST,
    String.raw`-\Delta u = a \text{ in the unit ball of } \mathbb{R}^3`,
    String.raw`u(1) = 0`,
  ],
  inputs: {
    source: radial('source', 'a'),
    target: radial('target', 'z', '0'),
    change: radial('change of the source', 'b'),
    move1: radial('radial motion of the domain', 'V'),
    radius: inside('radius of a spherical patch', 'r_E', 0.1),
    gamma,
    cells: { ...counted(10, 20_000), label: 'radial cells', tex: '1/h' },
  },
};

export const inclusion: Template = {
  title: 'a rod with a small inclusion',
  statement: [
    COST,
    String.raw`-(k u')' = a \text{ on } (0, 1), \quad u(0) = u(1) = 0`,
    String.raw`k = \gamma \text{ on a length } t \text{ about } e, \text{ else } 1`,
  ],
  inputs: {
    source: formulaIn('x')('source', 'a'),
    target: formulaIn('x')('target', 'z', '0'),
    place: inside('place of the inclusion', 'e', 0.1),
    gamma: { ...POSITIVE, label: 'its conductivity', tex: '\\gamma' },
    cells: { ...counted(10, 20_000), label: 'cells', tex: '1/h' },
  },
};

export const twoStates: Template = {
  title: 'a minimum with several optimal states',
  statement: [String.raw`g(t) = \min \{ f(t, x) : e(t, x) = 0, \ |x| \le 10 \}`],
  inputs: { cost: formulaIn('t', 'x')('cost', 'f'), constraint: formulaIn('t', 'x')('state equation', 'e') },
};
