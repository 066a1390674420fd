/** A problem of a fixed form that is no ODE or PDE in time: its equations are given, and its data are typed. */
import type { Expr } from '../formula/tree';

export interface Range {
  min?: number;
  max?: number;
  /** `min` itself is left out. */
  above?: boolean;
  whole?: boolean;
}

export type Input = {
  /** In lower case, as it would stand in a sentence. */
  label: string;
  tex: string;
  /** TeX for what holds if it is left out. Without this it is required. */
  absent?: string;
} & (
  | ({ kind: 'number' } & Range)
  | { kind: 'formula'; variables: string[] }
  | { kind: 'table'; columns: ({ label: string } & Range)[]; mostRows: number }
);

/** A number, a formula in the input's variables, or rows of numbers. */
export type InputValue = number | Expr | number[][];

export interface Template {
  /** Completes "This problem is …". */
  title: string;
  /** Lines of TeX. */
  statement: string[];
  inputs: Record<string, Input>;
  /** Faults between inputs that are each in range: the input to blame, and why. */
  faults?(values: Record<string, InputValue | undefined>): [input: string, message: string][];
}

export const POSITIVE = { kind: 'number', min: 0, above: true } as const;
export const NOT_NEGATIVE = { kind: 'number', min: 0 } as const;
export const counted = (min: number, max: number): { kind: 'number' } & Range => ({
  kind: 'number',
  min,
  max,
  whole: true,
});

export const formulaIn =
  (...variables: string[]) =>
  (label: string, tex: string, absent?: string): Input => ({
    kind: 'formula',
    variables,
    label,
    tex,
    absent,
  });
