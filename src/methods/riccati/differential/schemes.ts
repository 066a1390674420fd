export const SCHEMES = ['bdf123', 'ros12', 'bdf1', 'bdf2', 'bdf3', 'ros1', 'ros2'] as const;
export type Scheme = (typeof SCHEMES)[number];

export const isAdaptive = (scheme: Scheme): boolean => scheme === 'bdf123' || scheme === 'ros12';
export const orderOf = (scheme: Scheme): number => Number(scheme.at(-1));

/** With this γ the two-stage Rosenbrock scheme is L-stable. */
export const L_STABLE = 1 + Math.SQRT1_2;

/** The equal steps, none longer than `step`, that fill a length. */
export const stepsIn = (length: number, step: number): number => Math.max(1, Math.ceil(length / step - 1e-6));
