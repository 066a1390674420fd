import { nearest } from '../formula/nearest';
import type { Setting } from '../methods/method';
import { fitPairing, paired, type Pairing } from '../methods/reduction/pairing/pairing';
import { findMethod, METHODS, misfit } from '../methods/registry';
import { buildModel } from '../model/build';
import type { RunSpec, Scenario } from '../scenario/document';
import { type FieldPath, InputError } from '../scenario/input-error';
import { parseOrThrow } from '../scenario/issues';
import { LIMITS } from '../scenario/limits';
import { resolveScenario } from '../scenario/resolve';
import { hireColleagues } from './colleagues';
import { familyOf } from './family';
import { heaviness } from './heaviness';
import { proposeMethod } from './proposal';
import type { StudySummary } from './results';
import { type Plan, Run } from './run';

function under<T>(prefix: FieldPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.issues.map((issue) => ({ ...issue, path: [...prefix, ...issue.path] })));
  }
}

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(2)).toLocaleString('en-US')} GB`;
}

function pairingOf({ reduction }: RunSpec, index: number, { model }: Setting): Pairing | undefined {
  return reduction && under(['runs', index, 'reduction'], () => fitPairing(model, reduction));
}

export function plan(spec: RunSpec, index: number, setting: Setting): Plan {
  const named = findMethod(spec.method);
  if (!named) {
    const ids = METHODS.map(({ id }) => id);
    const guess = nearest(spec.method, ids);
    const advice = guess ? `Did you mean "${guess}"?` : `The methods are ${ids.join(', ')}.`;
    throw InputError.at(['runs', index, 'method'], `there is no method "${spec.method}". ${advice}`);
  }
  const pairing = pairingOf(spec, index, setting);
  const method = pairing ? paired(named, pairing) : named;
  const path = ['runs', index, 'options'];
  const given = parseOrThrow(method.options, spec.options ?? {}, path);
  const reason = misfit(method, setting.model);
  if (reason) return { method, options: given, bytes: 0, refusal: `${method.title} ${reason}.` };

  const options = under(path, () => method.fitOptions(setting, given));
  const { bytes, option } = method.memory(setting, options);
  if (bytes > LIMITS.memoryBytes) {
    throw InputError.at(
      option ? [...path, option] : ['problem'],
      `${method.title} would need about ${gigabytes(bytes)} of memory, and the limit is ` +
        `${gigabytes(LIMITS.memoryBytes)}. ${option ? `Try a coarser "${option}".` : 'Try fewer states or nodes.'}`,
    );
  }
  return { method, options, bytes };
}

/** A scenario made ready to run. The constructor throws `InputError`; nothing is solved until a run starts. */
export class Study {
  readonly setting: Setting;
  readonly runs: Run[];
  /** The scenario with the options in force, which is what a link stores. */
  readonly scenario: Scenario;
  readonly summary: StudySummary;

  constructor(scenario: Scenario) {
    const { problem, sliders, duration, seed } = resolveScenario(scenario);
    const { model, starts } = buildModel(problem);
    this.setting = { model, starts, duration, seed, family: familyOf(scenario, sliders) };

    const plans = scenario.runs.map((spec, index) => plan(spec, index, this.setting));
    this.runs = plans.map(
      (planned) =>
        new Run(planned, this.setting, (count) => hireColleagues(scenario, planned.method.id, count)),
    );
    // JSON drops the options that are not in force.
    const options: Record<string, unknown>[] = JSON.parse(JSON.stringify(plans.map((run) => run.options)));
    const pairings = scenario.runs.map((spec, index) => pairingOf(spec, index, this.setting));
    this.scenario = {
      ...scenario,
      runs: scenario.runs.map((spec, index) => ({
        ...spec,
        options: options[index],
        ...(pairings[index] && { reduction: pairings[index] }),
      })),
    };
    const methods = METHODS.map((method) => ({ id: method.id, whyNot: misfit(method, model) }));
    this.summary = {
      states: model.field ? [] : model.states,
      controls: model.controls.axes,
      controlFields: model.field?.controls?.map(({ name, first }) => ({
        name,
        first,
        count: model.stateCount,
      })),
      field: model.field && { name: model.field.name, space: model.field.space },
      template: model.template?.id,
      hasDelays: model.delays && true,
      horizon: model.horizon,
      discrete: model.discrete,
      maximize: model.sign < 0,
      complications: (['noise', 'disturbances', 'obstacle'] as const).filter((part) => model[part]),
      duration,
      starts: model.field ? [] : starts.map((start) => Array.from(start)),
      startCount: starts.length,
      methods,
      proposal: proposeMethod(model, methods),
      heavy: heaviness(this.setting, plans),
      options,
      reductions: pairings.map(
        (pairing) =>
          pairing && {
            ...pairing,
            methods: METHODS.map((inner) => ({
              id: inner.id,
              whyNot: misfit(paired(inner, pairing), model),
            })),
          },
      ),
    };
  }
}
