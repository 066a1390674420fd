/** The runs of a comparison: the scenario's own, and every other method that fits. */
import type { Method } from '../../methods/method';
import { onModes } from '../../methods/reduction/recipe';
import { findMethod, METHODS, misfit } from '../../methods/registry';
import { buildModel } from '../../model/build';
import type { RunSpec, Scenario } from '../../scenario/document';
import { InputError } from '../../scenario/input-error';
import { resolveScenario } from '../../scenario/resolve';
import { plan } from '../study';

export interface Candidate {
  /** Its place in the comparison. The scenario's own runs come first, and keep their index. */
  run: number;
  method: string;
  title: string;
  /** Such a run does best when it comes last, with a guide. */
  openLoop: boolean;
  /** The scenario with this run alone, and its options in force. */
  scenario: Scenario;
  /** Peak memory, for a host that runs several at once. */
  bytes: number;
  /** A rough solve time, or 0 for a method that is seldom slow. */
  seconds: number;
  /** Why it cannot be run. */
  error?: string;
}

export interface ComparisonPlan {
  candidates: Candidate[];
  /** The methods that do not fit the problem. */
  unfit: { method: string; title: string; whyNot: string }[];
  maximize: boolean;
}

/** Throws `InputError` for a bad scenario. A method that would need too much memory only gets an `error`. */
export function planComparison(scenario: Scenario): ComparisonPlan {
  const { problem, duration, seed } = resolveScenario(scenario);
  const setting = { ...buildModel(problem), duration, seed };
  if (setting.starts.length === 0) throw InputError.at(['starts'], 'A comparison needs at least one start.');
  const others = METHODS.filter(
    ({ id }) => !scenario.runs.some(({ method, reduction }) => method === id && !reduction),
  ).map((method) => ({
    method: method.id,
    title: method.title,
    whyNot: misfit(method, setting.model),
  }));
  const specs: RunSpec[] = [
    ...scenario.runs,
    ...others.filter(({ whyNot }) => !whyNot).map(({ method }) => ({ method })),
  ];

  const candidates = specs.map((spec, run): Candidate => {
    const method = findMethod(spec.method);
    const describe = (
      options: object | undefined,
      bytes: number,
      error?: string,
      planned?: Method,
    ): Candidate => ({
      run,
      method: spec.method,
      title: spec.reduction ? `${method!.title} ${onModes(spec.reduction)}` : method!.title,
      openLoop: method!.openLoop ?? false,
      scenario: { ...scenario, runs: [JSON.parse(JSON.stringify({ ...spec, options }))] },
      bytes,
      seconds: error === undefined ? (planned?.seconds?.(setting, options!) ?? 0) : 0,
      error,
    });
    try {
      const planned = plan(spec, run, setting);
      return describe(planned.options, planned.bytes, planned.refusal, planned.method);
    } catch (error) {
      const isWellFormed = method?.options.safeParse(spec.options ?? {}).success;
      if (!(error instanceof InputError) || !isWellFormed) throw error;
      const reasons = error.issues.map(({ path, message }) => (path[3] ? `${path[3]}: ${message}` : message));
      return describe(spec.options, 0, reasons.join(' '));
    }
  });
  return {
    candidates,
    unfit: others.flatMap(({ whyNot, ...named }) => (whyNot ? [{ ...named, whyNot }] : [])),
    maximize: setting.model.sign < 0,
  };
}
