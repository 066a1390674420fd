/** Text from a stranger's link must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export function formatTable(rows: readonly (readonly string[])[], indent = ''): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      printable(indent + row.map((cell, column) => cell.padEnd(widths[column])).join('  ')).trimEnd(),
    )
    .join('\n');
}
