export type Range = readonly [min: number, max: number];

/** Of the finite numbers. With none, min exceeds max. */
export function extent(lists: Iterable<ArrayLike<number>>): Range {
  let [min, max] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      if (!Number.isFinite(list[k])) continue;
      min = Math.min(min, list[k]);
      max = Math.max(max, list[k]);
    }
  }
  return [min, max];
}

/** With a margin, and never empty. */
export function padded([min, max]: Range, share = 0.06): Range {
  if (min > max) return [0, 1];
  const margin = max - min > 1e-12 * Math.abs(max) ? share * (max - min) : Math.abs(max) / 10 || 1;
  return [min - margin, max + margin];
}

/** As much of `all` as leaves `focus` readable: a run that blows up must not flatten the one in view. */
export function around(focus: Range, all: Range, reach = 2): Range {
  const span = focus[1] - focus[0];
  if (!(span > 0)) return all;
  return [Math.max(all[0], focus[0] - reach * span), Math.min(all[1], focus[1] + reach * span)];
}

/** The cell of increasing `nodes` that holds x, and the share of it that lies before x. Clamps outside. */
export function locate(nodes: ArrayLike<number>, x: number): [cell: number, share: number] {
  let [low, high] = [0, nodes.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= x) low = middle;
    else high = middle;
  }
  const width = nodes[high] - nodes[low];
  return [low, width > 0 ? Math.min(1, Math.max(0, (x - nodes[low]) / width)) : 0];
}
