/** `bellman-lab export`: solves one run, and writes its controller as source code. */
import { type Language, LANGUAGES } from '../methods/export/program';
import type { Scenario } from '../scenario/document';
import { InputError } from '../scenario/input-error';
import { didYouMean, quote } from '../scenario/issues';
import type { Run } from '../study/run';
import { Study } from '../study/study';

export function readLanguage(text: string | undefined): Language {
  const spelling = text?.toLowerCase().replace(/^octave$/, 'matlab');
  const language = LANGUAGES.find((known) => known === spelling);
  if (language) return language;
  const found = text === undefined ? '.' : `, not ${quote(text)}.${didYouMean(text, LANGUAGES)}`;
  throw InputError.at(['--language'], `Choose one of ${LANGUAGES.join(', ')}${found}`);
}

/** Runs count from 1. Without a number, this is the first run that fits the problem and has a controller. */
export async function runToExport(scenario: Scenario, number: string | undefined): Promise<Run> {
  const { runs } = new Study(scenario);
  if (number !== undefined && !(/^\d+$/.test(number) && runs[Number(number) - 1])) {
    throw InputError.at(
      ['--run'],
      `This must be a whole number from 1 to ${runs.length}, not ${quote(number)}.`,
    );
  }
  const candidates = number === undefined ? runs : [runs[Number(number) - 1]];
  for (const run of candidates) {
    await run.start();
    run.advance(Infinity);
    if (run.state().exportable) return run;
  }
  return candidates[0];
}
