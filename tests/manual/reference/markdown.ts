export function page(title: string, source: string, blocks: (string | undefined)[]) {
  const notice = `<!-- Generated from ${source} by \`npm run docs\`. Do not edit. -->`;
  return `${[notice, `# ${title}`, ...blocks].filter((block) => block).join('\n\n')}\n`;
}

/** Nothing where there are no rows. */
export function table(headings: string[], rows: string[][]) {
  if (rows.length === 0) return undefined;
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

export function code(text: string) {
  return `\`${text}\``;
}

/** Text that was written for a terminal, in which only backticks are markup. */
export function prose(text: string) {
  return text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`));
}

export function fenced(language: string, lines: readonly string[]) {
  return [`\`\`\`${language}`, ...lines, '```'].join('\n');
}
