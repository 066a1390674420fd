import { respell, type Routine, type Statement } from './notation';
import { fill, indent, isSingle, lengthOf, numerals, type Printer } from './printer';
import type { Constant } from './program';

// prettier-ignore
const SPELLINGS = {
  real: 'double', INF: 'INFINITY', abs: 'fabs', min: 'fmin', max: 'fmax', whole: '(int)', truth: '(double)', finite: 'isfinite',
};

const code = (expression: string): string => respell(expression, SPELLINGS);
const block = (head: string, body: Statement[]): string[] => [
  `${head} {`,
  ...indent(body.flatMap(statement)),
  '}',
];

function statement(s: Statement): string[] {
  switch (s.kind) {
    case 'comment':
      return [`// ${s.text}`];
    case 'array':
      return [`${code(s.type)} ${s.name}[${s.length}] = {0};`];
    case 'assign':
      return [`${code(`${s.type ?? ''} ${s.target}`).trim()} ${s.operator}= ${code(s.value)};`];
    case 'call':
      return [`${code(s.value)};`];
    case 'return':
      return [s.value ? `return ${code(s.value)};` : 'return;'];
    case 'break':
      return ['break;'];
    case 'for':
      return block(`for (int ${s.name} = 0; ${s.name} < ${code(s.count)}; ${s.name}++)`, s.body);
    case 'else':
      return block('else', s.body);
    default:
      return block(`${s.kind} (${code(s.condition)})`, s.body);
  }
}

function signature({ name, type, parameters }: Routine): string {
  const list = parameters.map(
    (p) => `${p.isArray && !p.isOut ? 'const ' : ''}${code(p.type)} ${p.name}${p.isArray ? '[]' : ''}`,
  );
  return `static ${code(type)} ${name}(${list.join(', ')})`;
}

const routine = (item: Routine): string =>
  [...item.about.map((line) => `// ${line}`), ...block(signature(item), item.body)]
    .join('\n')
    .replace(/\}\n *else/g, '} else');

const declaration = (item: Constant): string =>
  `static const ${isSingle(item) ? 'float' : code(item.type)} ${item.name}${typeof item.value === 'number' ? '' : `[${lengthOf(item)}]`}`;

function definition(item: Constant): string {
  const entries = fill(numerals(item), ', ').join('\n    ').replaceAll('INF', 'INFINITY');
  if (typeof item.value !== 'number') return `${declaration(item)} = {${entries}};`;
  return item.type === 'int' ? `enum { ${item.name} = ${entries} };` : `${declaration(item)} = ${entries};`;
}

const CONTROLLER = `void controller(const double x[STATES], double t, double u[CONTROLS]) {
    find_control(x, t, u);
}`;

export const c: Printer = {
  extension: 'c',
  usage:
    'void controller(const double x[], double t, double u[]), which writes u. It is C99, keeps no state and allocates nothing. Link with -lm, and do not use -ffast-math.',
  entry: (vector, index) => `${vector}[${index}]`,
  print({ header, routines, constants, tables }) {
    const sections = [
      header.map((line) => `// ${line}`.trimEnd()).join('\n'),
      '#include <math.h>',
      [
        ...constants.map((item) => `${definition(item)} // ${item.about}`),
        ...tables.map((item) => `${declaration(item)}; // ${item.about}; filled at the end of the file`),
      ].join('\n'),
      routines.map((item) => `${signature(item)};`).join('\n'),
      CONTROLLER,
      ...routines.map(routine),
      ...tables.map(definition),
    ];
    return `${sections.join('\n\n')}\n`;
  },
};
