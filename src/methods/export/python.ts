import { respell, type Routine, type Statement } from './notation';
import { fill, indent, isSingle, numerals, type Printer } from './printer';
import type { Constant } from './program';

// prettier-ignore
const SPELLINGS = {
  '&&': 'and', '||': 'or', '!': 'not ', INF: 'inf', NAN: 'nan', whole: 'int', truth: 'float', finite: 'isfinite',
};
// prettier-ignore
const FROM_MATH = [
  'acos', 'asin', 'atan', 'atan2', 'cos', 'cosh', 'exp', 'inf', 'isfinite', 'isnan', 'log', 'nan', 'pow', 'sin', 'sinh', 'sqrt', 'tan', 'tanh',
];

const code = (expression: string): string => respell(expression, SPELLINGS);
const block = (body: Statement[]): string[] => indent(body.flatMap(statement));

function statement(s: Statement): string[] {
  switch (s.kind) {
    case 'comment':
      return [`# ${s.text}`];
    case 'array':
      return [`${s.name} = [${s.type === 'int' ? '0' : '0.0'}] * ${s.length}`];
    case 'assign': {
      const line = `${code(s.target)} ${s.operator}= ${code(s.value)}`;
      if (!s.guarded) return [line];
      return [
        'try:',
        ...indent([line]),
        'except (ArithmeticError, ValueError):',
        ...indent([`${code(s.target)} = nan`]),
      ];
    }
    case 'call':
      return [code(s.value)];
    case 'return':
      return [s.value ? `return ${code(s.value)}` : 'return'];
    case 'break':
      return ['break'];
    case 'for':
      return [`for ${s.name} in range(${code(s.count)}):`, ...block(s.body)];
    case 'else':
      return ['else:', ...block(s.body)];
    default:
      return [`${s.kind === 'else if' ? 'elif' : s.kind} ${code(s.condition)}:`, ...block(s.body)];
  }
}

function routine({ name, parameters, about, body }: Routine): string {
  const head = `def ${name}(${parameters.map((parameter) => parameter.name).join(', ')}):`;
  return [
    head,
    ...indent(about.length > 0 ? `"""${about.join('\n')}"""`.split('\n') : []),
    ...block(body),
  ].join('\n');
}

function constant(item: Constant): string {
  const entries = numerals(item).map(code);
  const value = typeof item.value === 'number' ? entries[0] : `[${fill(entries, ', ').join('\n    ')}]`;
  return `${item.name} = ${value}  # ${item.about}`;
}

/** Python compiles a long list slowly, but splits a long text quickly. */
function table(item: Constant): string {
  const [letter, reader] = item.type === 'int' ? ['l', 'int'] : [isSingle(item) ? 'f' : 'd', 'float'];
  const entries = fill(numerals(item), ' ').join('\n');
  return `# ${item.about}\n${item.name} = array("${letter}", map(${reader}, """\n${entries}\n""".split()))`;
}

const CONTROLLER = `def controller(x, t=0.0):
    """The controls, as a list, for the state x at time t."""
    x = [float(entry) for entry in x]
    if len(x) != STATES:
        raise ValueError("x must have %d entries, not %d" % (STATES, len(x)))
    u = [0.0] * CONTROLS
    find_control(x, float(t), u)
    return [float(entry) for entry in u]`;

const FLOOR = `def floor(a):
    """Unlike math.floor, this lets NaN through."""
    return a // 1.0`;

export const python: Printer = {
  extension: 'py',
  usage: 'u = controller(x, t), with sequences x and u. It needs only the standard library.',
  entry: (vector, index) => `${vector}[${index}]`,
  print({ header, routines, constants, tables }) {
    const body = [constants.map(constant).join('\n'), CONTROLLER, ...routines.map(routine)];
    const words = new Set(body.join('\n').match(/\w+/g));
    const used = FROM_MATH.filter((name) => words.has(name));
    const imports = [
      ...(tables.length > 0 ? ['from array import array'] : []),
      ...(used.length > 0 ? [`from math import ${used.join(', ')}`] : []),
    ];
    const top = [...header.map((line) => `# ${line}`.trimEnd()), '', ...imports].join('\n');
    return `${[top, ...body, ...(words.has('floor') ? [FLOOR] : []), ...tables.map(table)].join('\n\n\n')}\n`;
  },
};
