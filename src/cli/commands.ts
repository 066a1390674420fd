import { fileURLToPath } from 'node:url';
import { version } from '../../package.json';
import { ExportRefusal } from '../methods/export/program';
import type { Scenario } from '../scenario/document';
import { didYouMean, quote } from '../scenario/issues';
import { checkScenario } from '../scenario/schema';
import { compareAll } from '../study/compare/compare';
import { solveScenario } from '../study/report';
import { withParameters } from '../study/variation';
import { finish } from '../study/work';
import { readArguments, readAssignments, readPort, usageError, type Arguments } from './arguments';
import { comparisonReport, comparisonToText } from './comparison';
import { reportToCsv } from './csv';
import { readLanguage, runToExport } from './export';
import { describeMethod, listExamples, listMethods, USAGE } from './help';
import { reportToJson, reportToText } from './output';
import { clearProgress, showProgress } from './progress';
import { serveSite } from './server';
import { loadSource } from './source';
import { printable } from './table';

export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

type Flags = Arguments['flags'];

interface Command {
  flags: string[];
  mostOperands: number;
  run(operand: string | undefined, flags: Flags): number | Promise<number>;
}

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return EXIT.done;
}

const COMMANDS = new Map<string, Command>([
  ['serve', { flags: ['port'], mostOperands: 0, run: (_, { port }) => serve(port) }],
  ['solve', { flags: ['json', 'csv', 'no-header', 'set'], mostOperands: 1, run: solve }],
  ['compare', { flags: ['json', 'set'], mostOperands: 1, run: compare }],
  [
    'methods',
    { flags: [], mostOperands: 1, run: (id) => print(id === undefined ? listMethods() : describeMethod(id)) },
  ],
  ['export', { flags: ['language', 'run', 'set'], mostOperands: 1, run: exportController }],
  ['examples', { flags: [], mostOperands: 0, run: () => print(listExamples()) }],
]);

/** Returns the exit code. */
export async function runCommand(args: string[]): Promise<number> {
  const { words, flags } = readArguments(args);
  const [name = 'serve', ...operands] = words;
  if (flags.help || name === 'help') return print(USAGE);
  if (flags.version) return print(version);
  const command = COMMANDS.get(name);
  if (!command) throw usageError(`Unknown command ${quote(name)}.${didYouMean(name, COMMANDS.keys())}`);
  const stray = Object.keys(flags).find((flag) => !command.flags.includes(flag));
  if (stray) throw usageError(`--${stray} does not go with "${name}".`);
  if (operands.length > command.mostOperands) {
    throw usageError(`${quote(operands[command.mostOperands])} is one argument too many for "${name}".`);
  }
  return command.run(operands[0], flags);
}

async function serve(port: string | undefined): Promise<number> {
  const site = fileURLToPath(new URL(/* @vite-ignore */ '../site', import.meta.url));
  const address = await serveSite(site, port === undefined ? undefined : readPort(port));
  return print(`Bellman Lab is at ${address} (Ctrl+C stops it)`);
}

async function scenarioFor(command: string, source: string | undefined, { set }: Flags): Promise<Scenario> {
  if (source === undefined) throw usageError(`"${command}" needs a file, a link or the id of an example.`);
  const values = readAssignments(set);
  const scenario = await loadSource(source);
  return set ? checkScenario(withParameters(scenario, values, () => ['--set'])) : scenario;
}

async function solve(source: string | undefined, flags: Flags): Promise<number> {
  const { json, csv, set, 'no-header': noHeader } = flags;
  if (json && csv) throw usageError('Choose one of --json and --csv.');
  if (noHeader && !csv) throw usageError('--no-header goes only with --csv.');
  const scenario = await scenarioFor('solve', source, flags);
  const count = scenario.runs.length;
  const report = await solveScenario(scenario, ({ method, iteration, fraction }, index) =>
    showProgress(fraction, `${count > 1 ? `${index + 1}/${count} ` : ''}${method}, iteration ${iteration}`),
  ).finally(clearProgress);
  if (csv) process.stdout.write(reportToCsv(report, readAssignments(set), !noHeader));
  else print(json ? reportToJson(report) : reportToText(report, scenario.title));
  return report.runs.every((run) => 'converged' in run && run.converged) ? EXIT.done : EXIT.failed;
}

async function compare(source: string | undefined, flags: Flags): Promise<number> {
  const scenario = await scenarioFor('compare', source, flags);
  const comparison = await finish(compareAll(scenario), ({ fraction, stage = '' }) =>
    showProgress(fraction, stage),
  ).finally(clearProgress);
  print(
    flags.json ? reportToJson(comparisonReport(comparison)) : comparisonToText(comparison, scenario.title),
  );
  return comparison.rows.every(({ status }) => status === 'converged') ? EXIT.done : EXIT.failed;
}

async function exportController(source: string | undefined, flags: Flags): Promise<number> {
  const scenario = await scenarioFor('export', source, flags);
  const language = readLanguage(flags.language);
  const run = await runToExport(scenario, flags.run);
  try {
    process.stdout.write((await run.exportController(language, scenario.title)).code);
    if (run.solution?.converged) return EXIT.done;
    process.stderr.write('The solver did not converge; the header of the code says more.\n');
  } catch (error) {
    if (!(error instanceof ExportRefusal)) throw error;
    process.stderr.write(`${printable(error.message)}\n`);
  }
  return EXIT.failed;
}
