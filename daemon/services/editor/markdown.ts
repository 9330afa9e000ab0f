// Text from a registry or a package must stay text: no link, image, HTML or editor icon.

import { maskSecrets } from '../../../protocol/mask-secrets';

const mostDocLines = 100;

export function plain(text: string): string {
  return oneLine(text).replace(/[\\`*_[\]<>&~|#!$:]|(?<=www)\.|(?<=\S)@/gi, '\\$&');
}

/** Keeps the line breaks and the indentation, none of which may start a list, a heading or a block of code. */
export function plainLines(text: string): string {
  const lines = text.split('\n', mostDocLines).map((line) => {
    const words = plain(line.trim()).replace(/^[-+=]|(?<=^\d+)[.)]/, '\\$&');
    return '\u00a0'.repeat(Math.max(0, line.search(/\S/))) + words;
  });
  return lines.join('  \n');
}

export function code(text: string): string {
  return `\`${oneLine(text).replaceAll('`', "'")}\``;
}

/** For a declaration, which is one line and has no backtick. */
export function mochiBlock(signature: string): string {
  return `\`\`\`mochi\n${signature}\n\`\`\``;
}

export function bullets(items: readonly string[], total: number): string {
  const more = total > items.length ? [`and ${total - items.length} more`] : [];
  return [...items, ...more].map((item) => `- ${item}`).join('\n');
}

/** Undoes the escapes, the block and the bold type. Backticks read well as they are. */
export function withoutMarkup(markdown: string): string {
  return markdown.replace(/^```mochi\n(.*)\n```|\\(.)|(`[^`]*`)|\*\*/g, '$1$2$3');
}

function oneLine(text: string): string {
  return maskSecrets(text)
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .slice(0, 300);
}
