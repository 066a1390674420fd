import { counted, formulaIn, POSITIVE, type Template } from '../template';

const field = formulaIn('x1', 'x2');

export const poisson: Template = {
  title: 'Poisson’s equation on subdomains',
  statement: [
    String.raw`\min\ \tfrac12 \|y - y_d\|^2 + \tfrac{\beta}{2} \|u\|^2`,
    String.raw`-\Delta y = f + u \text{ in } (0, 1)^2, \quad y = 0 \text{ on the edge}`,
  ],
  inputs: {
    beta: { ...POSITIVE, label: 'price of the control', tex: '\\beta', absent: '\\text{no control}' },
    target: field('target', 'y_d', '0'),
    source: field('source', 'f', '0'),
    exact: field('exact state', 'y^*', '\\text{unknown}'),
    cells: { ...counted(4, 80), label: 'cells per axis', tex: 'N' },
  },
  faults: ({ cells }) =>
    Number(cells) % 4 ? [['cells', 'This must be a multiple of 4, for 4 × 2 subdomains.']] : [],
};
