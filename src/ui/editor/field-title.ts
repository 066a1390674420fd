import { controlNames, stateNames } from '../../scenario/declarations';
import type { Problem } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { TEMPLATES } from '../../scenario/templates';

const TITLES: Record<string, string> = {
  boundary: 'Boundary',
  controlSet: 'Control set',
  discount: 'Discount',
  disturbances: 'Disturbances',
  dynamics: 'Equations',
  edges: 'Edges',
  equilibrium: 'Equilibrium',
  exactValue: 'Exact value',
  field: 'Field',
  history: 'History',
  noise: 'Noise',
  nodeNoise: 'Noise at each node',
  startNoise: 'Noise in the start',
  outputs: 'Measured outputs',
  obstacle: 'Obstacle',
  obstacleCost: 'Cost of the obstacle',
  potential: 'Potential',
  reference: 'Reference',
  runningCost: 'Running cost',
  space: 'Space',
  states: 'States',
  controls: 'Controls',
  target: 'Target',
  terminalConstraint: 'Terminal constraint',
  terminalCost: 'Terminal cost',
  time: 'Horizon',
};

/** What the page calls the field at `path`, for those who never see the file. */
export function fieldTitle(problem: Problem, [root, field, part]: FieldPath): string | undefined {
  if (root === 'starts') return typeof field === 'number' ? `Start ${field + 1}` : 'Starts';
  if (root === 'duration') return 'Duration';
  if (root === 'runs') return part === 'options' ? 'Method options' : 'Method';
  if (root !== 'problem' || typeof field !== 'string') return undefined;
  const [state, control] = [stateNames(problem), controlNames(problem)].map((names) => names[Number(part)]);
  if (field === 'inputs' && problem.kind === 'template') {
    const label = TEMPLATES.get(problem.template)?.inputs[String(part)]?.label;
    return label ? label[0].toUpperCase() + label.slice(1) : 'Data';
  }
  if (field === 'dynamics' && problem.kind === 'pde') return `Equation for ${problem.field}`;
  if (field === 'otherFields' && problem.kind === 'pde') {
    const other = problem.otherFields?.[Number(part)];
    return other ? `Field ${other.name}` : 'Fields';
  }
  if (field === 'dynamics' && state) return `Equation for ${state}`;
  if (field === 'states' && state) return `State ${state}`;
  if (field === 'controls' && control) return `Control ${control}`;
  if (field === 'parameters') return part === undefined ? 'Parameters' : `Parameter ${part}`;
  if (field.length === 1) return `Matrix ${field}`;
  const key = String(field === 'horizon' ? part : field);
  return Object.hasOwn(TITLES, key) ? TITLES[key] : undefined;
}
