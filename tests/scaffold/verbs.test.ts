import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pkg, umbrella } from '../io/workspace/manifests';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test('`new` makes a package, and never over another', async () => {
  await using sandbox = await startSandbox();
  const here = sandbox.folder('here');
  expect(await here.run('new', 'dry', '--dry-run')).toBe('exit 0\nWould create the program dry in dry');
  expect(await here.run('new', '@acme/parser', '--lib')).toBe('exit 0\nCreated the library @acme/parser in parser');
  expect(here.list()).toEqual(['parser/README.md', 'parser/mochi.toml', 'parser/src/main.mochi']);
  expect(await here.at('parser').run('workspace', 'ls')).toBe('exit 0\n@acme/parser  0.1.0  .');
  expect((await here.json('new', 'parser')).error.code).toBe('M057_WORKSPACE_E009');
  expect((await here.json('new', 'nul')).error.code).toBe('M057_MANIFEST_E003');
});

test('`init` names the package after its folder and keeps what is there', async () => {
  await using sandbox = await startSandbox();
  const here = sandbox.folder('My App');
  here.write({ 'src/main.mochi': 'mine' });
  expect(await here.json('init')).toMatchObject({ name: 'my-app', files: ['mochi.toml'] });
  expect(here.read('src/main.mochi')).toBe('mine');
  expect((await here.json('init')).error.code).toBe('M057_WORKSPACE_E009');
});

test('packages created side by side all join the workspace, each under a name of its own', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('ws');
  root.write(umbrella('libs/*'));
  await Promise.all(['libs/a', 'b', 'c', 'd'].map((path) => root.must('new', path)));
  expect(root.read('mochi.workspace.toml')).toBe('[workspace]\nmembers = ["b", "c", "d", "libs/*"]\n');
  expect((await root.json('new', 'libs/b')).error.code).toBe('M057_WORKSPACE_E001');
  expect(root.exists('libs/b')).toBe(false);
});

test('members come and go, and the manifest keeps its encoding and line ends', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('ws');
  const original = Buffer.from('\ufeff[workspace]\r\nmembers = [\r\n  "libs/*", # é\r\n]\r\n', 'utf16le');
  root.write({
    'mochi.workspace.toml': original,
    'libs/a/mochi.toml': `\ufeff${pkg('a')}`,
    'tool/mochi.toml': pkg('t'),
  });
  expect(await root.at('tool').run('workspace', 'add', '.')).toBe('exit 0\nAdded t (tool) to the workspace');
  expect(await root.run('workspace', 'remove', 'a')).toBe('exit 0\nRemoved a (libs/a) from the workspace');
  expect(await root.run('workspace', 'ls')).toBe('exit 0\nt  1.0.0  tool');
  await root.must('workspace', 'add', 'libs/a');
  await root.must('workspace', 'remove', 'tool');
  expect(readFileSync(root.path('mochi.workspace.toml'))).toEqual(original);
});

test('a member that is gone can be removed, but not one that another needs', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('ws');
  root.write({
    ...umbrella('a', 'b', 'gone'),
    'a/mochi.toml': pkg('a', '[dependencies]\nb.workspace = true'),
    'b/mochi.toml': pkg('b'),
  });
  await root.must('workspace', 'remove', 'gone');
  expect((await root.json('workspace', 'remove', 'b')).error.code).toBe('M057_MANIFEST_E009');
  expect(await root.run('workspace', 'check')).toBe('exit 0\nNo faults in 2 members');
});

test('`workspace check` shows every fault', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('ws');
  root.write({
    ...umbrella('*'),
    'a/mochi.toml': pkg('a', 'licence = "MIT"\n[dependencies]\nb = "1"\njson = ^1.2'),
    'b/mochi.toml': pkg('b', '[dependencies]\na = "1"'),
  });
  expect(await root.run('workspace', 'check')).toMatchInlineSnapshot(`
    "exit 2
    warning: unknown key \`package.licence\` is ignored
     --> a/mochi.toml:4:1
    4 | licence = "MIT"
      | ^^^^^^^
    hint: did you mean \`license\`?
    error[M057_MANIFEST_E001]: the workspace has 2 faults
    note: invalid TOML: a version must be in quotes
     --> a/mochi.toml:7:8
    7 | json = ^1.2
      |        ^^^^
    hint: write \`"^1.2"\`
    note: members depend on each other in a loop: a -> b -> a
     --> a/mochi.toml:6:1
    6 | b = "1"
      | ^
    hint: delete one of these dependencies, or move it to \`[dev-dependencies]\` if only tests need it"
  `);
});

test('without a manifest, the hint names `init` or the miscased file', async () => {
  await using sandbox = await startSandbox();
  const here = sandbox.folder('here');
  expect(await here.run('workspace', 'ls')).toMatch(/^exit 2\nerror\[M057_RESOLVE_E002\].*`mochi pkg init`/s);
  here.write({ 'Mochi.toml': pkg('a') });
  const expected = here.exists('mochi.toml') ? 'a  1.0.0' : 'rename `[ROOT]/here/Mochi.toml` to `mochi.toml`';
  expect(await here.run('workspace', 'ls')).toContain(expected);
});
