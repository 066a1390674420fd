/** A plot with two logarithmic axes, as SVG for the docs. */
export interface Curve {
  name: string;
  points: { x: number; y: number; filled: boolean }[];
}

const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7'];
const FRAME = { left: 70, right: 580, top: 20, bottom: 340 };

function logAxis(
  values: number[],
  from: number,
  to: number,
): { ticks: number[]; place(value: number): number } {
  const [least, most] = [Math.log10(Math.min(...values)) - 0.15, Math.log10(Math.max(...values)) + 0.15];
  const first = Math.ceil(least);
  return {
    ticks: Array.from({ length: Math.floor(most) - first + 1 }, (_, k) => Number(`1e${first + k}`)),
    place: (value) => Math.round(from + ((to - from) * (Math.log10(value) - least)) / (most - least)),
  };
}

export function logPlot(curves: Curve[], xLabel: string, yLabel: string): string {
  const { left, right, top, bottom } = FRAME;
  const all = curves.flatMap(({ points }) => points);
  const across = logAxis(
    all.map(({ x }) => x),
    left,
    right,
  );
  const up = logAxis(
    all.map(({ y }) => y),
    bottom,
    top,
  );
  const parts = [
    '<rect width="600" height="390" fill="white"/>',
    ...across.ticks.flatMap((tick) => [
      `<path d="M${across.place(tick)} ${top}V${bottom}" stroke="#ddd"/>`,
      `<text x="${across.place(tick)}" y="${bottom + 18}" text-anchor="middle">${tick.toLocaleString('en')}</text>`,
    ]),
    ...up.ticks.flatMap((tick) => [
      `<path d="M${left} ${up.place(tick)}H${right}" stroke="#ddd"/>`,
      `<text x="${left - 8}" y="${up.place(tick) + 4}" text-anchor="end">${tick}</text>`,
    ]),
    `<path d="M${left} ${top}V${bottom}H${right}" stroke="#555" fill="none"/>`,
    `<text x="${(left + right) / 2}" y="${bottom + 40}" text-anchor="middle">${xLabel}</text>`,
    `<text transform="translate(20 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>`,
    ...curves.flatMap(({ name, points }, k) => {
      const colour = COLOURS[k % COLOURS.length];
      const corners = points.map(({ x, y }) => `${across.place(x)},${up.place(y)}`).join(' ');
      return [
        `<polyline points="${corners}" stroke="${colour}" stroke-width="2" fill="none"/>`,
        ...points.map(
          ({ x, y, filled }) =>
            `<circle cx="${across.place(x)}" cy="${up.place(y)}" r="4" stroke="${colour}" fill="${filled ? colour : 'white'}"/>`,
        ),
        `<text x="${left + 14}" y="${top + 18 * (k + 1)}" fill="${colour}">${name}</text>`,
      ];
    }),
  ];
  const head =
    '<svg xmlns="http://www.w3.org/2000/svg" width="600" height="390" font-family="sans-serif" font-size="13">';
  return [head, ...parts, '</svg>\n'].join('\n');
}
