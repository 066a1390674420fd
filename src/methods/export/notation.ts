/** Reads the notation in which exported algorithms are written. Blocks are marked by indentation. */

export interface Parameter {
  name: string;
  type: string;
  isArray: boolean;
  /** The function writes into this array. */
  isOut: boolean;
}

export type Statement =
  | { kind: 'comment'; text: string }
  | { kind: 'array'; type: string; name: string; length: string }
  /** With a `type` it declares its target. A `guarded` value is NaN where it is undefined. */
  | { kind: 'assign'; type?: string; target: string; operator: string; value: string; guarded: boolean }
  | { kind: 'call'; value: string }
  | { kind: 'return'; value?: string }
  | { kind: 'break' }
  | { kind: 'for'; name: string; count: string; body: Statement[] }
  | { kind: 'if' | 'else if' | 'while'; condition: string; body: Statement[] }
  | { kind: 'else'; body: Statement[] };

export interface Routine {
  name: string;
  type: string;
  parameters: Parameter[];
  about: string[];
  body: Statement[];
  /** Every word in the body, from which the functions and constants in use are found. */
  words: Set<string>;
}

function statementOf(text: string): Statement {
  if (text.startsWith('# ')) return { kind: 'comment', text: text.slice(2) };
  if (text === 'break') return { kind: 'break' };
  if (text === 'else') return { kind: 'else', body: [] };
  let match = /^(if|else if|while) ([^:]+)(?:: (.+))?$/.exec(text);
  if (match)
    return { kind: match[1] as 'if', condition: match[2], body: match[3] ? [statementOf(match[3])] : [] };
  if ((match = /^for (\w+) < ([^:]+)(?:: (.+))?$/.exec(text))) {
    return { kind: 'for', name: match[1], count: match[2], body: match[3] ? [statementOf(match[3])] : [] };
  }
  if ((match = /^return(?: (.+))?$/.exec(text))) return { kind: 'return', value: match[1] };
  if ((match = /^(?:(int|real) )?(\w+(?:\[[^=]+\])?) ([-+*?]?)= (.+)$/.exec(text))) {
    const [, type, target, mark, value] = match;
    return { kind: 'assign', type, target, operator: mark.replace('?', ''), value, guarded: mark === '?' };
  }
  if ((match = /^(int|real) (\w+)\[(.+)\]$/.exec(text))) {
    return { kind: 'array', type: match[1], name: match[2], length: match[3] };
  }
  if (/^\w+\(.*\)$/.test(text)) return { kind: 'call', value: text };
  throw new Error(`Not a statement: ${text}`);
}

function parameterOf(text: string): Parameter {
  const [, out, type, name, brackets] = /^(out )?(int|real) (\w+)(\[\])?$/.exec(text)!;
  return { name, type, isArray: Boolean(brackets), isOut: Boolean(out) };
}

export function readRoutines(source: string): Routine[] {
  const routines: Routine[] = [];
  let about: string[] = [];
  const open: Statement[][] = [];
  for (const line of source.split('\n').filter((text) => text.trim())) {
    const text = line.trim();
    const depth = line.search(/\S/) / 2;
    if (depth > 0) {
      const statement = statementOf(text);
      open[depth - 1].push(statement);
      if ('body' in statement) open[depth] = statement.body;
      if (statement.kind === 'comment') continue;
      for (const [word] of text.matchAll(/\w+/g)) routines[routines.length - 1].words.add(word);
    } else if (text.startsWith('# ')) about.push(text.slice(2));
    else {
      const [, type, name, list] = /^(int|real|void) (\w+)\((.*)\)$/.exec(text)!;
      open[0] = [];
      routines.push({
        name,
        type,
        parameters: list.split(', ').map(parameterOf),
        about,
        body: open[0],
        words: new Set(),
      });
      about = [];
    }
  }
  return routines;
}

/** Replaces the names and logical signs of an expression that a language spells its own way. */
export function respell(expression: string, spellings: Record<string, string>): string {
  return expression.replace(/\b[A-Za-z]\w*|&&|\|\||!=?/g, (word) =>
    Object.hasOwn(spellings, word) ? spellings[word] : word,
  );
}
