import type { OperatingPoint } from '../../../model/linearise';
import type { Model, Vector } from '../../../model/model';
import { linspace } from '../../../numerics/axis';
import { rowOf } from '../../../numerics/dense';
import type { Matrix } from '../../../numerics/matrix-types';
import { growthOf } from '../../../numerics/riccati/modes';
import type { Complex } from '../../../numerics/schur';
import type { Figure, Series } from '../../figure';
import type { TimeVaryingRegulator } from '../finite-horizon';
import type { LinearLaw } from '../linear-law';

const MOST_POLES_DRAWN = 30;
const MOST_CURVES = 8;
const MOST_STATES_IN_METRICS = 12;

/** The equilibrium and the gain: a table, or for a PDE functions of space. */
export function lawFigures(model: Model, { equilibrium, gain }: LinearLaw, when: string = ''): Figure[] {
  const { field, stateCount: n } = model;
  const names = model.controls.axes.map((axis) => axis.name);
  const controls: Figure = {
    kind: 'table',
    title: `Control at the equilibrium${when}`,
    caption: 'The control that LQR expands about, and the one that its feedback applies at that state.',
    columns: ['control', 'equilibrium', 'feedback there'],
    rows: names.map((name, j) => [name, equilibrium.control[j], equilibrium.control[j] - rowOf(gain, j)[n]]),
  };
  if (field) return [...fieldFigures(model, equilibrium, gain, when), controls];
  const states: Figure = {
    kind: 'table',
    title: `Equilibrium and gain${when}`,
    caption: 'Each control falls by its gain times the displacement of each state from the equilibrium.',
    columns: ['state', 'equilibrium', ...names.map((name) => `gain of ${name}`)],
    rows: model.states.map(({ name }, i) => [
      name,
      equilibrium.state[i],
      ...names.map((_, j) => rowOf(gain, j)[i]),
    ]),
  };
  return [states, controls];
}

function fieldFigures(model: Model, equilibrium: OperatingPoint, gain: Matrix, when: string): Figure[] {
  const field = model.field!;
  const [first, second] = field.space;
  const draw = (title: string, caption: string, label: string, values: Vector): Figure => {
    const [x, y] = [{ label: first.name }, { label }];
    if (!second)
      return { kind: 'lines', title, caption, x, y, series: [{ name: label, x: first.nodes, y: values }] };
    const axes = { x: { ...x, nodes: first.nodes }, y: { label: second.name, nodes: second.nodes } };
    return { kind: 'field', title, caption, label, values, ...axes };
  };
  const profile = (state: Vector): Vector => field.profile(state, equilibrium.control, 0);
  // The edges' own values are no part of the gain.
  const edges = profile(new Float64Array(model.stateCount));
  const kernels = model.controls.axes.slice(0, MOST_CURVES).map(({ name }, j) =>
    draw(
      `Gain of ${name}${when}`,
      `${name} falls by the integral of this function times the field's displacement from the equilibrium.`,
      'gain',
      profile(model.weights.map((weight, i) => rowOf(gain, j)[i] / weight)).map(
        (value, i) => value - edges[i],
      ),
    ),
  );
  return [
    draw('Equilibrium', 'The field that LQR expands about.', field.name, profile(equilibrium.state)),
    ...kernels,
  ];
}

export function poleFigure({ discrete, stateCount }: Model, poles: Complex[]): Figure {
  const drawn = poles.slice(0, MOST_POLES_DRAWN);
  const series: Series[] = [
    { name: 'poles', x: drawn.map(({ re }) => re), y: drawn.map(({ im }) => im), style: 'points' },
  ];
  const angles = linspace(0, 2 * Math.PI, 101);
  const reach = 1.2 * Math.max(1, ...drawn.map(({ im }) => im));
  const [x, y] = discrete
    ? [angles.map(Math.cos), angles.map(Math.sin)]
    : [
        [0, 0],
        [-reach, reach],
      ];
  series.push({ name: 'boundary of stability', x, y, style: 'dashed' });
  const which = drawn.length < stateCount ? `${drawn.length} of the slowest` : 'The';
  const stable = discrete ? 'inside the unit circle' : 'left of the imaginary axis';
  return {
    kind: 'lines',
    title: 'Closed-loop poles',
    caption: `${which} eigenvalues of A − BK. Those ${stable} decay.`,
    x: { label: 'real part' },
    y: { label: 'imaginary part' },
    series,
  };
}

/** Left out for many states, where single entries say little. */
export function gainHistory(model: Model, { gains, horizon }: TimeVaryingRegulator): Figure[] {
  if (model.field || model.stateCount * model.controlCount > MOST_CURVES) return [];
  const stride = Math.ceil(gains.times.length / 1000);
  const kept = gains.times.flatMap((_, k) => (k % stride === 0 ? [k] : [])).toReversed();
  const series = model.controls.axes.flatMap((control, j) =>
    model.states.map((state, i) => ({
      name: `${state.name} to ${control.name}`,
      x: kept.map((k) => horizon - gains.times[k]),
      y: kept.map((k) => rowOf(gains.matrices[k], j)[i]),
    })),
  );
  const caption = 'The entries of the gain K(t), found backward from the horizon.';
  return [
    { kind: 'lines', title: 'Gain over time', caption, x: { label: 't' }, y: { label: 'gain' }, series },
  ];
}

export function lawMetrics(model: Model, { equilibrium, gain }: LinearLaw): Record<string, number> {
  if (model.field || model.stateCount > MOST_STATES_IN_METRICS) return {};
  return Object.fromEntries([
    ...model.states.map(({ name }, i) => [`equilibrium.${name}`, equilibrium.state[i]]),
    ...model.controls.axes.flatMap((control, j) => [
      [`equilibrium.${control.name}`, equilibrium.control[j]],
      ...model.states.map(({ name }, i) => [`gain.${control.name}.${name}`, rowOf(gain, j)[i]]),
    ]),
  ]);
}

export function poleMetrics({ discrete }: Model, [slowest]: Complex[]): Record<string, number> {
  if (!slowest) return {};
  return discrete ? { spectralRadius: growthOf(slowest, true) + 1 } : { spectralAbscissa: slowest.re };
}
