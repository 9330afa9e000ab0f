import { expect, test } from 'vitest';
import { GitRepository } from '../io/workspace/git-repository';
import { indexPath } from '../support/folder-registry';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const about = { description: 'A library.', license: 'MIT', repository: 'https://git.example/a' };
const source = (text: string) => ({ 'src/main.mochi': text, 'README.md': '# A\n' });

test('a renamed dependency is published, installed and imported as the package that it names', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'fast-json 1.5.0': {} });
  const library = sandbox.project({
    name: 'report',
    package: about,
    dependencies: { json: { version: '1', package: 'fast-json', optional: true } },
    more: '[features]\ndefault = ["json"]',
    files: source('import "json" as json\nexport fun show(): string { return json.describe() }\n'),
  });
  await library.must('publish');
  expect(JSON.parse(sandbox.registry.read(indexPath('report')))).toMatchObject({
    sv: 2,
    ext: ['package'],
    d: { json: { package: 'fast-json', version: '1' } },
  });

  const app = sandbox.project({ dependencies: { report: '*' }, files: source('import "report" as r\nr.show()\n') });
  expect(await app.must('link', '--out', '-')).toContain('"fast-json 1.5.0"');
  expect(app.locked()).toEqual(['fast-json@1.5.0', 'report@0.1.0']);

  await library.must('remove', 'json');
  expect(library.read('mochi.toml')).not.toContain('json');
});

test('two names give two majors of one package, also where one is inherited', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'json 2.0.0': {} });
  const app = sandbox.project({
    dependencies: { json: '2', old: { workspace: true } },
    more: '[workspace]\nallow-multi-version = ["json"]\ndependencies.old = { package = "json", version = "1" }',
    files: source('import "json" as a\nimport "old" as b\nprint(a.describe())\nprint(b.describe())\n'),
  });
  const linked = await app.must('link', '--out', '-');
  const returned = [...linked.matchAll(/print\((\w+)/g)].map(
    ([, name]) => linked.split(`fun ${name}(`)[1].split('"')[1],
  );
  expect(returned).toEqual(['json 2.0.0', 'json 1.0.0']);
});

test("a git package's only member is added by its URL, with the rename and the version that it inherits", async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'json 1.0.0': {}, 'fast-json 1.5.0': {} });
  const repo = new GitRepository(sandbox);
  repo.commit({
    'mochi.workspace.toml':
      '[workspace]\nmembers = ["lib"]\npackage.version = "2.1.0"\ndependencies.json = { package = "fast-json", version = "1" }\n',
    'lib/mochi.toml': '[package]\nname = "lib"\nversion.workspace = true\n[dependencies]\njson.workspace = true\n',
    'lib/src/main.mochi': 'import "json" as json\nexport fun show(): string { return json.describe() }\n',
  });
  const app = sandbox.project({ files: source('import "lib" as lib\nlib.show()\n') });
  await app.must('add', `git+${repo.url}#main`);
  expect(app.locked()).toEqual(['fast-json@1.5.0', 'lib@2.1.0']);
  expect(await app.must('link', '--out', '-')).toContain('"fast-json 1.5.0"');
});

test('members take values from [workspace.package], and so do their tarballs and their dependents', async () => {
  await using sandbox = await startSandbox();
  const shared = (version: string) =>
    `[workspace]\nmembers = ["lib"]\n[workspace.package]\nversion = "${version}"\nlicense = "MIT"\n`;
  const manifest = (more = '') =>
    `[package]\nname = "lib"\nversion.workspace = true\nlicense = { workspace = true }\ndescription = "A."\nrepository = "https://git.example/a"\n${more}`;
  const root = sandbox.folder('tools');
  root.write({ 'mochi.workspace.toml': shared('1.2.0') });
  const lib = root.at('lib').declare({ manifest: manifest(), files: source('export fun one(): int { return 1 }\n') });
  await lib.must('publish');
  expect(JSON.parse(sandbox.registry.read(indexPath('lib')))).toMatchObject({ v: '1.2.0', lk: 'MIT' });

  const app = sandbox.project({ dependencies: { lib: { path: '../tools/lib' } } });
  await app.must('lock');
  expect(app.locked()).toEqual(['lib@1.2.0']);
  root.write({ 'mochi.workspace.toml': shared('1.3.0') });
  await app.must('lock');
  expect(app.locked()).toEqual(['lib@1.3.0']);

  await root.must('new', 'cli');
  expect((await root.json('workspace', 'ls')).members[0]).toMatchObject({ name: 'cli', version: '1.3.0' });

  lib.declare({ manifest: manifest('authors.workspace = true') });
  expect((await lib.json('lock')).error).toMatchObject({
    message: '`authors` is inherited, but `[workspace.package]` does not have it',
    location: { line: 7 },
  });
});
