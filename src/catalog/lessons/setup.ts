import type { Scenario } from '../../scenario/document';
import { checkScenario } from '../../scenario/schema';
import { loadExample } from '../examples';
import type { Change, Setup, Step } from './lesson';

export interface Screen {
  scenario: Scenario;
  view: Record<string, string>;
}

/** A parameter keeps the range of its slider. */
function changed({ scenario, view }: Screen, change: Change): Screen {
  const { problem: fields, parameters: values = {}, view: pairs, ...rest } = change;
  const problem = { ...scenario.problem, ...fields };
  for (const [name, value] of Object.entries(values)) {
    const old = problem.parameters?.[name];
    problem.parameters = {
      ...problem.parameters,
      [name]: typeof old === 'object' ? { ...old, value } : value,
    };
  }
  return { scenario: checkScenario({ ...scenario, ...rest, problem }), view: { ...view, ...pairs } };
}

/** An example's description is dropped: it tells the answer, or is no longer true. */
export async function screenOf({ from, ...change }: Setup, further: Change = {}): Promise<Screen> {
  const { description: _, ...scenario } = typeof from === 'string' ? await loadExample(from) : from;
  return [change, further].reduce(changed, { scenario, view: {} });
}

export const FACT = /@([a-zA-Z]+)/g;

export const withFacts = ({ facts }: Step, text: string): string =>
  text.replace(FACT, (mark, name: string) => facts?.[name]?.[0] ?? mark);
