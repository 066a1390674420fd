/** Results as CSV (RFC 4180), with the shortest digits that read back as the same numbers. */
import type { Axis } from '../../numerics/axis';
import type { Flight, Slice, StudySummary } from '../results';

interface Column {
  name: string;
  at(row: number): number;
}

/** A spreadsheet would run text that starts like a formula; the apostrophe keeps it text. */
export function textCell(text: string): string {
  const inert = /^\s*[-=+@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The given columns keep their names; one that the user's names already take gets a trailing underscore. */
export function freeName(name: string, taken: readonly { name: string }[]): string {
  return taken.some((other) => other.name === name) ? freeName(`${name}_`, taken) : name;
}

function toCsv(columns: Column[], rowCount: number): string {
  const lines = [columns.map(({ name }) => textCell(name)).join()];
  for (let row = 0; row < rowCount; row++) lines.push(columns.map(({ at }) => at(row)).join());
  return `${lines.join('\r\n')}\r\n`;
}

const columnsOf = (names: string[], rows: Float64Array): Column[] =>
  names.map((name, k) => ({ name, at: (row) => rows[row * names.length + k] }));
const namesOf = (axes: Axis[]): string[] => axes.map(({ name }) => name);

function nodeNames(name: string, space: NonNullable<StudySummary['field']>['space']): string[] {
  const places = space.reduce<string[][]>(
    (earlier, axis) =>
      Array.from(axis.nodes).flatMap((node) =>
        earlier.map((place) => [...place, `${axis.name}=${Number(node.toPrecision(12))}`]),
      ),
    [[]],
  );
  return places.map((place) => `${name}(${place.join(' ')})`);
}

/** A row per time: the state (for a PDE, the field at every node), the controls and the cost so far. */
export function trajectoryCsv({ states, controls, field, maximize }: StudySummary, flight: Flight): string {
  const { times, costs, profiles, referenceProfiles } = flight;
  const named = [
    ...columnsOf(namesOf(states), flight.states),
    ...columnsOf(namesOf(controls), flight.controls),
  ];
  const columns: Column[] = [
    { name: 't', at: (row) => times[row] },
    ...named,
    { name: freeName(maximize ? 'reward' : 'cost', named), at: (row) => costs[row] },
    ...(field && profiles ? columnsOf(nodeNames(field.name, field.space), profiles) : []),
    ...(field && referenceProfiles
      ? columnsOf(nodeNames(`${field.name}_ref`, field.space), referenceProfiles)
      : []),
  ];
  return toCsv(columns, times.length);
}

/** A row per sample, the first of the spanned `axes` running fastest: its coordinates, V and the controls. */
export function sliceCsv(axes: Axis[], controls: Axis[], slice: Slice): string {
  let count = 1;
  const coordinates = slice.nodes.map((nodes, k): Column => {
    const stride = count;
    count *= nodes.length;
    return { name: axes[k].name, at: (row) => nodes[Math.floor(row / stride) % nodes.length] };
  });
  return toCsv(
    [
      ...coordinates,
      ...(slice.value ? columnsOf([freeName('V', [...axes, ...controls])], slice.value) : []),
      ...(slice.controls ?? []).flatMap((values, j) => columnsOf([controls[j].name], values)),
    ],
    count,
  );
}
