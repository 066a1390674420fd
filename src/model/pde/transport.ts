/** The first-order terms of an equation in slots: their upwinding, and whether they need it. */
import { derivative } from '../../formula/derivative';
import { add, build, isNumber, multiply, simplify } from '../../formula/simplify';
import { apply, type Expr, number, substitute, variable } from '../../formula/tree';
import { brief } from '../describe';
import type { Vector } from '../model';
import { derivativeSlot, type Discretisation } from './discretisation';
import { FieldFormula } from './field-formula';

/** An equation with a name in place of each integral, which is a constant in space, and the way back. */
export function sealIntegrals(expr: Expr): { local: Expr; unseal(part: Expr): Expr } {
  const integrals = new Map<string, Expr>();
  const seal = (part: Expr): Expr => {
    if (part.kind !== 'apply') return part;
    if (part.operator !== 'integral') return apply(part.operator, ...part.args.map(seal));
    const name = `integral${integrals.size}`;
    integrals.set(name, part);
    return variable(name);
  };
  return { local: seal(expr), unseal: (part) => simplify(substitute(part, integrals)) };
}

/** A one-sided difference is the central one, plus or minus h/2 times the second difference. */
export function upwinded({ mesh }: Discretisation, equation: Expr): Expr {
  const { local, unseal } = sealIntegrals(equation);
  const sided = mesh.spacing.map((h, axis): [string, Expr] => {
    const slope = derivativeSlot(axis);
    const side = multiply(number(h / 2), build('sign', derivative(local, slope)));
    return [slope, add(variable(slope), multiply(side, variable(derivativeSlot(axis, axis))))];
  });
  return unseal(substitute(local, new Map(sided)));
}

/** Above this cell Péclet number, central differences and plain elements ripple behind a steep front. */
const MOST_PECLET = 2;

export function rippleWarnings(
  discretisation: Discretisation,
  equation: Expr,
  starts: Vector[],
  u: Vector,
): string[] {
  const { mesh } = discretisation;
  const { local, unseal } = sealIntegrals(equation);
  return mesh.space.flatMap(({ name, nodes }, axis) => {
    const [speed, diffusion] = [[axis], [axis, axis]].map((axes) =>
      unseal(derivative(local, derivativeSlot(...axes))),
    );
    if (isNumber(speed, 0)) return [];
    const ratio = new FieldFormula(
      discretisation,
      apply('abs', apply('/', speed, diffusion)),
      mesh.freeNodes,
    );
    let peclet = 0;
    for (const start of starts) {
      for (const value of ratio.evaluate(start, u, 0))
        peclet = Math.max(peclet, value * mesh.spacing[axis] || 0);
    }
    if (peclet <= MOST_PECLET * (1 + 1e-9)) return [];
    const [size, remedy] = Number.isFinite(peclet)
      ? [`is ${brief(peclet, 2)}`, ` or ${Math.ceil(((nodes - 1) * peclet) / MOST_PECLET) + 1} nodes`]
      : ['is infinite', ''];
    return [
      `Transport along ${name} outweighs diffusion (the cell Péclet number ${size}), so steep fronts grow false ` +
        `ripples. Try the upwind scheme${remedy}.`,
    ];
  });
}
