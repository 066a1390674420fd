/** Source text for multilinear interpolation, unrolled for one grid. `Grid.interpolate` is its plain twin. */
import type { Grid } from '../../numerics/grid';

/** Feet this close to the edge, in cells, count as inside. */
const EDGE_SLACK = 1e-9;

export const eachAxis = (grid: Grid, line: (axis: number) => string, separator = '\n'): string =>
  grid.axes.map((_, k) => line(k)).join(separator);

/** Wraps or clamps the positions `p0`, `p1`, … (in cells) into `q0`, `q1`, …, and sets `outside`. */
export function confineCode(grid: Grid): string {
  const lines = eachAxis(grid, (k) => {
    const count = grid.counts[k];
    if (grid.axes[k].periodic) {
      return `let q${k} = p${k};
        if (q${k} < 0 || q${k} >= ${count}) q${k} -= ${count} * Math.floor(q${k} / ${count});`;
    }
    return `let q${k} = p${k};
      if (q${k} < 0) { if (q${k} < ${-EDGE_SLACK}) outside = true; q${k} = 0; }
      else if (q${k} > ${count - 1}) { if (q${k} > ${count - 1 + EDGE_SLACK}) outside = true; q${k} = ${count - 1}; }`;
  });
  return `let outside = false;\n${lines}`;
}

/** Interpolates `values` at the confined positions into `interpolated`. */
export function interpolateCode(grid: Grid): string {
  const cell = eachAxis(grid, (k) => {
    const { periodic } = grid.axes[k];
    const [count, stride] = [grid.counts[k], grid.strides[k]];
    const last = periodic ? count - 1 : count - 2;
    const upward = periodic ? `i${k} === ${last} ? ${-last * stride} : ${stride}` : stride;
    return `let i${k} = q${k} | 0; if (i${k} > ${last}) i${k} = ${last};
      const a${k} = q${k} - i${k}, b${k} = 1 - a${k}, up${k} = ${upward};`;
  });
  const blend = (k: number, node: string): string =>
    k < 0
      ? `values[${node}]`
      : `(b${k} * ${blend(k - 1, node)} + a${k} * ${blend(k - 1, `${node} + up${k}`)})`;
  return `${cell}
    const corner = ${eachAxis(grid, (k) => `i${k} * ${grid.strides[k]}`, ' + ')};
    const interpolated = ${blend(grid.dimension - 1, 'corner')};`;
}
