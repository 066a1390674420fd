import type { ResolvedProblem } from '../scenario/resolved';
import { delaysOf } from './delays';
import { checkDomain } from './domain-check';
import { linearModel } from './linear';
import type { Model, Vector } from './model';
import { odeModel } from './ode';
import { pdeModel } from './pde/pde-model';
import { TemplateData } from './template-data';

/** Throws `InputError` where the problem's mathematics is at fault. */
export function buildModel(problem: ResolvedProblem): { model: Model; starts: Vector[] } {
  if (problem.kind === 'pde') return pdeModel(problem);
  if (problem.kind === 'ode' && problem.template)
    return { model: { ...odeModel(problem), template: new TemplateData(problem.template) }, starts: [] };
  const model =
    problem.kind === 'ode' ? { ...odeModel(problem), ...delaysOf(problem) } : linearModel(problem);
  const starts = problem.starts.map((start) => Float64Array.from(start));
  checkDomain(model, starts);
  return { model, starts };
}
