import { fileURLToPath } from 'node:url';
import { version } from '../../package.json';
import { ExportRefusal } from '../methods/export/program';
import { didYouMean, quote } from '../scenario/issues';
import { compareAll } from '../study/compare/compare';
import { solveScenario, type ProgressListener } from '../study/report';
import { finish } from '../study/work';
import { readArguments, readPort, usageError, type Arguments } from './arguments';
import { comparisonReport, comparisonToText } from './comparison';
import { readLanguage, runToExport } from './export';
import { describeMethod, listExamples, listMethods, USAGE } from './help';
import { reportToJson, reportToText } from './output';
import { serveSite } from './server';
import { loadSource } from './source';
import { printable } from './table';

export const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

interface Command {
  flags: string[];
  mostOperands: number;
  run(operand: string | undefined, flags: Arguments['flags']): number | Promise<number>;
}

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return EXIT.done;
}

const COMMANDS = new Map<string, Command>([
  ['serve', { flags: ['port'], mostOperands: 0, run: (_, { port }) => serve(port) }],
  ['solve', { flags: ['json'], mostOperands: 1, run: (source, { json }) => solve(source, json) }],
  ['compare', { flags: ['json'], mostOperands: 1, run: (source, { json }) => compare(source, json) }],
  [
    'methods',
    { flags: [], mostOperands: 1, run: (id) => print(id === undefined ? listMethods() : describeMethod(id)) },
  ],
  ['export', { flags: ['language', 'run'], mostOperands: 1, run: exportController }],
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

async function solve(source: string | undefined, json = false): Promise<number> {
  if (source === undefined) throw usageError('"solve" needs a file, a link or the id of an example.');
  const scenario = await loadSource(source);
  const report = await solveScenario(scenario, process.stderr.isTTY ? showProgress : undefined).finally(
    clearProgress,
  );
  print(json ? reportToJson(report) : reportToText(report, scenario.title));
  return report.runs.every((run) => 'converged' in run && run.converged) ? EXIT.done : EXIT.failed;
}

async function compare(source: string | undefined, json = false): Promise<number> {
  if (source === undefined) throw usageError('"compare" needs a file, a link or the id of an example.');
  const scenario = await loadSource(source);
  const comparison = await finish(compareAll(scenario), ({ stage = '' }) => {
    clearProgress();
    if (process.stderr.isTTY) process.stderr.write(stage);
  }).finally(clearProgress);
  print(json ? reportToJson(comparisonReport(comparison)) : comparisonToText(comparison, scenario.title));
  return comparison.rows.every(({ status }) => status === 'converged') ? EXIT.done : EXIT.failed;
}

async function exportController(source: string | undefined, flags: Arguments['flags']): Promise<number> {
  if (source === undefined) throw usageError('"export" needs a file, a link or the id of an example.');
  const language = readLanguage(flags.language);
  const scenario = await loadSource(source);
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

const showProgress: ProgressListener = ({ method, iteration }) => {
  clearProgress();
  process.stderr.write(`${method}: iteration ${iteration}`);
};

function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\u001b[K');
}
