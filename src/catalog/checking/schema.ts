/** A paper's tables and claims as data. `docs/comparing.md` explains the fields. Outcomes are never stored. */
import { z } from 'zod';

const record = z.record(z.string(), z.unknown());

/** Changes to the scenario. They apply in the order entry, row, column, correction. */
const variation = z.strictObject({
  method: z.string().optional(),
  /** `null` takes an option out. */
  options: record.optional(),
  parameters: z.record(z.string(), z.union([z.number(), z.string()])).optional(),
  /** Fields of the problem, each replaced whole. */
  problem: record.optional(),
  starts: z.array(z.unknown()).optional(),
  duration: z.number().optional(),
});

const tolerance = z.union([
  z.strictObject({ relative: z.number().positive() }),
  z.strictObject({ absolute: z.number().min(0) }),
  z.strictObject({ bound: z.enum(['at most', 'at least']) }),
]);

const column = variation.extend({
  label: z.string(),
  /** A formula in the run's metrics and results. */
  read: z.string(),
  start: z.number().int().min(0).optional(),
  /** A second run that differs in this, whose results `read` may use as `other_…`. */
  against: variation.optional(),
  tolerance,
});

const correction = variation.extend({ statement: z.string() });

const row = variation.extend({
  label: z.string(),
  against: variation.optional(),
  /** It takes the place of the entry's. */
  correction: correction.optional(),
  /** One per column; `null` where there is none. */
  expected: z.array(z.number().nullable()),
});

const entry = variation
  .extend({
    id: z.string().regex(/^[a-z0-9-]+$/),
    title: z.string(),
    /** The place in the paper, such as "Table 5.6". */
    source: z.string(),
    /** Where the expected figures come from. */
    basis: z.enum(['published', 'analytic', 'recomputed']),
    checkedAgainst: z.string().optional(),
    /** A quick entry takes some seconds at most. */
    size: z.enum(['quick', 'long']),
    /** Why a run of all entries leaves this one out. */
    onlyOnRequest: z.string().optional(),
    /** An example's id, whose first run is taken, or a whole scenario. */
    scenario: z.union([z.string(), record]),
    notes: z.array(z.string()).optional(),
    correction: correction.optional(),
    columns: z.array(column).min(1),
    rows: z.array(row).min(1),
  })
  .refine(({ basis, checkedAgainst }) => (basis === 'published') === (checkedAgainst === undefined), {
    path: ['checkedAgainst'],
    message: 'Say what the result is checked against, if and only if the figures are not published.',
  })
  .refine(({ rows, columns }) => rows.every(({ expected }) => expected.length === columns.length), {
    path: ['rows'],
    message: 'Every row needs one expected figure per column.',
  });

export const paperSchema = z.strictObject({
  title: z.string(),
  citation: z.string(),
  /** What holds for all entries, such as which figures cannot be checked and why. */
  notes: z.array(z.string()),
  entries: z.array(entry).min(1),
});

export type Variation = z.infer<typeof variation>;
export type Tolerance = z.infer<typeof tolerance>;
export type PaperEntry = z.infer<typeof entry>;
export type Paper = z.infer<typeof paperSchema> & { id: string };
