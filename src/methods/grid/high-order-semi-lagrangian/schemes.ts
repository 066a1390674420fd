/** The time discretisations. The compositions are those of Yoshida, Suzuki, and Kahan and Li. */

const palindrome = (half: number[]): number[] => [...half, ...half.slice(0, -1).toReversed()];

/** `sides` equal steps on each side of one long step back. */
function jump(sides: number): number[] {
  const root = Math.cbrt(2 * sides);
  return palindrome([...Array<number>(sides).fill(1), -root]).map((share) => share / (2 * sides - root));
}

export interface TimeScheme {
  title: string;
  order: number;
  /** The signed lengths of the Bellman updates, as shares of the step. */
  shares: number[];
  /**
   * An explicit Runge-Kutta formula, with a control of its own in each stage. Stage i goes `nodes[i]` of the step
   * along the slope of the stage before. Without it an update uses the implicit midpoint rule.
   */
  tableau?: { nodes: number[]; weights: number[] };
}

export const SCHEME_NAMES = [
  'midpoint',
  'disrk3',
  'disrk5',
  'disrk7',
  'disrk9',
  'disrk17',
  'euler',
  'heun',
  'rk4',
] as const;
export type SchemeName = (typeof SCHEME_NAMES)[number];

export const SCHEMES: Record<SchemeName, TimeScheme> = {
  midpoint: { title: 'midpoint', order: 2, shares: [1] },
  disrk3: { title: 'DISRK3', order: 4, shares: jump(1) },
  disrk5: { title: 'DISRK5', order: 4, shares: jump(2) },
  disrk7: {
    title: 'DISRK7',
    order: 6,
    shares: palindrome([0.7845136104775573, 0.23557321335935813, -1.177679984178871, 1.3151863206839112]),
  },
  disrk9: {
    title: 'DISRK9',
    order: 6,
    shares: palindrome([
      0.3921614440073141, 0.33259913678935943, -0.7062461725576393, 0.0822135962935508, 0.79854399093483,
    ]),
  },
  disrk17: {
    title: 'DISRK17',
    order: 8,
    shares: palindrome([
      0.13020248308889007, 0.5611629817751084, -0.3894749626448473, 0.1588419065551556, -0.39590389413323757,
      0.1845396409783157, 0.25837438768632204, 0.2950117236093103, -0.6055085338300346,
    ]),
  },
  euler: { title: 'Euler', order: 1, shares: [1], tableau: { nodes: [0], weights: [1] } },
  heun: { title: 'Heun', order: 2, shares: [1], tableau: { nodes: [0, 1], weights: [1 / 2, 1 / 2] } },
  rk4: {
    title: 'RK4',
    order: 4,
    shares: [1],
    tableau: { nodes: [0, 1 / 2, 1 / 2, 1], weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6] },
  },
};

/** The controls that one update chooses together. */
export const controlsPerUpdate = (name: SchemeName): number => SCHEMES[name].tableau?.nodes.length ?? 1;
