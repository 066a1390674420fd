import type { ReactElement } from 'react';
import type { InputIssue } from '../../scenario/input-error';
import type { StressRequest } from '../../study/stress/request';
import type { Result } from '../state/result';
import { readLevels, readNumber } from '../tasks/numbers';
import { TextSetting } from '../tasks/settings';
import { RunChoice, StartChoice } from '../tasks/subject';
import { plainName } from '../widgets/format';
import './stress.css';

type Settings = Readonly<Record<string, string | undefined>>;

const FIELDS = {
  processNoise: { label: 'Process noise', help: 'σ in dx = f dt + σ dW: one number, or one for each state' },
  measurementNoise: { label: 'Measurement noise', help: 'The standard deviation of each sample’s error' },
  holdTime: { label: 'Sample every', help: 'The control is computed at this interval, and held' },
  runs: { label: 'Runs', help: 'Monte Carlo runs, when there is noise' },
};
/** A form for more would be a wall of fields. */
const MOST_SIGNALS = 12;
const DEFAULT_RUNS = 50;

function signalNames({
  summary: { field, states, controls, controlFields = [] },
  scenario,
}: Result): string[] {
  const scalar = controls.filter(
    (_, k) => !controlFields.some(({ first, count }) => k >= first && k < first + count),
  );
  const disturbances = 'disturbances' in scenario.problem ? (scenario.problem.disturbances ?? []) : [];
  return [...disturbances, ...scalar, ...(field ? [field] : states)]
    .slice(0, MOST_SIGNALS)
    .map(({ name }) => name);
}

/** A twentieth of the box, or of the start, so that the page opens on something to see. */
function defaultNoise({ summary: { states, starts } }: Result): number {
  const side = Math.min(...states.map(({ min, max }) => (max - min) / 2));
  const size = Number.isFinite(side) ? side : Math.max(0, ...starts.flat().map(Math.abs)) || 1;
  return Number((size / 20).toPrecision(1));
}

export function readRequest(result: Result, settings: Settings, start: number): StressRequest {
  const named = <T,>(group: string, names: string[], read: (text: string) => T): Record<string, T> =>
    Object.fromEntries(
      names.flatMap((name) => {
        const text = settings[`${group}.${name}`];
        return text ? [[name, read(text)]] : [];
      }),
    );
  return {
    start,
    processNoise: readLevels(settings['stress.processNoise']) ?? defaultNoise(result),
    measurementNoise: readLevels(settings['stress.measurementNoise']),
    holdTime: readNumber(settings['stress.holdTime']),
    runs: readNumber(settings['stress.runs']) ?? DEFAULT_RUNS,
    signals: named('signal', signalNames(result), String),
    parameters: named('plant', Object.keys(result.scenario.problem.parameters ?? {}), (text) =>
      readNumber(text)!,
    ),
  };
}

export function fieldOf({ path: [field, name] }: InputIssue): string | undefined {
  if (field === 'signals') return `Signal on ${plainName(String(name))}`;
  if (field === 'parameters') return `The plant’s ${plainName(String(name))}`;
  return Object.entries(FIELDS).find(([key]) => key === field)?.[1].label;
}

export function StressForm({ result }: { result: Result }): ReactElement {
  const parameters = Object.entries(result.scenario.problem.parameters ?? {});
  return (
    <div className="panel stress-form">
      <h3>Test</h3>
      <div className="settings">
        <RunChoice result={result} />
        <StartChoice result={result} />
        <TextSetting name="stress.holdTime" {...FIELDS.holdTime} placeholder="as solved" />
      </div>
      <h3>Noise</h3>
      <div className="settings">
        <TextSetting
          name="stress.processNoise"
          {...FIELDS.processNoise}
          placeholder={String(defaultNoise(result))}
        />
        <TextSetting name="stress.measurementNoise" {...FIELDS.measurementNoise} placeholder="0" />
        <TextSetting name="stress.runs" {...FIELDS.runs} placeholder={String(DEFAULT_RUNS)} />
        <TextSetting
          name="stress.seed"
          label="Seed"
          placeholder={String(result.scenario.seed ?? 'default')}
        />
      </div>
      <h3>Signal</h3>
      <div className="settings">
        {signalNames(result).map((name) => (
          <TextSetting
            key={name}
            name={`signal.${name}`}
            label={`on ${plainName(name)}`}
            placeholder="a formula in t"
            help="Added to this control or to the rate of this state; a disturbance follows it in place of the opponent"
            wide
          />
        ))}
      </div>
      <h3>Plant</h3>
      <div className="settings">
        {parameters.map(([name, given]) => (
          <TextSetting
            key={name}
            name={`plant.${name}`}
            label={`true ${plainName(name)}`}
            placeholder={String(typeof given === 'object' ? given.value : given)}
            help="The plant’s value; the controller keeps the model’s"
          />
        ))}
        {parameters.length === 0 && (
          <span className="remark">The problem has no parameter to get wrong.</span>
        )}
      </div>
    </div>
  );
}
