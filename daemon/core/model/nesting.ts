/** How deeply values may nest, in TOML, JSON and YAML alike. */
export const maxNesting = 64;

export function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels < 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1));
}

const manyBrackets = new RegExp(`^(?:[^[{]*[[{]){${maxNesting + 1}}`);

/** Checked on the text, since parsing a line of nothing but brackets would already take gigabytes. */
export function jsonNestsTooDeeply(text: string): boolean {
  if (!manyBrackets.test(text)) return false;
  let depth = 0;
  let isInString = false;
  for (let position = 0; position < text.length && depth <= maxNesting; position++) {
    const character = text[position];
    if (character === '"') isInString = !isInString;
    else if (isInString) position += Number(character === '\\');
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > maxNesting;
}

const keyPart = String.raw`[ \t]*(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*`;
const longKey = new RegExp(String.raw`(?:^|[[{,])(?:${keyPart}\.){${maxNesting + 1}}`, 'm');

const stringOrComment = /"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*/gs;

/** Where a dotted key nests too deeply. The parser limits brackets alone, and would build a table for every part. */
export function findLongTomlKey(text: string): number | undefined {
  if (!longKey.test(text)) return undefined;
  // Dots in a string or a comment are no key's. Blanking those keeps every offset.
  return longKey.exec(text.replace(stringOrComment, blanked))?.index;
}

function blanked(text: string): string {
  return text.startsWith('#') ? ' '.repeat(text.length) : '_'.repeat(text.length);
}
