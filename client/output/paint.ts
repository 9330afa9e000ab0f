// Styles travel through strings as Unicode noncharacters and become escape codes only in `forTerminal`, after every
// control character has been made harmless. So no renderer has to remember which of its text is foreign.

const firstMark = 0xfdd0;
const escapeCodes = [22, 39, 1, 2, 31, 32, 33, 34, 35, 36];
const marks = /[\ufdd0-\ufdd9]/g;
/** Control characters but for tab and line feed, and those that reorder text. A `\p{Cc}` would be slow to compile. */
const unsafe = /[^\t\n -~\u00a0-\u2027\u202f-\u2065\u206a-\uffff]/g;

export const bold = style(1, 22);
export const dim = style(2, 22);
export const red = style(31, 39);
export const green = style(32, 39);
export const yellow = style(33, 39);
export const blue = style(34, 39);
export const cyan = style(36, 39);

export function forTerminal(text: string, useColor: boolean): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(unsafe, '\ufffd')
    .replace(marks, (mark) => (useColor ? `\x1b[${escapeCodes[mark.charCodeAt(0) - firstMark]}m` : ''));
}

export function withoutStyles(text: string): string {
  return text.replace(marks, '');
}

/** JSON escapes only some of the characters that a terminal acts on. */
export function jsonForTerminal(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    unsafe,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** How many cells the text fills: East Asian letters and emoji take two, combining marks none. */
export function displayWidth(text: string): number {
  const plain = withoutStyles(text);
  if (/^[ -~]*$/.test(plain)) return plain.length;
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/gu;
  return [...plain.replace(/\p{Mn}|\u200d/gu, '').replace(wide, '  ')].length;
}

function style(on: number, off: number): (text: string) => string {
  const [start, end] = [on, off].map((code) => String.fromCharCode(firstMark + escapeCodes.indexOf(code)));
  return (text) => `${start}${text}${end}`;
}
