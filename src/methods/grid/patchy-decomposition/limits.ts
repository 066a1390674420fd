/** The 3 × 3 weights of one control at one node, row by row. The middle entry holds the cost of the step. */
export const STENCIL_LENGTH = 9;
/** What a node keeps of its last search: a stencil, and the values that it was applied to. */
export const MEMO_LENGTH = 2 * STENCIL_LENGTH;
/** For the stencils of all threads together: enough for 16 controls on 800² nodes. */
export const TABLE_BYTES = 8e8;
