/** A polynomial law as a figure that the page typesets. */
import { multiply, power, subtract, add } from '../../formula/simplify';
import { type Expr, number, variable } from '../../formula/tree';
import type { Model, Vector } from '../../model/model';
import { maxNorm } from '../../numerics/dense';
import type { Polynomial } from '../../numerics/polynomial/algebra';
import type { PolynomialsFigure } from '../figure';
import { monomialsAt, type PolynomialLaw } from './law';

const MOST_TERMS = 15;
const MOST_LINES = 5;
/** A coefficient this much smaller than the largest is rounding error. */
const NEGLIGIBLE = 1e-11;

const rounded = (value: number): number => Number(value.toPrecision(4));

type Shape = Pick<PolynomialLaw, 'space' | 'states' | 'centre'>;

function variablesOf({ states, centre }: Shape): Expr[] {
  const isPlain = states.every(({ name }) => !name.includes('('));
  return states.map(({ name }, i) => {
    const own = variable(isPlain ? name : `y${i + 1}`);
    const offset = Math.abs(centre[i]) < 1e-12 ? 0 : rounded(centre[i]);
    return offset < 0 ? add(own, number(-offset)) : subtract(own, number(offset));
  });
}

/** Of many terms, those that weigh most at the state `at` are kept. */
export function typesetLine(
  shape: Shape,
  name: string,
  p: Polynomial,
  at?: Vector,
): PolynomialsFigure['lines'][number] {
  const variables = variablesOf(shape);
  const sizes = at && monomialsAt(shape, p.length)(at);
  const floor = NEGLIGIBLE * maxNorm(p);
  const present = Int32Array.from(p.keys()).filter((k) => Math.abs(p[k]) > floor);
  const weights = p.map((value, k) => Math.abs(value) * (Math.abs(sizes?.[k] ?? 1) + 1e-9));
  const least =
    Float64Array.from(present, (k) => weights[k])
      .sort()
      .at(-MOST_TERMS) ?? 0;
  const kept = present.filter((k) => weights[k] >= least).slice(0, MOST_TERMS);
  return {
    name,
    terms: Array.from(kept, (k) => ({
      coefficient: rounded(p[k]),
      monomial: shape.space
        .exponents(k)
        .reduce(
          (product, exponent, i) => multiply(product, power(variables[i], number(exponent))),
          number(1),
        ),
    })),
    omitted: present.length - kept.length,
  };
}

export function lawFigure(model: Model, law: PolynomialLaw, at?: Vector): PolynomialsFigure {
  const { value, controls } = law;
  const lines = [
    ...(value
      ? [
          typesetLine(
            law,
            'V',
            value.map((entry) => model.sign * entry),
            at,
          ),
        ]
      : []),
    ...controls.slice(0, MOST_LINES).map((p, j) => typesetLine(law, model.controls.axes[j].name, p, at)),
  ];
  const notes = [
    model.field && 'y₁, y₂, … are the values at the nodes.',
    lines.some(({ omitted }) => omitted > 0) && 'The terms shown weigh most at the first start.',
  ];
  return {
    kind: 'polynomials',
    title: 'The polynomial',
    caption: [`The ${value ? 'value function and the ' : ''}feedback, to four digits.`, ...notes]
      .filter(Boolean)
      .join(' '),
    lines,
  };
}
