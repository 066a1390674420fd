/** Functions that every exported program may call. `admit` follows `model/controls.ts`. */
import type { ControlSpace } from '../../model/model';
import type { Axis } from '../../numerics/axis';
import { int, type Part, real, stacked, when } from './program';

/** 0 where the axis does not wrap. */
export const periodOf = ({ min, max, periodic }: Axis): number => (periodic ? max - min : 0);

const BASICS = `
real clamp(real a, real low, real high)
  if a < low: return low
  if a > high: return high
  return a

real sign_of(real a)
  return truth(a > 0) - truth(a < 0)

real modulo(real a, real b)
  return a - b * floor(a / b)

# A difference of angles, the short way round. A period of 0 means no angle.
real short_way(real difference, real period)
  if period == 0: return difference
  return difference - period * floor(difference / period + 0.5)

# Wraps an angle into its interval, and clips anything else to it.
real confine(real a, real low, real high, real period)
  if period == 0 || (a >= low && a <= high): return clamp(a, low, high)
  return a - period * floor((a - low) / period)
`;

const IN_BOX = `
# Replaces u by the nearest admissible control.
void admit(out real u[])
  for j < CONTROLS: u[j] = confine(u[j], U_MIN[j], U_MAX[j], U_PERIOD[j])
`;

const IN_LIST = `
# Replaces u by the nearest control of the list.
void admit(out real u[])
  int nearest = 0
  real least = INF
  for i < CHOICE_COUNT
    real distance = 0
    for j < CONTROLS: distance += pow(short_way(CHOICES[i * CONTROLS + j] - u[j], U_PERIOD[j]), 2)
    if distance < least
      least = distance
      nearest = i
  for j < CONTROLS: u[j] = CHOICES[nearest * CONTROLS + j]
`;

const IN_BALL = `
# Replaces u by the nearest control within the ball and the bounds.
void admit(out real u[])
  real squared = 0
  for j < CONTROLS
    if U_PERIOD[j] > 0: u[j] = confine(u[j], U_MIN[j], U_MAX[j], U_PERIOD[j])
    squared += pow(u[j] - CENTRE[j], 2)
  real share = 1
  if distance_at(u, 1) > RADIUS
    share = min(1, RADIUS / sqrt(squared))
    # Where the bounds cut in, plain scaling misses the sphere: bisect.
    if abs(distance_at(u, share) - RADIUS) > 1e-14 * RADIUS
      real outside = 1
      share = 0
      for halving < 52
        real middle = (outside + share) / 2
        if distance_at(u, middle) <= RADIUS: share = middle
        else
          outside = middle
  for j < CONTROLS: u[j] = towards(u, share, j)

# Entry j of the point that lies a share of the way from the centre to u, within the bounds.
real towards(real u[], real share, int j)
  if share == 1: return clamp(u[j], U_MIN[j], U_MAX[j])
  return clamp(CENTRE[j] + share * (u[j] - CENTRE[j]), U_MIN[j], U_MAX[j])

real distance_at(real u[], real share)
  real squared = 0
  for j < CONTROLS: squared += pow(towards(u, share, j) - CENTRE[j], 2)
  return sqrt(squared)
`;

export function library({ axes, set }: ControlSpace): Part[] {
  return [
    real(
      'U_MIN',
      axes.map(({ min }) => min),
      'lower bounds of the controls',
    ),
    real(
      'U_MAX',
      axes.map(({ max }) => max),
      'upper bounds of the controls',
    ),
    real('U_PERIOD', axes.map(periodOf), 'the period of a control that is an angle, else 0'),
    ...(set?.kind === 'list'
      ? [
          int('CHOICE_COUNT', set.vectors.length, 'admissible controls'),
          stacked('CHOICES', set.vectors, 'those controls, one after the other'),
          IN_LIST,
        ]
      : []),
    ...(set?.kind === 'ball'
      ? [
          real('RADIUS', set.radius, 'of the ball of controls'),
          real('CENTRE', set.center, 'of that ball'),
          IN_BALL,
        ]
      : []),
    when(!set, IN_BOX),
    BASICS,
  ];
}
