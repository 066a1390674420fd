/** The value below which `share` of some ascending numbers lie; NaN if there are none. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  if (sorted.length === 0) return NaN;
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  if (!Number.isFinite(low)) return low;
  return low === high ? low : low + (place % 1) * (high - low);
}

/** Of the absolute values of those samples that are finite. */
export interface Sizes {
  count: number;
  median: number;
  mean: number;
  percentile95: number;
  max: number;
}

export function sizesOf(values: Float64Array): Sizes {
  const sorted = values.filter(Number.isFinite).map(Math.abs).sort();
  const [median, percentile95, max] = [0.5, 0.95, 1].map((share) => quantile(sorted, share));
  const mean = sorted.reduce((sum, size) => sum + size, 0) / sorted.length;
  return { count: sorted.length, median, mean, percentile95, max };
}
