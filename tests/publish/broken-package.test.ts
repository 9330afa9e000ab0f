import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { publishable } from './packages';

const startSandbox = sharingOneDaemon();

test('a package that would not work as it is packed is not published, nor does its dry run pass', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'words 1.0.0': {}, 'probe 1.0.0': {} });
  const described = { dependencies: { words: '^1' }, devDependencies: { probe: '^1' } };
  const faultOf = async (name, files) => {
    const library = sandbox.folder(name).declare(publishable(name, '1.0.0', { ...described, files }));
    const { error } = await library.json('publish', '--dry-run');
    expect(library.exists('.mochi')).toBe(false);
    return error && sandbox.mask(`${error.location.file}:${error.location.line} ${error.message.split(': ')[1]}`);
  };
  const main = (text) => ({ 'src/main.mochi': text });
  const faults = await Promise.all([
    faultOf('sound', { ...main('import "words" words.describe()'), 'tests/broken.mochi': '(' }),
    faultOf('syntax', { 'src/deep/part.mochi': '\nfun (' }),
    faultOf('export', main('import "words" words.absent()')),
    faultOf('dev', main('import "probe" probe.describe()')),
    faultOf('ignored', { ...main('import "./extra"'), 'src/extra.mochi': '', '.mochiignore': 'src/extra.mochi' }),
  ]);
  expect(faults).toMatchInlineSnapshot(`
    [
      undefined,
      "[ROOT]/syntax/src/deep/part.mochi:2 expected a name, found the end of the file",
      "[ROOT]/export/src/main.mochi:1 \`words\` does not export \`absent\`",
      "[ROOT]/dev/src/main.mochi:1 \`probe\` is only a dev-dependency of \`dev\`, but is used outside tests",
      "[ROOT]/ignored/src/main.mochi:1 there is no module at \`./extra\`",
    ]
  `);
  expect(await sandbox.folder('syntax').run('publish')).toMatch(/^exit 1\n.*--no-verify/s);
  expect(await sandbox.folder('syntax').must('publish', '--no-verify')).toContain('is published');
});

test('a new library can be published as it is, with a word on what to fill in', async () => {
  await using sandbox = await startSandbox();
  await sandbox.folder().must('new', 'greet', '--lib');
  expect(await sandbox.folder('greet').run('publish')).toMatch(/^exit 0\n.*is published.*`repository` is still/s);
});
