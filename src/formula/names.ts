/** The spellings of one name: `θ` is `theta`, and `x_1` and `x₁` are `x1`. */

// prettier-ignore
const GREEK: Record<string, string> = {
  α: 'alpha', β: 'beta', γ: 'gamma', δ: 'delta', ε: 'epsilon', ϵ: 'epsilon', ζ: 'zeta', η: 'eta', θ: 'theta',
  ϑ: 'theta', ι: 'iota', κ: 'kappa', λ: 'lambda', μ: 'mu', µ: 'mu', ν: 'nu', ξ: 'xi', π: 'pi', ρ: 'rho',
  σ: 'sigma', τ: 'tau', υ: 'upsilon', φ: 'phi', ϕ: 'phi', χ: 'chi', ψ: 'psi', ω: 'omega', Γ: 'Gamma',
  Δ: 'Delta', Θ: 'Theta', Λ: 'Lambda', Ξ: 'Xi', Π: 'Pi', Σ: 'Sigma', Φ: 'Phi', Ψ: 'Psi', Ω: 'Omega',
};

export const GREEK_LETTERS = Object.keys(GREEK).join('');
export const GREEK_WORDS: ReadonlySet<string> = new Set(Object.values(GREEK));
export const NAME_PATTERN = String.raw`[\p{L}_][\p{L}\d_₀-₉]*`;

const WHOLE_NAME = new RegExp(`^${NAME_PATTERN}$`, 'u');
const GREEK_LETTER = new RegExp(`[${GREEK_LETTERS}]`, 'g');

export const isName = (text: string): boolean => WHOLE_NAME.test(text);

export function canonicalName(name: string): string {
  return name
    .normalize('NFKC')
    .replace(GREEK_LETTER, (letter) => GREEK[letter])
    .replace(/^var(?=epsilon|theta|phi|rho)/, '')
    .replace(/(?<=.)_(?=\d)/g, '');
}

/** Finds the declared name that a spelling refers to. */
export function nameFinder(names: Iterable<string>): (spelling: string) => string | undefined {
  const exact = new Set(names);
  let canonical: Map<string, string> | undefined;
  return (spelling) => {
    if (exact.has(spelling)) return spelling;
    canonical ??= new Map([...exact].map((name) => [canonicalName(name), name]));
    return canonical.get(canonicalName(spelling));
  };
}
