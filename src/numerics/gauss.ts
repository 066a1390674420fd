/** Gauss–Legendre points, falling, and weights on [0, 1]. They are exact up to degree 2·count − 1. */
export function gaussLegendre(count: number): { at: number; weight: number }[] {
  return Array.from({ length: count }, (_, i) => {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 1];
    for (let newton = 0; newton < 8; newton++) {
      let [lower, value] = [1, x];
      for (let k = 2; k <= count; k++)
        [lower, value] = [value, ((2 * k - 1) * x * value - (k - 1) * lower) / k];
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    return { at: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope ** 2) };
  });
}
