import { build, multiply, sum } from '../../formula/simplify';
import { type Expr, number } from '../../formula/tree';
import { type FieldFormula, forEachTerm, type Stage } from './field-formula';
import { positionSlot } from './nodal-formula';

/** Leaves the values as they are, so that nodes share them and nothing is simplified twice. */
function filled(expr: Expr, values: ReadonlyMap<string, Expr>): Expr {
  if (expr.kind === 'apply') return build(expr.operator, ...expr.args.map((arg) => filled(arg, values)));
  return expr.kind === 'variable' ? (values.get(expr.name) ?? expr) : expr;
}

/** A formula of the field as one plain formula per node, in `inputs`: the states, then the controls. */
export function writeOut({ discretisation, stages, result }: FieldFormula, inputs: Expr[]): Expr[] {
  const { mesh, sites } = discretisation;
  const columns = [...inputs];
  const atNodes = ({ kind, formula, inputs: read }: Stage): Expr[] =>
    Array.from(formula.nodes, (node) => {
      const { positions } = kind === 'edge' ? mesh : sites;
      const values = new Map(positions.map((along, axis) => [positionSlot(axis), number(along[node])]));
      for (const input of read) {
        const terms: Expr[] = [];
        forEachTerm(input, node, (column, weight) => terms.push(multiply(number(weight), columns[column])));
        values.set(input.slot, sum(terms));
      }
      return filled(formula.expr, values);
    });
  for (const stage of stages.slice(0, -1)) {
    const values = atNodes(stage);
    if (stage.kind === 'edge') values.forEach((value, k) => (columns[stage.firstColumn + k] = value));
    else
      columns[stage.firstColumn] = sum(values.map((value, k) => multiply(number(sites.weights[k]), value)));
  }
  return atNodes(result);
}
