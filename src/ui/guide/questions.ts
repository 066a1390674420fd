/** The guide's answers describe a small sample problem, which every registered method is then asked about. */
import type { HorizonSpec, Problem } from '../../scenario/document';

/** The keys are in links, as `methods.<key>`. The first answer holds until another is chosen. */
export const QUESTIONS = {
  size: {
    label: 'How many states?',
    answers: { few: 'Up to three', many: 'About ten', field: 'A field: a PDE' },
  },
  kind: {
    label: 'What kind of equations?',
    answers: { nonlinear: 'Nonlinear', linear: 'Linear, with a quadratic cost' },
  },
  bounds: { label: 'Is the control bounded?', answers: { yes: 'Yes', no: 'No' } },
  end: {
    label: 'How does it end?',
    answers: {
      infinite: 'Never',
      finite: 'At a fixed time',
      target: 'On reaching a target',
      fixed: 'At a fixed time and state',
    },
  },
  need: {
    label: 'What do you need?',
    answers: { any: 'A feedback or a best path', feedback: 'A feedback' },
  },
} as const;

export type QuestionKey = keyof typeof QUESTIONS;
export type Answers = { [Key in QuestionKey]: keyof (typeof QUESTIONS)[Key]['answers'] };

export function answersIn(settings: Readonly<Record<string, string>>): Answers {
  const entries = Object.entries(QUESTIONS).map(([key, { answers }]) => {
    const values = Object.keys(answers);
    return [key, values.find((value) => value === settings[`methods.${key}`]) ?? values[0]];
  });
  return Object.fromEntries(entries);
}

/** A chain of integrators, or a rod, with the traits that the answers name. */
export function sampleProblem({ size, kind, bounds, end }: Answers): Problem {
  const names = Array.from({ length: size === 'many' ? 10 : 2 }, (_, k) => `x${k + 1}`);
  const square = size === 'field' ? 'integral(y^2)' : names.map((name) => `${name}^2`).join(' + ');
  const horizons: Record<Answers['end'], HorizonSpec> = {
    infinite: { kind: 'infinite' },
    finite: { kind: 'finite', time: 1 },
    target: { kind: 'target', target: `${square} <= 0.01` },
    fixed: { kind: 'finite', time: 1, terminalConstraint: size === 'field' ? 'integral(y) == 0' : 'x1 == 0' },
  };
  const common = {
    controls: [{ name: 'u', ...(bounds === 'yes' && { min: -1, max: 1 }) }],
    runningCost: `${square} + u^2`,
    horizon: horizons[end],
  };
  const force = (state: string): string => (kind === 'linear' ? 'u' : `u - ${state}^3`);
  if (size === 'field') {
    return {
      ...common,
      kind: 'pde',
      field: 'y',
      space: [{ name: 'x', min: 0, max: 1, nodes: 51 }],
      edges: { x: [{ kind: 'dirichlet' }, { kind: 'dirichlet' }] },
      dynamics: `y_xx + ${force('y')}`,
    };
  }
  const states = names.map((name) => ({ name, min: -1, max: 1 }));
  return { ...common, kind: 'ode', states, dynamics: [...names.slice(1), force('x1')] };
}
