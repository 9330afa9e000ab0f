import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const lib = 'src/dé jà/ma boîte.mochi';
const sources = {
  'src/main.mochi': '// Entrée\nimport "./dé jà/ma boîte"\nlet thé = 1\nprint(ma_boîte.verse(thé)) // fin\n',
  [lib]: 'package boîte\nlet thé = "🍵"\nexport fun verse(n: int): string {\n  return thé\n}\n# fin\n',
};

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');

/** A project in a folder with a space and an accent, and a way to call a method on it with some files changed. */
async function openProject(sandbox) {
  const project = sandbox.folder('mon café').declare({});
  const connection = await sandbox.connect();
  const call = (method, files) => {
    project.write({ ...sources, ...files });
    return connection.sendRequest(method, { cwd: project.dir, env: sandbox.env }).catch(({ data }) => data);
  };
  return { project, call };
}

test('every way of saving the sources gives the same program', async () => {
  await using sandbox = await startSandbox();
  const { project, call } = await openProject(sandbox);
  const forms = {
    plain: (text) => text,
    bom: (text) => `\uFEFF${text}`,
    crlf: (text) => text.replaceAll('\n', '\r\n'),
    unterminated: (text) => text.trimEnd(),
    utf16le: (text) => utf16(text.replaceAll('\n', '\r\n')),
    utf16be: (text) => utf16(text).swap16(),
  };
  for (const [form, save] of Object.entries(forms)) {
    const files = Object.fromEntries(Object.entries(sources).map(([path, text]) => [path, save(text)]));
    await call('link', files);
    const lines = project.read('.mochi/build/vm3/src/main.mochi').split(/[\r\n]+/);
    expect(lines.slice(1, -1), form).toEqual([
      '// app@0.1.0: src/dé jà/ma boîte.mochi',
      'let ma_bo_te__thé = "🍵"',
      'fun verse(n: int): string {',
      '  return ma_bo_te__thé',
      '}',
      '# fin',
      '// app@0.1.0: src/main.mochi',
      '// Entrée',
      'let thé = 1',
      'print(verse(thé)) // fin',
    ]);
    expect(await call('check', files), form).toMatchObject({ files: 2, problems: [] });
  }
});

test('a program in UTF-16 reaches the compiler as UTF-8, even if it imports nothing', async () => {
  await using sandbox = await startSandbox();
  const { project, call } = await openProject(sandbox);
  const { programs } = await call('run', { 'src/main.mochi': utf16('print("é")') });
  expect(programs[0].file).toBe(project.path('.mochi/build/vm3/src/main.mochi'));
  expect(project.read('.mochi/build/vm3/src/main.mochi')).toContain('\nprint("é")\n');
});

test('what cannot be read for certain gets its place, its cause and the fix', async () => {
  await using sandbox = await startSandbox();
  const { call } = await openProject(sandbox);
  const answers = [];
  for (const files of [
    { [lib]: Buffer.from('let a = 1\nprint("thé")', 'latin1') },
    { [lib]: utf16('let a = 1').subarray(2) },
    { [lib]: '// One\rlet a = 1\r' },
    { [lib]: 'print(“a”)' },
    { [lib]: "print('a')" },
    { [lib]: 'let a = 2 – 1' },
    { [lib]: 'let\u00a0a = 1' },
    { [lib]: 'let thé = 1'.normalize('NFD') },
    { 'src/main.mochi': 'import ".\\\\lib"' },
  ]) {
    const { location, message, hint } = await call('link', files);
    answers.push(`${location.line}:${location.column} ${message}; ${hint}`);
  }
  expect(answers).toMatchInlineSnapshot(`
    [
      "2:10 the file is not UTF-8; it may be in a legacy code page; save it as UTF-8",
      "1:1 the file is binary, or UTF-16 without a byte-order mark; save it as UTF-8",
      "1:1 this comment runs on, because its line ends with CR alone; save the file with LF or CRLF line ends",
      "1:7 unexpected character U+201C; this is a curly quote: write strings between straight double quotes, \`"\`",
      "1:7 unexpected character \`'\`; write strings between double quotes, \`"\`",
      "1:11 unexpected character U+2013; this is a typographic dash: write \`-\`",
      "1:4 unexpected character U+00A0; this is an unusual or invisible space: replace it with a plain one",
      "1:8 unexpected character U+0301; this accent is stored apart from its letter: type the accented letter again, as one character",
      "1:8 cannot import ".\\\\lib": it has a backslash, which only Windows reads; write paths with \`/\`",
    ]
  `);
});
