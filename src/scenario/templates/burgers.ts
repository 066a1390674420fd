import { counted, formulaIn, POSITIVE, type Template } from '../template';

const profile = formulaIn('x');

export const burgers: Template = {
  title: 'Burgers’ equation without control',
  statement: [
    String.raw`y_t - \nu y_{xx} - \lambda y + y\,y_x = f \text{ in } (-1, 1)`,
    String.raw`y(\pm 1) = 0`,
  ],
  inputs: {
    start: profile('start', 'y(0)'),
    source: profile('source', 'f', '0'),
    nu: { ...POSITIVE, label: 'viscosity', tex: '\\nu' },
    growth: { kind: 'number', label: 'growth', tex: '\\lambda', absent: '0' },
    time: { ...POSITIVE, label: 'horizon', tex: 'T' },
    levels: { ...counted(2, 9), label: 'levels of the mesh', tex: 'J' },
  },
};
