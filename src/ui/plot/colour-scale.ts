import { interpolateViridis, schemePRGn, schemeRdBu } from 'd3-scale-chromatic';
import { extent, padded } from './range';

/** Evenly spaced colours, each `#rrggbb`. All ramps here stay readable with any colour blindness. */
export type Ramp = readonly string[];

const VIRIDIS: Ramp = Array.from({ length: 33 }, (_, k) => interpolateViridis(k / 32));

/** A signed quantity fades into the page at zero. */
const DIVERGING = {
  control: {
    light: schemePRGn[11].slice(2, -2),
    dark: ['#a678c0', '#7a5493', '#4d3a60', '#242a33', '#2a4f3d', '#3d7d50', '#62b06c'],
  },
  field: {
    light: schemeRdBu[11].slice(1, -1).toReversed(),
    dark: ['#a5d3f5', '#4f97cf', '#2c5479', '#242a33', '#7a3d31', '#cf6a4a', '#fbb995'],
  },
};

export interface ColourScale {
  min: number;
  max: number;
  ramp: Ramp;
  /** Outliers lie beyond this end, and share its colour. */
  clippedBelow: boolean;
  clippedAbove: boolean;
  hasInfinite: boolean;
  hasUnknown: boolean;
}

/** Quantiles are taken from about this many values. */
const QUANTILE_SAMPLES = 4000;
/** The share of values at each end that may be outliers, and how far out they must lie, in spans of the rest. */
const TAIL = 0.05;
const OUTLIER_REACH = 3;

export function sequentialScale(values: Float64Array): ColourScale {
  let [min, max, hasInfinite, hasUnknown] = [Infinity, -Infinity, false, false];
  const sample: number[] = [];
  const stride = Math.floor(values.length / QUANTILE_SAMPLES) | 1;
  values.forEach((value, k) => {
    if (Number.isNaN(value)) hasUnknown = true;
    else if (!Number.isFinite(value)) hasInfinite = true;
    else {
      min = Math.min(min, value);
      max = Math.max(max, value);
      if (k % stride === 0) sample.push(value);
    }
  });
  const sorted = Float64Array.from(sample).sort();
  const [low, high] = [TAIL, 1 - TAIL].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const span = high - low;
  const clippedBelow = span > 0 && min < low - OUTLIER_REACH * span;
  const clippedAbove = span > 0 && max > high + OUTLIER_REACH * span;
  [min, max] = padded([clippedBelow ? low - span / 2 : min, clippedAbove ? high + span / 2 : max], 0);
  return { min, max, ramp: VIRIDIS, clippedBelow, clippedAbove, hasInfinite, hasUnknown };
}

/** Symmetric about zero, unless the values keep well away from it. Every finite value is on the scale, unless `clipped`. */
export function signedScale(
  values: Float64Array,
  use: keyof typeof DIVERGING,
  theme: 'light' | 'dark',
  clipped = false,
): ColourScale {
  const scale = sequentialScale(values);
  const whole = extent([values]);
  const [min, max] = clipped && (scale.clippedBelow || scale.clippedAbove) ? [scale.min, scale.max] : whole;
  const between = (low: number, high: number): ColourScale => ({
    ...scale,
    min: low,
    max: high,
    clippedBelow: whole[0] < low,
    clippedAbove: whole[1] > high,
  });
  const reach = Math.max(-min, max);
  if (min <= max && (min > reach / 2 || max < -reach / 2)) {
    return between(...padded([min, max], 0));
  }
  const end = reach > 0 ? reach : 1;
  return { ...between(-end, end), ramp: DIVERGING[use][theme] };
}

/** 256 colours along a ramp, three bytes each. */
export function colourTable(ramp: Ramp): Uint8Array {
  const channel = (stop: number, c: number): number => parseInt(ramp[stop].slice(1 + 2 * c, 3 + 2 * c), 16);
  return Uint8Array.from({ length: 3 * 256 }, (_, k) => {
    const position = (Math.floor(k / 3) / 255) * (ramp.length - 1);
    const stop = Math.min(ramp.length - 2, Math.floor(position));
    const share = position - stop;
    return Math.round((1 - share) * channel(stop, k % 3) + share * channel(stop + 1, k % 3));
  });
}
