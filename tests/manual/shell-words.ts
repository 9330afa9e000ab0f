/** The words of a command line as a shell splits them, without their quotes. */
export function shellWords(line: string) {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  return words.map((word) => word.replace(/(['"])(.*?)\1/g, '$2'));
}
