/** A problem as it would stand in lecture notes. The snippet needs only the amsmath package. */
import { GREEK_LETTERS } from '../formula/names';
import { multiply } from '../formula/simplify';
import { nameToTex, toTex } from '../formula/tex';
import { apply, type Expr, variable } from '../formula/tree';
import { controlNames, distributedNames, stateNames } from './declarations';
import type {
  Constant,
  ControlSpec,
  LinearProblem,
  OdeProblem,
  PdeProblem,
  DynamicProblem,
  Problem,
  Scenario,
  TemplateProblem,
} from './document';
import { INDEX, specToTex } from './families';
import type { FieldPath } from './input-error';
import { readField } from './scope';
import { TEMPLATES } from './templates';

/** A larger matrix is given by its size. This is also the most columns that amsmath takes unasked. */
const LARGEST_MATRIX = 10;

// prettier-ignore
const TEXT_ESCAPES: Record<string, string> = {
  '\\': '\\textbackslash{}', '^': '\\textasciicircum{}', '~': '\\textasciitilde{}', '<': '$<$', '>': '$>$',
  '|': '$|$', '−': '$-$', '≤': '$\\le$', '≥': '$\\ge$', '∞': '$\\infty$',
};

function textToTex(text: string): string {
  // Beyond Latin letters and common punctuation, pdfLaTeX stops with an error.
  return text.replace(/[\s\p{C}]+/gu, ' ').replace(/[\\^~<>|{}$&#%_]|[^ -~À-ž–—‘’“”°²³]/gu, (character) => {
    if (GREEK_LETTERS.includes(character)) return `$${nameToTex(character)}$`;
    return TEXT_ESCAPES[character] ?? ('{}$&#%_'.includes(character) ? `\\${character}` : '?');
  });
}

const tuple = (items: string[]): string => (items.length === 1 ? items[0] : `(${items.join(', ')})`);
const bmatrix = (rows: string[][]): string =>
  `\\begin{bmatrix} ${rows.map((row) => row.join(' & ')).join(' \\\\ ')} \\end{bmatrix}`;
/** The dot stands over the letter, not over its subscript. */
const dotted = (name: string): string => name.replace(/^(.+?)(_\{.*)?$/, '\\dot{$1}$2');
const joined = (items: string[]): string[] => (items.length > 0 ? [items.join(', \\quad ')] : []);

class ProblemWriter {
  private readonly problem: DynamicProblem;
  private readonly discrete: boolean;

  constructor(problem: DynamicProblem) {
    this.problem = problem;
    this.discrete = problem.kind !== 'pde' && problem.time === 'discrete';
  }

  lines(): string[] {
    const { problem } = this;
    const [first, ...others] = [
      ...(problem.kind === 'pde' ? this.pde(problem) : this.finiteDimensional(problem)),
      ...joined(this.bounds('controls', problem.controls)),
      ...this.controlSet(),
      ...joined(this.bounds('disturbances', problem.kind === 'linear' ? [] : problem.disturbances)),
      ...this.forbiddenRegion(),
      ...this.stoppingTime(),
      ...this.terminalConstraints(),
      ...parameterLines(problem),
    ];
    return [this.objective(), `\\text{subject to} \\quad & ${first}`, ...others.map((line) => `& ${line}`)];
  }

  private expr(path: FieldPath, text: Constant): Expr {
    return readField(this.problem, ['problem', ...path], text);
  }

  private tex(path: FieldPath, text: Constant): string {
    return toTex(this.expr(path, text));
  }

  private factor(path: FieldPath, text: Constant): string {
    const expr = this.expr(path, text);
    const isTight =
      expr.kind === 'apply'
        ? !/^(?:[-+<>=!]=?|and|or|negate)$/.test(expr.operator)
        : !toTex(expr).startsWith('-');
    return isTight ? toTex(expr) : `\\left(${toTex(expr)}\\right)`;
  }

  private objective(): string {
    const { problem, discrete } = this;
    const { horizon } = problem;
    const exit =
      problem.kind !== 'pde' && problem.boundary?.kind === 'value' ? problem.boundary.value : undefined;
    const crash = problem.kind === 'pde' ? undefined : problem.obstacleCost;
    const stops = horizon.kind === 'target' || exit !== undefined || crash !== undefined;
    const end = stops
      ? 'T'
      : horizon.kind === 'finite'
        ? this.tex(['horizon', 'time'], horizon.time)
        : '\\infty';
    const discount = (time: Expr): string =>
      horizon.discount && horizon.discount !== '0'
        ? `\\mathrm{e}^{${toTex(apply('negate', multiply(this.expr(['horizon', 'discount'], horizon.discount), time)))}}\\,`
        : '';
    const running =
      discount(variable('t')) +
      (problem.kind === 'linear'
        ? `\\left(x^\\top Q x + u^\\top R u${problem.N ? ' + 2 x^\\top N u' : ''}\\right)`
        : this.factor(['runningCost'], problem.runningCost));
    const last = end === '\\infty' ? end : `${end} - 1`;
    const terms = [
      discrete ? `\\sum_{t=0}^{${last}} ${running}` : `\\int_0^{${end}} ${running} \\,\\mathrm{d}t`,
    ];
    const endTime =
      horizon.kind === 'finite' && !stops ? this.expr(['horizon', 'time'], horizon.time) : variable('T');
    const atEnd = (path: FieldPath, cost: Constant, when: string): number =>
      terms.push(`${discount(endTime)}${this.factor(path, cost)} \\Big|_{t = ${end}${when}}`);
    const both = (exit ?? crash) !== undefined && horizon.kind !== 'infinite';
    if (horizon.kind !== 'infinite' && horizon.terminalCost !== undefined) {
      atEnd(['horizon', 'terminalCost'], horizon.terminalCost, both ? '\\text{, no exit}' : '');
    }
    if (exit !== undefined)
      atEnd(['boundary', 'value'], exit, both || crash !== undefined ? '\\text{, exit}' : '');
    if (crash !== undefined) atEnd(['obstacleCost'], crash, '\\text{, obstacle}');

    const [own, other] = problem.sense === 'maximize' ? ['max', 'min'] : ['min', 'max'];
    const names = problem.kind === 'linear' ? ['u'] : controlNames(problem);
    const opponents = problem.kind === 'linear' ? [] : (problem.disturbances ?? []).map(({ name }) => name);
    const over = (sense: string, list: string[]): string => `\\${sense}_{${list.map(nameToTex).join(', ')}}`;
    const total =
      problem.noise || problem.outputs || (problem.kind === 'pde' && problem.nodeNoise !== undefined)
        ? `\\mathrm{E}\\left[${terms.join(' + ')}\\right]`
        : terms.join(' + ');
    return `${over(own, names)}${opponents.length > 0 ? ` ${over(other, opponents)}` : ''} \\quad & ${total}`;
  }

  private finiteDimensional(problem: OdeProblem | LinearProblem): string[] {
    const equation = (state: string, right: string, noise: string, mass = ''): string => {
      if (this.discrete) return `${mass}{${state}}^{+} = ${right}${noise && ` + ${noise}\\,\\xi`}`;
      if (!noise) return `${mass}${dotted(state)} = ${right}`;
      return `${mass}\\mathrm{d}${state} = \\left(${right}\\right)\\mathrm{d}t + ${noise}\\,\\mathrm{d}W`;
    };
    const noise = problem.noise?.map((row, i) => row.map((entry, j) => this.factor(['noise', i, j], entry)));
    const box = joined(this.bounds('states', problem.states)).map((bounds) => {
      const role = { value: '\\text{box: }', constraint: '', window: '\\text{solved on }' };
      return role[problem.boundary?.kind ?? 'window'] + bounds;
    });
    if (problem.kind === 'ode') {
      const rowOf = (row?: string[]): string => (row ? (row.length > 1 ? bmatrix([row]) : row[0]) : '');
      const equations = problem.states.map(
        (spec, i) =>
          equation(specToTex(spec), this.tex(['dynamics', i], problem.dynamics[i]), rowOf(noise?.[i])) +
          (spec.count === undefined
            ? ''
            : `, \\quad ${INDEX} = 1, \\dots, ${this.tex(['states', i, 'count'], spec.count)}`),
      );
      const histories = Object.entries(problem.history ?? {}).map(
        ([name, past]) => `${nameToTex(name)} = ${this.tex(['history', name], past)} \\text{ for } t < 0`,
      );
      return [...equations, ...histories, ...box, ...this.measured(problem)];
    }
    const matrices = (['A', 'B', 'E', 'Q', 'R', 'N'] as const).flatMap((key) => {
      const rows = problem[key];
      if (!rows) return [];
      if (Math.max(rows.length, rows[0].length) > LARGEST_MATRIX) {
        return [`${key} \\text{ of size } ${rows.length} \\times ${rows[0].length}`];
      }
      return [
        `${key} = ${bmatrix(rows.map((row, i) => row.map((entry, j) => this.tex([key, i, j], entry))))}`,
      ];
    });
    const mass = problem.E ? 'E\\,' : '';
    const named = [
      ...(problem.states ? [`x = ${tuple(stateNames(problem).map(nameToTex))}`] : []),
      ...(problem.controls && controlNames(problem).join() !== 'u'
        ? [`u = ${tuple(controlNames(problem).map(nameToTex))}`]
        : []),
    ];
    return [
      equation('x', 'A x + B u', noise ? mass + bmatrix(noise) : '', mass),
      ...inLines(matrices, 2),
      ...joined(named),
      ...box,
      ...this.measured(problem),
    ];
  }

  private fieldNoise({ noise, nodeNoise }: PdeProblem): string[] {
    const shapes =
      noise?.[0].map((shape, k) => `${this.factor(['noise', 0, k], shape)}\\,\\dot W_{${k + 1}}`) ?? [];
    if (nodeNoise === undefined) return shapes;
    return [...shapes, `${this.factor(['nodeNoise'], nodeNoise)}\\,\\dot W_{\\text{node}}`];
  }

  private measured({ outputs = [], startNoise }: OdeProblem | LinearProblem | PdeProblem): string[] {
    const lines = outputs.map(
      ({ value, noise }, k) =>
        `\\text{measured: } ${this.tex(['outputs', k, 'value'], value)} + ${this.factor(['outputs', k, 'noise'], noise)}\\,\\dot V_{${k + 1}}`,
    );
    if (startNoise === undefined) return lines;
    return [...lines, `\\text{noise in the start: } ${this.tex(['startNoise'], startNoise)}`];
  }

  private pde(problem: PdeProblem): string[] {
    const { field, otherFields = [], space, edges, reference, potential } = problem;
    const ends = space.map(({ min, max }, k) => [
      this.tex(['space', k, 'min'], min),
      this.tex(['space', k, 'max'], max),
    ]);
    const conditions = space.flatMap(({ name }, k) =>
      edges[name].flatMap((edge, side) => {
        if (edge.kind === 'periodic')
          return side ? [] : [`${nameToTex(field)} \\text{ periodic in } ${nameToTex(name)}`];
        const path = ['edges', name, side];
        const [value, slope] = [variable(field), variable(`${field}_${name}`)];
        const left =
          edge.kind === 'robin'
            ? apply(
                '+',
                apply('*', this.expr([...path, 'a'], edge.a), value),
                apply('*', this.expr([...path, 'b'], edge.b), slope),
              )
            : edge.kind === 'neumann'
              ? slope
              : value;
        return [
          `${toTex(left)} = ${this.tex([...path, 'value'], edge.value ?? 0)} \\text{ at } ${nameToTex(name)} = ${ends[k][side]}`,
        ];
      }),
    );
    const drift =
      potential === undefined
        ? []
        : [
            `\\nabla \\cdot \\left(${nameToTex(field)}\\, \\nabla \\left(${this.tex(['potential'], potential)}\\right)\\right)`,
          ];
    const domain = ends.map(([min, max]) => `(${min}, ${max})`).join(' \\times ');
    const lines = [
      `${nameToTex(`${field}_t`)} = ${[this.tex(['dynamics'], problem.dynamics), ...drift, ...this.fieldNoise(problem)].join(' + ')}`,
      ...otherFields.flatMap(({ name, dynamics, start = 0 }, k) => [
        `${nameToTex(`${name}_t`)} = ${this.tex(['otherFields', k, 'dynamics'], dynamics)}`,
        `${nameToTex(name)}|_{t=0} = ${this.tex(['otherFields', k, 'start'], start)}, \\text{ with the edge conditions of } ${nameToTex(field)} \\text{ made homogeneous}`,
      ]),
      `${tuple(space.map(({ name }) => nameToTex(name)))} \\in \\Omega = ${domain}`,
      ...(drift.length > 0
        ? ['\\text{no flux through the edges; starts are scaled to mass 1}']
        : inLines(conditions, 2)),
      ...distributedNames(problem).map((name) => `${nameToTex(name)} \\text{ varies over } \\Omega`),
      ...this.measured(problem),
    ];
    const tracked = nameToTex(`${field}_ref`);
    if (reference === undefined)
      return drift.length > 0
        ? [...lines, `${tracked} \\text{ is the steady density without control}`]
        : lines;
    if (typeof reference !== 'object')
      return [...lines, `${tracked} = ${this.tex(['reference'], reference)}`];
    const inputs = reference.control.map(
      (text, j) => `${nameToTex(problem.controls[j].name)} = ${this.tex(['reference', 'control', j], text)}`,
    );
    const from =
      reference.start === undefined
        ? ''
        : ` \\text{ from } ${this.tex(['reference', 'start'], reference.start)}`;
    return [...lines, `${tracked} \\text{ is the solution for } ${inputs.join(', ')}${from}`];
  }

  private bounds(key: string, specs: ControlSpec[] = []): string[] {
    return specs.flatMap((spec, i) => {
      const [min, max] = (['min', 'max'] as const).map((end) => {
        const bound = spec[end];
        return bound === undefined || /^\s*[-+−]?\s*(?:inf(?:inity)?|∞)\s*$/i.test(`${bound}`)
          ? ''
          : this.tex([key, i, end], bound);
      });
      const range = [min, specToTex(spec), max].filter(Boolean).join(' \\le ');
      return min || max ? [range + (spec.periodic ? ' \\text{ (periodic)}' : '')] : [];
    });
  }

  private controlSet(): string[] {
    const { controlSet } = this.problem;
    if (!controlSet) return [];
    const control = tuple(controlNames(this.problem).map(nameToTex));
    const point = (entries: Constant[]): string =>
      tuple(entries.map((entry, j) => this.tex(['controlSet', 'center', j], entry)));
    if (controlSet.kind === 'list') {
      const rows = inLines(controlSet.vectors.map(point), Math.ceil(12 / controlSet.vectors[0].length), ', ');
      return [`${control} \\in \\{${rows.join(', \\\\\n  & \\qquad ')}\\}`];
    }
    const offset = controlSet.center
      ? ` - (${controlSet.center.map((entry, j) => this.tex(['controlSet', 'center', j], entry)).join(', ')})`
      : '';
    return [
      `\\lVert ${control}${offset} \\rVert \\le ${this.tex(['controlSet', 'radius'], controlSet.radius)}`,
    ];
  }

  private forbiddenRegion(): string[] {
    const { problem } = this;
    if (problem.kind === 'pde' || problem.obstacle === undefined || problem.obstacleCost !== undefined)
      return [];
    return [`\\text{never } ${this.tex(['obstacle'], problem.obstacle)}`];
  }

  private stoppingTime(): string[] {
    const { problem } = this;
    const { horizon } = problem;
    const exits = problem.kind !== 'pde' && problem.boundary?.kind === 'value';
    const events = exits ? ['\\text{the state leaves the box}'] : [];
    if (problem.kind !== 'pde' && problem.obstacle !== undefined && problem.obstacleCost !== undefined)
      events.push(this.tex(['obstacle'], problem.obstacle));
    if (horizon.kind === 'target') events.unshift(this.tex(['horizon', 'target'], horizon.target));
    if (horizon.kind === 'finite' && events.length > 0)
      events.unshift(`t = ${this.tex(['horizon', 'time'], horizon.time)}`);
    return events.length > 0 ? [`T \\text{ is the first time that } ${events.join(' \\text{ or } ')}`] : [];
  }

  private terminalConstraints(): string[] {
    const { horizon, terminalConstraint } = this.problem;
    const texts = [
      terminalConstraint ?? [],
      (horizon.kind === 'finite' && horizon.terminalConstraint) || [],
    ].flat();
    return texts.map((text) => `${this.tex(['terminalConstraint'], text)} \\text{ at the final time}`);
  }
}

function parameterLines(problem: Problem): string[] {
  const values = Object.entries(problem.parameters ?? {}).map(([name, spec]) => {
    const value = readField(
      problem,
      ['problem', 'parameters', name],
      typeof spec === 'object' ? spec.value : spec,
    );
    return `${nameToTex(name)} = ${toTex(value)}`;
  });
  return inLines(values, 4);
}

/** Tables are left out. */
function templateLines(problem: TemplateProblem): string[] {
  const { statement = [], inputs = {} } = TEMPLATES.get(problem.template) ?? {};
  const values = Object.entries(inputs).flatMap(([name, { tex }]) => {
    const given = problem.inputs[name];
    if (given === undefined || Array.isArray(given)) return [];
    return [`${tex} = ${toTex(readField(problem, ['problem', 'inputs', name], given))}`];
  });
  return [...statement, ...inLines(values, 2), ...parameterLines(problem)].map((line) => `& ${line}`);
}

function inLines(items: string[], perLine: number, separator = ', \\quad '): string[] {
  return items.flatMap((_, i) => (i % perLine ? [] : [items.slice(i, i + perLine).join(separator)]));
}

/** Parameters stay symbols, with their values below. Throws `InputError` where a formula cannot be read. */
export function problemToLatex({ title, problem }: Scenario): string {
  const heading = title?.trim() ? [`\\noindent\\textbf{${textToTex(title.trim())}}`] : [];
  const body = (
    problem.kind === 'template' ? templateLines(problem) : new ProblemWriter(problem).lines()
  ).map((line) => `  ${line}`);
  return [
    '% Needs \\usepackage{amsmath}.',
    ...heading,
    '\\begin{align*}',
    body.join(' \\\\\n'),
    '\\end{align*}',
    '',
  ].join('\n');
}
