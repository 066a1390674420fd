export interface ParseOptions {
  names: ReadonlySet<string>;
  /** The declared names that take an index, as in `y[i]`. With any, `sum(j, …)` can be used. */
  families?: ReadonlySet<string>;
  /** `delay(x, 1)` can be used. */
  delays?: boolean;
  /** The index that has a value throughout this formula. */
  index?: string;
  allowIntegral?: boolean;
  /** Names that may stand only inside `integral(…)`. */
  integrandNames?: ReadonlySet<string>;
  /** Names that are declared but cannot be used in this formula, each with the message to give. */
  refused?: ReadonlyMap<string, string>;
  /** The state that a leading `x' =` must name. */
  rateOf?: string;
  /** Whether that equation gives the next state. A left side of the other kind is refused. */
  discrete?: boolean;
}
