import { counted, formulaIn, NOT_NEGATIVE, POSITIVE, type Template } from '../template';

const moving = formulaIn('t', 'x1', 'x2');
const still = formulaIn('x1', 'x2');

export const room: Template = {
  title: 'a heated room with air flow',
  statement: [
    String.raw`\min\ \tfrac{\sigma_Q}{2}\|y - y_Q\|^2 + \tfrac{\sigma_T}{2}\|y(T) - y_T\|^2 + \tfrac{\sigma}{2}\|u\|^2 + \tfrac{\sigma_w}{2}\|w\|^2`,
    String.raw`y_t - \Delta y + v \cdot \nabla y = 0 \text{ in } (0, 1)^2`,
    String.raw`\partial_n y + y = u_i(t) \text{ on heater } i`,
    String.raw`\partial_n y + \gamma y = \gamma\, y_{\text{out}} \text{ on the other walls}`,
    String.raw`u_a \le u \le u_b, \quad y_a \le y + \varepsilon w \le y_b`,
  ],
  inputs: {
    low: moving('least temperature', 'y_a', '-\\infty'),
    high: moving('highest temperature', 'y_b', '\\infty'),
    epsilon: { ...POSITIVE, label: 'softness of those bounds', tex: '\\varepsilon' },
    sigmaW: { ...NOT_NEGATIVE, label: 'price of passing them', tex: '\\sigma_w', absent: '1' },
    sigma: { ...POSITIVE, label: 'price of heating', tex: '\\sigma' },
    lower: { kind: 'number', label: 'least heating', tex: 'u_a', absent: '-\\infty' },
    upper: { kind: 'number', label: 'most heating', tex: 'u_b', absent: '\\infty' },
    sigmaQ: { ...NOT_NEGATIVE, label: 'weight of tracking', tex: '\\sigma_Q', absent: '0' },
    target: moving('target', 'y_Q', '0'),
    sigmaT: { ...NOT_NEGATIVE, label: 'weight of the end', tex: '\\sigma_T', absent: '0' },
    finalTarget: still('final target', 'y_T', '0'),
    start: still('start', 'y(0)'),
    v1: moving('air flow along x1', 'v_1', '0'),
    v2: moving('air flow along x2', 'v_2', '0'),
    outside: formulaIn('t')('temperature outside', 'y_{\\text{out}}', '0'),
    gamma: { ...NOT_NEGATIVE, label: 'leak of the walls', tex: '\\gamma', absent: '0' },
    heaters: {
      kind: 'table',
      label: 'heaters',
      tex: 'b',
      mostRows: 8,
      columns: [
        { label: 'wall (1 left, 2 top, 3 right, 4 bottom)', min: 1, max: 4, whole: true },
        { label: 'from', min: 0, max: 1 },
        { label: 'to', min: 0, max: 1 },
      ],
    },
    time: { ...POSITIVE, label: 'horizon', tex: 'T' },
    steps: { ...counted(2, 200), label: 'time steps', tex: 'N_t' },
    nodes: { ...counted(3, 49), label: 'nodes per axis', tex: 'n' },
  },
  faults(values) {
    const heaters = values.heaters as number[][];
    const overlaps = ([wall, from, to]: number[], k: number): boolean =>
      heaters.slice(0, k).some((other) => other[0] === wall && other[1] < to && from < other[2]);
    const faults: [string, string][] = [];
    if (Number(values.lower) >= Number(values.upper))
      faults.push(['upper', 'This must be above the least heating.']);
    if (heaters.some(([, from, to]) => from >= to))
      faults.push(['heaters', 'A heater must begin before it ends.']);
    if (heaters.some(overlaps)) faults.push(['heaters', 'Two heaters overlap.']);
    return faults;
  },
};
