import { counted, formulaIn, NOT_NEGATIVE, POSITIVE, type Template } from '../template';

const ofCar = formulaIn('k');
const junction = (label: string): { label: string; min: number; whole: boolean } => ({
  label,
  min: 0,
  whole: true,
});

export const roads: Template = {
  title: 'cars on a road network',
  statement: [
    String.raw`\text{each car: cheapest route, least time}`,
    String.raw`\dot x = v, \quad \dot v = u - c v, \quad 0 \le v \le \bar v_e`,
    String.raw`v_e = \bar v_e \big(1 - (n_e - 1)_+ / (L_e \bar\rho)\big)`,
    String.raw`\hat v_e = (1 - \theta) \operatorname{mean} v_e + \theta \min v_e`,
    String.raw`c_e = L_e/\hat v_e + \lambda (L_e/\hat v_e - L_e/\bar v_e)`,
  ],
  inputs: {
    cars: { ...counted(1, 5000), label: 'cars, numbered k from 0', tex: 'K' },
    lambda: { ...NOT_NEGATIVE, label: 'dislike of jams', tex: '\\lambda' },
    theta: { ...NOT_NEGATIVE, max: 1, label: 'weight of the worst moment', tex: '\\theta' },
    jam: { ...POSITIVE, label: 'cars per metre in a jam', tex: '\\bar\\rho' },
    origin: ofCar('junction of departure', 's_k'),
    destination: ofCar('junction of arrival', 'd_k'),
    speed: ofCar('first speed', 'v_k(0)', '0'),
    top: ofCar('own top speed', '\\bar v_k', '\\infty'),
    push: { ...POSITIVE, label: 'strongest push', tex: 'u_{\\max}' },
    brake: { ...POSITIVE, label: 'strongest braking', tex: '-u_{\\min}' },
    drag: { ...NOT_NEGATIVE, label: 'drag', tex: 'c', absent: '0' },
    junctions: {
      kind: 'table',
      label: 'junctions, numbered from 0',
      tex: 'V',
      mostRows: 200,
      columns: [{ label: 'x' }, { label: 'y' }],
    },
    roads: {
      kind: 'table',
      label: 'two-way roads',
      tex: 'E',
      mostRows: 600,
      columns: [junction('from'), junction('to'), { label: 'speed limit', min: 0, above: true }],
    },
  },
  faults(values) {
    const junctions = values.junctions as number[][];
    return (values.roads as number[][]).flatMap(([from, to], k): [string, string][] => {
      if (Math.max(from, to) >= junctions.length)
        return [['roads', `Row ${k + 1} names a junction past the last, ${junctions.length - 1}.`]];
      return junctions[from].every((value, axis) => value === junctions[to][axis])
        ? [['roads', `The road in row ${k + 1} has no length.`]]
        : [];
    });
  },
};
