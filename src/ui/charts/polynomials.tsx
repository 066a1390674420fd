import type { ReactElement } from 'react';
import { isNumber } from '../../formula/simplify';
import { nameToTex, toTex } from '../../formula/tex';
import { apply, number } from '../../formula/tree';
import type { PolynomialsFigure } from '../../methods/figure';
import { Tex } from '../widgets/tex';
import './polynomials.css';

type Term = PolynomialsFigure['lines'][number]['terms'][number];

function termToTex({ coefficient, monomial }: Term, place: number): string {
  const size = number(Math.abs(coefficient));
  const body = toTex(isNumber(monomial, 1) ? size : apply('*', size, monomial)).replace(/^1\\,/, '');
  return `${place ? '{}' : ''}${coefficient < 0 ? '-' : place ? '+' : ''}${body}`;
}

/** Each term is typeset alone, so that a long line wraps. */
export function Polynomials({ figure }: { figure: PolynomialsFigure }): ReactElement {
  return (
    <div className="polynomials" tabIndex={0}>
      {figure.lines.map(({ name, terms, omitted }, line) => (
        <p key={line}>
          <Tex tex={`${nameToTex(name)} = {}`} />
          {terms.length === 0 && <Tex tex="0" />}
          {terms.map((term, k) => (
            <Tex key={k} tex={termToTex(term, k)} />
          ))}
          {omitted > 0 && <small> + {omitted.toLocaleString('en-US')} more</small>}
        </p>
      ))}
    </div>
  );
}
