const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

export const powerOfTen = (power: number): string =>
  '10' +
  String(power)
    .replace('-', '⁻')
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);

/** A number as a book would print it, to so many significant digits. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return 'unknown';
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  if (value === Infinity) return '∞';
  if (value === 0 || (value >= 1e-3 && value < 1e5)) return String(Number(value.toPrecision(digits)));
  const [mantissa, power] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  return `${mantissa === 1 ? '' : `${mantissa}×`}${powerOfTen(power)}`;
}

/** Keeps trailing zeros, so that 1.240 shows how many digits were computed. */
export function formatResult(value: number): string {
  const size = Math.abs(value);
  return size >= 1e-3 && size < 999 ? value.toPrecision(4).replace('-', '−') : formatNumber(value);
}

export function formatSeconds(seconds: number): string {
  return seconds < 0.1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${formatNumber(seconds, 2)} s`;
}

// prettier-ignore
const GREEK = new Map(Object.entries({
  alpha: 'α', beta: 'β', gamma: 'γ', delta: 'δ', epsilon: 'ε', zeta: 'ζ', eta: 'η', theta: 'θ', kappa: 'κ',
  lambda: 'λ', mu: 'μ', nu: 'ν', xi: 'ξ', rho: 'ρ', sigma: 'σ', tau: 'τ', phi: 'φ', chi: 'χ', psi: 'ψ', omega: 'ω',
}));

/** A variable's name for places without TeX: `theta1` reads θ₁. */
export function plainName(name: string): string {
  if (/^[|‖]/.test(name)) return name.replace(/[A-Za-z]\w*/, plainName);
  const [, stem = name, index = ''] = /^([A-Za-z]+)_?(\d*)$/.exec(name) ?? [];
  return (GREEK.get(stem) ?? stem) + index.replace(/\d/g, (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]);
}

/** The multiple nearest to `value` of a power of ten that is about a thousandth of `span`. */
export function roundWithin(value: number, span: number): number {
  const unit = 10 ** Math.floor(Math.log10(span / 300));
  return Number((Math.round(value / unit) * unit).toPrecision(12));
}
