import { POSITIVE, type Template } from '../template';

export const orbit: Template = {
  title: 'a quantum particle near a circular orbit',
  statement: [
    String.raw`\psi = e^{iS/\hbar}, \quad S = S_0 + S_1/\delta + S_2/\delta^2 + \dots`,
    String.raw`S_t = \tfrac{i\hbar}{2} \Delta S - (A z + b) \cdot \nabla S - \tfrac12 \nabla S \cdot \nabla S - V`,
    String.raw`z \text{ turns with the orbit}`,
  ],
  inputs: {
    radius: { kind: 'number', min: 4, max: 1000, label: 'radius of the orbit', tex: '\\delta' },
    hbar: { ...POSITIVE, max: 10, label: 'Planck’s constant', tex: '\\hbar' },
    shift: { kind: 'number', min: -3, max: 3, label: 'inward shift of the ridge', tex: 'd', absent: '0' },
    time: { ...POSITIVE, max: 20, label: 'time; a turn takes 2π', tex: 't' },
    point1: { kind: 'number', label: 'point, outward', tex: 'z_1' },
    point2: { kind: 'number', label: 'point, along the orbit', tex: 'z_2' },
    width: { ...POSITIVE, label: 'first sharpness, for the Riccati plot', tex: 'k_0', absent: '2' },
  },
};
