/** z·tanh z − ln cosh z, without overflow: the penalty under which u = umax·tanh(v/umax) is optimal, at z = |v|/umax. */
export const saturationCost = (z: number): number =>
  z * Math.tanh(z) - (z + Math.log1p(Math.exp(-2 * z)) - Math.LN2);
