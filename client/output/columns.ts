import { displayWidth } from './paint';

/** Lines up the cells of each column, two spaces apart. A line break within a cell becomes a space. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => cell.replace(/\r?\n|\t/g, ' ')));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, displayWidth(cell));
  }
  const padded = (cell: string, index: number): string => cell + ' '.repeat((widths[index] ?? 0) - displayWidth(cell));
  return cells.map((row) => row.map(padded).join('  ').trimEnd());
}
