export type Form = (text: string) => string | Uint8Array;

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

/** How editors and shells save any text file. Each means the same as the plain one. */
export const savedForms: Record<string, Form> = {
  'a byte-order mark': (text) => `\uFEFF${text}`,
  CRLF: crlf,
  'mixed line ends': (text) => text.replace('\n', '\r\n'),
  'UTF-16 and CRLF': (text) => utf16(crlf(text)),
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'no final newline': (text) => text.trimEnd(),
  'blank lines and trailing spaces': (text) => `\n${text.replaceAll('\n', '  \n')}\n\n`,
};

export const tomlForms: Record<string, Form> = {
  ...savedForms,
  'single quotes': (text) => text.replaceAll('"', "'"),
  'tabs and no spaces': (text) => text.replace(/^(?=.)/gm, '\t').replaceAll(' = ', '='),
  comments: (text) => text.replace(/(?<=.)$/gm, ' # “café”'),
};

/** What cannot be read without a guess, with the cause that the refusal must name. */
export const undecodableForms: [name: string, form: Form, cause: string][] = [
  ['a legacy code page', (text) => Buffer.from(`${text.trimEnd()} # café\n`, 'latin1'), 'legacy code page'],
  ['UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le'), 'UTF-16 without a byte-order mark'],
  [
    'UTF-32',
    (text) => new Uint8Array(Uint32Array.from(`\uFEFF${text}`, (each) => each.charCodeAt(0)).buffer),
    'UTF-32',
  ],
];

export const mistypedTomlForms: typeof undecodableForms = [
  ...undecodableForms,
  ['curly quotes', (text) => text.replace(/= "(.*)"/, '= “$1”'), 'curly quotes'],
  ['a no-break space', (text) => text.replace(' = ', ' =\u00a0'), 'an invisible character'],
  ['CR line ends', (text) => text.replaceAll('\n', '\r'), 'a carriage return alone'],
];
