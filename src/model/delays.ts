import type { ResolvedOde } from '../scenario/resolved';
import { compileScalar } from './compile';
import type { DelayTerm, Model } from './model';
import { odeModel } from './ode';

export function delaysOf(problem: ResolvedOde): Pick<Model, 'delays' | 'warnings'> {
  const { delays, states, controls, remarks } = problem;
  const warnings = remarks && { warnings: remarks };
  if (!delays) return { ...warnings };
  const names = [...states, ...controls].map(({ name }) => name);
  const terms = delays.terms.map(({ source: name, lag, history }): DelayTerm => {
    const source = names.indexOf(name);
    const given = history && compileScalar('t', history);
    return { source, lag, history: (t, start) => given?.(t) ?? start[source] ?? 0 };
  });
  const further = delays.terms.map(({ name }) => ({ name, min: -Infinity, max: Infinity, periodic: false }));
  const { dynamics, runningCost } = delays;
  const plant = odeModel({
    ...problem,
    dynamics,
    runningCost,
    controls: [...controls, ...further],
    controlSet: undefined,
  });
  return { delays: { terms, plant }, ...warnings };
}
