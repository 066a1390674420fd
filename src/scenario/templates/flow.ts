import { counted, formulaIn, POSITIVE, type Template } from '../template';

const moving = formulaIn('t', 'x', 'y');
const still = formulaIn('x', 'y');

export const flow: Template = {
  title: 'a slow flow in a square',
  statement: [
    String.raw`\min\ \tfrac12 \textstyle\int_0^T \|v - v_d\|^2 + \beta \|u\|^2 \,\mathrm{d}t`,
    String.raw`v_t - \nu \Delta v + w \cdot \nabla v + \nabla p = u + f`,
    String.raw`\nabla \cdot v = 0 \text{ in } (-1, 1)^2, \quad v = g \text{ on the edge}`,
  ],
  inputs: {
    beta: { ...POSITIVE, label: 'price of the control', tex: '\\beta' },
    nu: { ...POSITIVE, label: 'viscosity', tex: '\\nu' },
    target1: moving('target along x', 'v_{d,1}', '0'),
    target2: moving('target along y', 'v_{d,2}', '0'),
    wind1: still('wind along x', 'w_1', '0'),
    wind2: still('wind along y', 'w_2', '0'),
    force1: moving('force along x', 'f_1', '0'),
    force2: moving('force along y', 'f_2', '0'),
    edge1: moving('edge value along x', 'g_1', '0'),
    edge2: moving('edge value along y', 'g_2', '0'),
    start1: still('start along x', 'v_1(0)', '0'),
    start2: still('start along y', 'v_2(0)', '0'),
    exact1: moving('exact flow along x', 'v^*_1', '\\text{unknown}'),
    exact2: moving('exact flow along y', 'v^*_2', '\\text{unknown}'),
    time: { ...POSITIVE, label: 'horizon', tex: 'T' },
    steps: { ...counted(3, 1024), label: 'time steps', tex: 'n_t' },
    cells: { ...counted(2, 64), label: 'cells per axis', tex: 'N' },
  },
};
