/** MATLAB passes arrays by value, so a function returns those it writes. The constants travel in a struct. */
import { splitOutside } from '../../scenario/matrix-parts';
import { respell, type Routine, type Statement } from './notation';
import { fill, indent, isSingle, numerals, type Printer, type Unit } from './printer';
import type { Constant } from './program';

// prettier-ignore
const SPELLINGS = {
  '!': '~', '!=': '~=', INF: 'Inf', NAN: 'NaN', pow: 'power', whole: 'floor', truth: 'double', finite: 'isfinite',
};

class RoutineWriter {
  private readonly routines: Map<string, Routine>;
  private readonly spellings: Record<string, string>;

  constructor({ routines, constants, tables }: Unit) {
    this.routines = new Map(routines.map((routine) => [routine.name, routine]));
    const fields = [...constants, ...tables].map(({ name }) => [name, `data.${name}`]);
    this.spellings = { ...SPELLINGS, ...Object.fromEntries(fields) };
  }

  write({ name, type, parameters, about, body }: Routine): string {
    const written = parameters.filter(({ isOut }) => isOut).map((parameter) => parameter.name);
    const outputs = assigned([...(type === 'void' ? [] : ['result']), ...written]);
    const lines = this.block(body);
    if (lines.at(-1) === '    return') lines.pop();
    const head = `function ${outputs} = ${name}(data, ${parameters.map((parameter) => parameter.name).join(', ')})`;
    return [head, ...indent(about.map((line) => `% ${line}`)), ...lines, 'end'].join('\n');
  }

  private code(expression: string): string {
    return respell(expression, this.spellings)
      .replace(/(\w+)\(/g, (call, name: string) => (this.routines.has(name) ? `${call}data, ` : call))
      .replace(/\[(\d+)\]/g, (_, index: string) => `(${Number(index) + 1})`)
      .replaceAll(' - 1]', ')')
      .replaceAll('[', '(')
      .replaceAll(']', ' + 1)');
  }

  /** The left side of a call: its result, and the arrays that it writes. */
  private targets(call: string, result?: string): string {
    const [, name = '', list = ''] = /^(\w+)\((.*)\)$/.exec(call) ?? [];
    const routine = this.routines.get(name);
    const written = splitOutside(list, ',').filter((_, k) => routine?.parameters[k]?.isOut);
    const first = result ? [result] : routine?.type === 'void' ? [] : ['~'];
    return assigned([...first, ...written.map((argument) => argument.trim())]);
  }

  private block(body: Statement[]): string[] {
    return indent(
      body.flatMap((s, k) => {
        const isContinued = body[k + 1]?.kind.startsWith('else');
        return 'body' in s
          ? [...this.statement(s), ...this.block(s.body), ...(isContinued ? [] : ['end'])]
          : this.statement(s);
      }),
    );
  }

  private statement(s: Statement): string[] {
    switch (s.kind) {
      case 'comment':
        return [`% ${s.text}`];
      case 'array':
        return [`${s.name} = zeros(${this.code(s.length)}, 1);`];
      case 'assign': {
        const [target, value] = [this.code(s.target), this.code(s.value)];
        if (s.guarded) return [`${target} = real_or_nan(${value});`];
        if (!s.operator) return [`${this.targets(s.value, target)} = ${value};`];
        const needsBrackets = splitOutside(s.value, s.operator === '*' ? '+-*/' : '+-').length > 1;
        return [`${target} = ${target} ${s.operator} ${needsBrackets ? `(${value})` : value};`];
      }
      case 'call':
        return [`${this.targets(s.value)} = ${this.code(s.value)};`];
      case 'return':
        return [
          ...(s.value ? [`${this.targets(s.value, 'result')} = ${this.code(s.value)};`] : []),
          'return',
        ];
      case 'for':
        return [`for ${s.name} = 0:${this.code(s.count)} - 1`.replace(/ - 1 - 1$/, ' - 2')];
      case 'break':
      case 'else':
        return [s.kind];
      default:
        return [`${s.kind.replace(' ', '')} ${this.code(s.condition)}`];
    }
  }
}

const assigned = (names: string[]): string => (names.length === 1 ? names[0] : `[${names.join(', ')}]`);
const entriesOf = (item: Constant, separator: string): string[] =>
  fill(numerals(item), separator).map((line) => line.replaceAll('INF', 'Inf').replaceAll('NAN', 'NaN'));

function constant(item: Constant): string {
  const entries = entriesOf(item, ', ').join(' ...\n        ');
  return `data.${item.name} = ${typeof item.value === 'number' ? entries : `[${entries}]`}; % ${item.about}`;
}

/** A long list of numerals is more than MATLAB's parser takes. */
function table(item: Constant): string {
  const read = `sscanf([ ...\n${entriesOf(item, ' ')
    .map((line) => `'${line} ' ...\n`)
    .join('')}    ], '%f')`;
  return `% ${item.about}\n    data.${item.name} = ${isSingle(item) ? `double(single(${read}))` : read};`;
}

const CONTROLLER = `    persistent data
    if isempty(data)
        data = constants();
    end
    if nargin < 2
        t = 0;
    end
    if numel(x) ~= data.STATES
        error('x must have %d entries, not %d', data.STATES, numel(x));
    end
    u = find_control(data, double(x(:)), t, zeros(data.CONTROLS, 1));
end`;

const REAL_OR_NAN = `function a = real_or_nan(a)
    % A formula is undefined where it would be complex.
    if ~isreal(a)
        a = NaN;
    end
end`;

export const matlab: Printer = {
  extension: 'm',
  usage:
    'u = controller(x, t), with a column u. Save this file as controller.m. It needs no toolbox, and runs in Octave too.',
  entry: (vector, index) => `${vector}(${index + 1})`,
  print(unit) {
    const writer = new RoutineWriter(unit);
    const routines = unit.routines.map((routine) => writer.write(routine));
    const data = indent([...unit.constants.map(constant), ...unit.tables.map(table)]);
    const sections = [
      ['function u = controller(x, t)', ...unit.header.map((line) => `% ${line}`.trimEnd()), CONTROLLER].join(
        '\n',
      ),
      ...routines,
      ...(routines.some((text) => text.includes('real_or_nan')) ? [REAL_OR_NAN] : []),
      ['function data = constants()', ...data, 'end'].join('\n'),
    ];
    return `${sections.join('\n\n')}\n`;
  },
};
