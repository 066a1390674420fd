import { counted, formulaIn, NOT_NEGATIVE, POSITIVE, type Template } from '../template';

export const springs: Template = {
  title: 'a chain of springs that may break',
  statement: [
    String.raw`\min\ \mathbb{E}\ \tfrac{h}{2} \textstyle\sum_t |q|^2 + |\dot q|^2 + r u^2`,
    String.raw`\ddot q_i = k_{i+1}(q_{i+1} - q_i) - k_i(q_i - q_{i-1}) - c \dot q_i`,
    String.raw`q_0 = 0; \ u \text{ pushes the last mass}`,
    String.raw`\text{one } k_i \text{ may fall to } \kappa k`,
  ],
  inputs: {
    chance: {
      kind: 'number',
      min: 0,
      above: true,
      max: 0.5,
      label: 'chance of a fault, per packet and step',
      tex: 'p',
    },
    left: { ...NOT_NEGATIVE, max: 1, label: 'share of the stiffness that is left', tex: '\\kappa' },
    stiffness: { ...POSITIVE, label: 'stiffness of a packet', tex: 'k' },
    damping: { ...NOT_NEGATIVE, label: 'damping', tex: 'c', absent: '0' },
    price: { ...POSITIVE, label: 'price of the force', tex: 'r' },
    start: formulaIn('i')('start of mass i', 'q_i(0)'),
    masses: { ...counted(1, 6), label: 'masses', tex: 'M' },
    step: { ...POSITIVE, label: 'time step', tex: 'h' },
    depth: { ...counted(1, 15), label: 'steps at which a fault may come', tex: 'd' },
    tail: { ...counted(1, 100), label: 'further steps', tex: 'd_+' },
  },
  faults: ({ chance, masses }) =>
    Number(chance) * Number(masses) < 1
      ? []
      : [['chance', 'The chances of all packets must add up to less than 1.']],
};
