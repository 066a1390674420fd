import { formulaIn, POSITIVE, type Template } from '../template';

const field = formulaIn('x1', 'x2');
const order = { kind: 'number', min: 1, max: 2, above: true } as const;

export const fractional: Template = {
  title: 'steady fractional diffusion',
  statement: [
    String.raw`\min_u\ \tfrac12 \|y - z\|^2 + \tfrac{\lambda}{2} \|u\|^2 + \eta \|u\|_1`,
    String.raw`K_1 (-\partial_1^2)^{\alpha/2} y + K_2 (-\partial_2^2)^{\beta/2} y + b \cdot \nabla y + c\,y^\zeta = u`,
    String.raw`u_a \le u \le u_b`,
    String.raw`y = 0 \text{ outside } (0, L_1) \times (0, L_2)`,
  ],
  inputs: {
    target: field('target', 'z'),
    lambda: { ...POSITIVE, label: 'price of the square', tex: '\\lambda' },
    eta: { kind: 'number', min: 0, label: 'price of the size', tex: '\\eta', absent: '0' },
    lower: { kind: 'number', max: 0, label: 'lower bound', tex: 'u_a', absent: '-\\infty' },
    upper: { kind: 'number', min: 0, label: 'upper bound', tex: 'u_b', absent: '\\infty' },
    alpha: { ...order, label: 'order along x1', tex: '\\alpha' },
    beta: { ...order, label: 'order along x2', tex: '\\beta' },
    K1: { ...POSITIVE, label: 'diffusion along x1', tex: 'K_1', absent: '1' },
    K2: { ...POSITIVE, label: 'diffusion along x2', tex: 'K_2', absent: '1' },
    b1: field('wind along x1', 'b_1', '0'),
    b2: field('wind along x2', 'b_2', '0'),
    reaction: field('reaction', 'c', '0'),
    power: { kind: 'number', min: 1, max: 9, whole: true, label: 'power', tex: '\\zeta', absent: '1' },
    L1: { ...POSITIVE, label: 'width', tex: 'L_1', absent: '1' },
    L2: { ...POSITIVE, label: 'height', tex: 'L_2', absent: '1' },
    nodes: { kind: 'number', min: 4, max: 160, whole: true, label: 'inner nodes per axis', tex: 'n' },
  },
};
