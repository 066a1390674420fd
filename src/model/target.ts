import { negate, subtract } from '../formula/simplify';
import { apply, type Expr } from '../formula/tree';

/** A continuous formula that is at most 0 exactly on the closure of the set where `condition` holds. */
export function marginOf(condition: Expr): Expr {
  if (condition.kind === 'apply') {
    const [left, right] = condition.args;
    switch (condition.operator) {
      case 'and':
        return apply('max', ...condition.args.map(marginOf));
      case 'or':
        return apply('min', ...condition.args.map(marginOf));
      case '<':
      case '<=':
        return subtract(left, right);
      case '>':
      case '>=':
        return subtract(right, left);
      case '==':
        return apply('abs', subtract(left, right));
      case '!=':
        return negate(apply('abs', subtract(left, right)));
    }
  }
  // Any other formula is a truth value, and holds where it is not 0.
  return apply('==', condition, { kind: 'number', value: 0 });
}
