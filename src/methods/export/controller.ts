/** Writes a solution's feedback as one self-contained source file. */
import type { Model } from '../../model/model';
import type { Axis } from '../../numerics/axis';
import type { Solution } from '../solution';
import { c } from './c';
import { library } from './library';
import { matlab } from './matlab';
import { readRoutines, type Routine } from './notation';
import { fill, isSingle, lengthOf, type Printer } from './printer';
import { type Constant, ExportRefusal, int, type Language, type Program } from './program';
import { python } from './python';

export interface ExportedController {
  fileName: string;
  code: string;
}

export interface ExportRequest {
  model: Model;
  solution: Solution;
  methodTitle: string;
  title?: string;
}

const PRINTERS: Record<Language, Printer> = { python, matlab, c };
/** Compilers and editors still open a file of this size. */
const MOST_MEGABYTES = 60;
/** The characters of one number in single and in double precision, with its separator. */
const [SINGLE_WIDTH, DOUBLE_WIDTH] = [12, 20];
/** A longer constant goes to the end of the file. */
const LONGEST_INLINE = 60;
const MOST_LISTED = 12;

/**
 * Every language gets line comments, which only a line break ends. C continues a line after a backslash or its
 * trigraph, and text must not close a block comment that a reader puts round the file.
 */
function asComment(text: string): string[] {
  const plain = text.replaceAll('\\', '/').replace(/\?(?=\?)|\*(?=\/)|\/(?=\*)|"(?=")|%(?=[{}])/g, '$& ');
  return fill(plain.split(/[\s\p{C}]+/u), ' ');
}

function describeVector(vector: string, axes: Axis[], printer: Printer): string[] {
  const line = (k: number): string => {
    const { name, min, max, periodic } = axes[k];
    const range = [min, max].map((end) => Number(end.toPrecision(6))).join(' to ');
    const bounds =
      min === -Infinity && max === Infinity ? '' : `, from ${range}${periodic ? ' (periodic)' : ''}`;
    return `  ${printer.entry(vector, k)}  ${asComment(name + bounds).join(' ')}`;
  };
  return axes.length > MOST_LISTED
    ? [line(0), line(1), '  ...', line(axes.length - 1)]
    : axes.map((_, k) => line(k));
}

function headerOf(
  { model, solution, methodTitle, title }: ExportRequest,
  program: Program,
  printer: Printer,
): string[] {
  const { horizon, discrete, field } = model;
  const clock = discrete ? 'the number of the step' : 'the time';
  const paragraphs = [
    `Call: ${printer.usage}`,
    program.summary,
    field &&
      'x is the field at the nodes that no edge condition fixes, the first space variable running fastest.',
    field?.others?.length &&
      `The values of ${field.name} come first, then those of ${field.others.join(', then ')}.`,
    solution.holdTime &&
      !discrete &&
      `Bellman Lab samples this feedback every ${Number(solution.holdTime.toPrecision(6))} units of time, and holds it in between.`,
    !solution.converged && 'Warning: the solver did not converge.',
    ...solution.warnings.map((warning) => `Note: ${warning}`),
  ].flatMap((text) => (text ? ['', ...asComment(text)] : []));
  return [
    // Python takes an encoding from the first two lines, so the user's text comes later.
    'A feedback controller from Bellman Lab.',
    '',
    ...(title?.trim() ? asComment(`Problem: ${title.trim()}`) : []),
    ...asComment(`Method: ${methodTitle}`),
    '',
    'Given',
    ...describeVector('x', model.states, printer),
    `  t     ${horizon.kind === 'finite' ? `${clock}, from 0 to ${horizon.time}` : `${clock}, on which this feedback does not depend`}`,
    'it finds',
    ...describeVector('u', model.controls.axes, printer),
    ...paragraphs,
  ];
}

/** The functions that the first one needs, each after its first caller. */
function reachable(routines: Routine[]): Routine[] {
  const byName = new Map(routines.map((routine) => [routine.name, routine]));
  const found = new Set([routines[0]]);
  for (const routine of found) {
    for (const word of routine.words) if (byName.has(word)) found.add(byName.get(word)!);
  }
  return [...found];
}

/** Throws `ExportRefusal`. */
export async function writeController(
  request: ExportRequest,
  language: Language,
): Promise<ExportedController> {
  const { model, solution } = request;
  const program = await solution.program!();
  const parts = [
    int('STATES', model.stateCount, 'entries of x'),
    int('CONTROLS', model.controlCount, 'entries of u'),
    `void find_control(real x[], real t, out real u[])\n  ${program.entry}(x, t, u)\n  admit(u)`,
    ...program.parts,
    ...library(model.controls),
  ];
  const routines = reachable(parts.flatMap((part) => (typeof part === 'string' ? readRoutines(part) : [])));
  const unclaimed = new Set(['STATES', 'CONTROLS', ...routines.flatMap(({ words }) => [...words])]);
  const used = parts.filter(
    (part): part is Constant => typeof part !== 'string' && unclaimed.delete(part.name),
  );

  const bytes = used.reduce(
    (total, item) => total + lengthOf(item) * (isSingle(item) ? SINGLE_WIDTH : DOUBLE_WIDTH),
    0,
  );
  const megabytes = Math.ceil(bytes / 1e6);
  if (megabytes > MOST_MEGABYTES) {
    throw new ExportRefusal(
      `This controller would take about ${megabytes} MB, and the limit is ${MOST_MEGABYTES} MB. ${program.toShrink}`,
    );
  }
  const printer = PRINTERS[language];
  const isTable = (constant: Constant): boolean => lengthOf(constant) > LONGEST_INLINE || isSingle(constant);
  const code = printer.print({
    header: headerOf(request, program, printer),
    routines,
    constants: used.filter((constant) => !isTable(constant)),
    tables: used.filter(isTable),
  });
  return { fileName: `controller.${printer.extension}`, code };
}
