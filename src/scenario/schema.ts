/** The shape of a scenario. What its formulas and numbers mean is checked by `resolveScenario`. */
import { z } from 'zod';
import { BASES, PDE_SCHEMES, type Scenario } from './document';
import { InputError } from './input-error';
import { parseOrThrow, quote } from './issues';
import { LIMITS } from './limits';
import { describeReading, readMatrix } from './matrix';

const VERSION = 1;

const isObject = (raw: unknown): raw is Record<string, unknown> =>
  typeof raw === 'object' && raw !== null && !Array.isArray(raw);

/** Goes through a Map, because `z.record` drops a key called `__proto__`. */
function dictionary<T>(value: z.ZodType<T>): z.ZodType<Record<string, T>> {
  return z
    .preprocess((raw) => (isObject(raw) ? new Map(Object.entries(raw)) : raw), z.map(z.string(), value))
    .transform((entries) => Object.fromEntries(entries));
}

const formula = z.union([z.number(), z.string().max(LIMITS.formulaLength)]);
const vector = z.array(formula).max(LIMITS.states);
const matrix = z.array(vector).max(LIMITS.states);
const name = z.string().max(LIMITS.nameLength);
const periodic = z.boolean().optional();
const discount = formula.optional();
const terminalCost = formula.optional();
const comparison = z.string().max(LIMITS.formulaLength);
const terminalConstraint = z.union([comparison, z.array(comparison).max(LIMITS.states)]).optional();

const state = z.strictObject({ name, min: formula, max: formula, periodic });
const states = z.array(state).min(1).max(LIMITS.states);
const control = z.strictObject({ name, min: formula.optional(), max: formula.optional(), periodic });
const controls = z.array(control).max(LIMITS.states);
const family = { count: formula.optional() };
const inputFamilies = z.array(control.extend(family)).max(LIMITS.states);

const edge = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['dirichlet', 'neumann']), value: formula.optional() }),
  z.strictObject({ kind: z.literal('robin'), a: formula, b: formula, value: formula.optional() }),
  z.strictObject({ kind: z.literal('periodic'), value: formula.optional() }),
]);

const common = {
  parameters: dictionary(
    z.union([formula, z.strictObject({ value: formula, min: formula.optional(), max: formula.optional() })]),
  )
    .refine(
      (all) => Object.keys(all).length <= LIMITS.parameters,
      `There may be at most ${LIMITS.parameters} parameters.`,
    )
    .optional(),
  horizon: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('infinite'), discount }),
    z.strictObject({ kind: z.literal('finite'), time: formula, terminalCost, terminalConstraint, discount }),
    z.strictObject({
      kind: z.literal('target'),
      target: z.string().max(LIMITS.formulaLength),
      terminalCost,
      discount,
    }),
  ]),
  terminalConstraint,
  controlSet: z
    .discriminatedUnion('kind', [
      z.strictObject({ kind: z.literal('list'), vectors: z.array(vector).min(1) }),
      z.strictObject({ kind: z.literal('ball'), radius: formula, center: vector.optional() }),
    ])
    .optional(),
  sense: z.enum(['minimize', 'maximize']).optional(),
  exactValue: formula.optional(),
  noise: matrix.optional(),
  startNoise: formula.optional(),
  outputs: z
    .array(z.strictObject({ value: formula, noise: formula, distributed: z.boolean().optional() }))
    .min(1)
    .max(LIMITS.states)
    .optional(),
};

const finiteDimensional = {
  ...common,
  time: z.enum(['continuous', 'discrete']).optional(),
  equilibrium: z.strictObject({ state: vector, control: vector.optional() }).optional(),
  obstacle: comparison.optional(),
  obstacleCost: formula.optional(),
  boundary: z
    .discriminatedUnion('kind', [
      z.strictObject({ kind: z.literal('value'), value: formula }),
      z.strictObject({ kind: z.literal('constraint') }),
    ])
    .optional(),
};

const problem = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('ode'),
    states: z.array(state.extend(family)).min(1).max(LIMITS.states),
    controls: inputFamilies,
    disturbances: inputFamilies.optional(),
    dynamics: vector,
    history: dictionary(formula).optional(),
    runningCost: formula,
    ...finiteDimensional,
  }),
  z.strictObject({
    kind: z.literal('linear'),
    A: matrix.min(1),
    B: matrix,
    Q: matrix,
    R: matrix,
    N: matrix.optional(),
    E: matrix.optional(),
    states: states.optional(),
    controls: controls.optional(),
    ...finiteDimensional,
  }),
  z.strictObject({
    kind: z.literal('pde'),
    scheme: z.enum(PDE_SCHEMES).optional(),
    field: name,
    otherFields: z
      .array(z.strictObject({ name, dynamics: formula, start: formula.optional() }))
      .max(LIMITS.fields - 1)
      .optional(),
    space: z
      .array(z.strictObject({ name, min: formula, max: formula, nodes: formula }))
      .min(1)
      .max(2),
    edges: dictionary(
      z
        .array(edge)
        .length(2)
        .pipe(z.tuple([edge, edge])),
    ),
    controls: z.array(control.extend({ distributed: z.boolean().optional() })).max(LIMITS.states),
    disturbances: controls.optional(),
    dynamics: formula,
    runningCost: formula,
    potential: formula.optional(),
    nodeNoise: formula.optional(),
    reference: z.union([formula, z.strictObject({ control: vector, start: formula.optional() })]).optional(),
    equilibrium: z.strictObject({ state: formula, control: vector.optional() }).optional(),
    ...common,
  }),
  z.strictObject({
    kind: z.literal('template'),
    template: name,
    inputs: dictionary(z.union([formula, matrix])),
    parameters: common.parameters,
  }),
]);

const zero = z.enum(['up', 'down']).optional();
const stage = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('pendulum'), angle: formula, zero }),
  z.strictObject({ kind: z.literal('cart-pole'), position: formula, angle: formula, zero }),
  z.strictObject({ kind: z.enum(['spring', 'mass']), position: formula }),
  z.strictObject({ kind: z.literal('car'), x: formula, y: formula, heading: formula.optional() }),
  z.strictObject({ kind: z.literal('hill'), position: formula, height: formula }),
  z.strictObject({ kind: z.literal('flock'), x: formula, y: formula }),
  z.strictObject({ kind: z.literal('particles') }),
]);

const reduction = z.strictObject({
  basis: z.enum(BASES).optional(),
  modes: z.int().min(1).max(LIMITS.modes).optional(),
  margin: z.number().min(0).max(4).optional(),
});

export const scenarioSchema: z.ZodType<Scenario> = z.strictObject({
  version: z.literal(VERSION),
  title: z.string().optional(),
  description: z.string().optional(),
  problem,
  runs: z
    .array(
      z.strictObject({
        method: z.string(),
        options: dictionary(z.unknown()).optional(),
        reduction: reduction.optional(),
      }),
    )
    .min(1)
    .max(LIMITS.runs),
  starts: z
    .array(z.union([vector, formula]))
    .max(LIMITS.starts)
    .optional(),
  duration: formula.optional(),
  seed: z.int().optional(),
  stage: stage.optional(),
});

export function checkScenario(raw: unknown): Scenario {
  if (!isObject(raw)) {
    throw InputError.at(
      [],
      `A scenario is an object with "version", "problem" and "runs", not ${quote(raw)}.`,
    );
  }
  if (typeof raw.version === 'number' && raw.version > VERSION) {
    throw InputError.at(
      ['version'],
      `This scenario comes from a newer version of Bellman Lab (format ${raw.version}; this one reads format ${VERSION}). Reload the page, or update the program.`,
    );
  }
  const readings = new Map<string, string>();
  // An editor finds the JSON Schema through this field. It is no part of the scenario.
  const { $schema: _, ...fields } = raw;
  const checked = parseOrThrow(scenarioSchema, withMatricesRead(fields, readings), []);
  for (const [key, words] of readings) READINGS.set(Reflect.get(checked.problem, key), words);
  return checked;
}

/** Kept beside the scenario, not in it, so that a note lasts just as long as its matrix is unchanged. */
const READINGS = new WeakMap<object, string>();

/** For a matrix that a file or a link gave as text. */
export const howItWasRead = (rows: object): string | undefined => READINGS.get(rows);

export const MATRIX_FIELDS = ['A', 'B', 'Q', 'R', 'N', 'E'];

/** A linear problem may give a matrix as text, in any notation that `readMatrix` knows. */
function withMatricesRead(
  raw: Record<string, unknown>,
  readings: Map<string, string>,
): Record<string, unknown> {
  if (!isObject(raw.problem) || raw.problem.kind !== 'linear') return raw;
  const read = { ...raw.problem };
  for (const key of MATRIX_FIELDS) {
    const text = read[key];
    if (typeof text !== 'string') continue;
    const reading = readMatrix(text, ['problem', key]);
    read[key] = reading.rows;
    readings.set(key, describeReading(reading));
  }
  return { ...raw, problem: read };
}
