import { chmodSync, readFileSync, symlinkSync, utimesSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { decompress } from 'fzstd';
import { extract } from 'tar-stream';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const empty = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, '']));

async function entriesOf(tarball: string) {
  const archive = extract();
  archive.end(decompress(readFileSync(tarball)));
  const entries = {};
  for await (const entry of archive) entries[entry.header.name] = { ...entry.header, text: await text(entry) };
  return entries;
}

test('the same files give the same bytes, whatever their times, modes, line ends and order on disk', async () => {
  await using sandbox = await startSandbox();
  const files = Object.entries({
    'src/a.mochi': 'a\nb\n',
    'src/Z.mochi': 'z',
    [`src/${'é'.repeat(60)}.mochi`]: 'long',
  });
  const first = sandbox.folder('first').declare({ name: '@mochi/kit', files: Object.fromEntries(files) });
  const respelled = files
    .toReversed()
    .map(([path, content]) => [path.normalize('NFD'), content.replaceAll('\n', '\r\n')]);
  const second = sandbox.folder('second').declare({ name: '@mochi/kit', files: Object.fromEntries(respelled) });
  second.write({
    'mochi.toml': second.read('mochi.toml').replaceAll('\n', '\r\n'),
    'src/cafe\u0301': '',
    '.mochiignore': 'caf\u00e9',
  });
  utimesSync(second.path('src/a.mochi'), 5, 5);
  chmodSync(second.path('src/Z.mochi'), 0o600);

  const packed = await first.json('pack');
  await second.withEnv({ TZ: 'Asia/Ho_Chi_Minh' }).must('pack', '--out', '../other.zst', '--no-daemon');
  expect(packed.path).toBe(first.path('mochi-kit-0.1.0.mochi.tar.zst'));
  expect(readFileSync(second.path('../other.zst'))).toEqual(readFileSync(packed.path));
  expect(first.exists('mochi.lock')).toBe(false);

  const entries = await entriesOf(packed.path);
  expect(Object.keys(entries)).toEqual([
    '.mochi-pkg/sbom.cdx.json',
    '.mochi-pkg/sbom.spdx.json',
    'mochi.lock',
    'mochi.toml',
    'src/Z.mochi',
    'src/a.mochi',
    files[2][0],
  ]);
  expect(entries['mochi.toml']).toMatchObject({
    text: first.read('mochi.toml'),
    mode: 0o644,
    uid: 0,
    uname: '',
    mtime: new Date(0),
  });
});

test('a second build is compared with the first, and only text loses its CRLF', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files: { 'src/main.mochi': 'print(now())', 'src/data.bin': 'a\r\n' } });
  expect(await app.run('pack', '--verify-reproducible', '-o', 'out.zst')).toMatch(
    /^exit 0.*It is reproducible.*`clock`.*`mochi.lock` is missing or stale/s,
  );
  expect((await entriesOf(app.path('out.zst')))['src/data.bin'].text).toBe('a\r\n');
});

test.skipIf(process.platform === 'win32')('the executable bit and SOURCE_DATE_EPOCH are kept', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files: empty('src/tool') });
  chmodSync(app.path('src/tool'), 0o700);
  const { path } = await app.withEnv({ SOURCE_DATE_EPOCH: '1700000000' }).json('pack');
  expect((await entriesOf(path))['src/tool']).toMatchObject({ mode: 0o755, mtime: new Date(1_700_000_000_000) });
  expect((await app.withEnv({ SOURCE_DATE_EPOCH: 'today' }).json('pack')).error.code).toBe('M057_REPRO_E005');
});

test('files are chosen by the allow list, less clutter, secrets and what is ignored', async () => {
  await using sandbox = await startSandbox();
  const files = {
    ...empty('readme.md', 'LICENSE', 'notes.txt', 'examples/one.mochi', 'dist/index.js', 'dist/lib/a.so', '.env'),
    ...empty('src/main.mochi', 'src/a.test.mochi', 'src/deep/b.test.mochi', 'src/internal/x.mochi', 'src/run.log'),
    ...empty(
      'src/node_modules/x.js',
      'src/.git/config',
      'src/server.pem',
      'src/build/rules.mochi',
      'src/a.draft',
      'src/kept.draft',
    ),
    '.mochiignore': '*.draft\r\n!kept.draft\r\n',
  };
  const app = sandbox.project({ files });
  expect(await app.run('pack', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
      .mochi-pkg/sbom.cdx.json   600 B
      .mochi-pkg/sbom.spdx.json  1.8 KiB
      LICENSE                    0 B
      mochi.lock                 288 B
      mochi.toml                 41 B
      readme.md                  0 B
      src/a.test.mochi           0 B
      src/deep/b.test.mochi      0 B
      src/internal/x.mochi       0 B
      src/kept.draft             0 B
      src/main.mochi             0 B
    Would pack app 0.1.0 into app-0.1.0.mochi.tar.zst (11 files, 1.0 KiB)
    blake3 [HASH]
    sha256 [HASH]
    left out \`src/node_modules/\` and \`src/run.log\` (temporary or built)
    warning: left out \`src/build/\`, which is named like build output but holds Mochi source
    hint: name it in \`include\` to pack it, or in \`exclude\` to silence this
    warning: left out \`src/server.pem\`, which looks like a secret"
  `);
  expect(app.list().filter((path) => path.endsWith('.zst'))).toEqual([]);

  const chosen = async (description) => {
    const { files } = await app.declare(description).json('pack');
    return files.map(({ path }) => path).filter((path) => !/^\.?mochi[.-]/.test(path));
  };
  const exclude = ['src/internal/', 'src/**.test.mochi', '*.md', '*.draft', '**/*.draft'];
  expect(await chosen({ package: { include: ['src/**/*.mochi', 'examples', '.env'], exclude } })).toEqual([
    'examples/one.mochi',
    'src/main.mochi',
  ]);
  expect(await chosen({ package: { include: ['**'], exclude } })).toEqual([
    '.mochiignore',
    'LICENSE',
    'examples/one.mochi',
    'notes.txt',
    'src/main.mochi',
  ]);
  expect(await chosen({ package: { include: ['dist/*.js'], readme: 'notes.txt' } })).toEqual([
    'dist/index.js',
    'notes.txt',
  ]);
  expect(await chosen({ package: { include: [] }, more: '[targets.typescript]\nprebuilt = "dist"' })).toEqual([
    'dist/index.js',
    'dist/lib/a.so',
  ]);
  expect(await app.declare({ package: { include: ['src', '../secrets'] } }).run('pack')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_PUB_E003]: \`../secrets\` is not a path inside the package
     --> mochi.toml:4:19
    4 | include = ["src", "../secrets"]
      |                   ^^^^^^^^^^^^
    hint: write it relative to the manifest, without \`..\` or a leading \`/\` or \`!\`; \`exclude\` takes what to leave out"
  `);
});

test.skipIf(process.platform !== 'linux')('links and names that clash elsewhere are refused', async () => {
  await using sandbox = await startSandbox();
  const twins = sandbox.project({ name: 'twins', files: empty('README.md', 'Readme.md') });
  expect(await twins.run('pack')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_PUB_E002]: cannot pack \`Readme.md\`: it clashes with \`README.md\` on a disk that ignores case
    hint: rename or replace it, or leave it out with \`exclude\` in \`[package]\` or a \`.mochiignore\`"
  `);

  const linked = sandbox.project({ name: 'linked', files: empty('lib/main.mochi') });
  symlinkSync('lib', linked.path('unpacked-link'));
  await linked.must('pack');
  symlinkSync('lib', linked.path('src'));
  expect((await linked.json('pack')).error).toMatchObject({
    code: 'M057_PUB_E002',
    message: 'cannot pack `src`: it is a link to a folder',
  });
});

test("a member's manifest stands alone in its tarball", async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.2.0', { features: { fast: [], small: [] } });
  const root = sandbox.folder('root');
  root.write({
    'mochi.workspace.toml': `[workspace]\nmembers = ["*"]\n[workspace.targets]\ndefault = ["python"]
[workspace.dependencies]\nleft = { version = "^1.2", features = ["fast"] }`,
  });
  for (const name of ['core', 'extra', 'testing']) root.at(name).declare({ name, version: '0.3.1' });
  const app = root.at('app').declare({
    manifest: `[package]\nname = "app" # kept\nversion = "1.0.0"\n
[dependencies]\nleft = { workspace = true, features = ["small"] }\ncore = { workspace = true }
extra = { path = "../extra", version = "0.3", optional = true }\n
[dev-dependencies]\ntesting = { path = "../testing" }\n`,
  });
  await root.must('lock');
  const entries = await entriesOf((await app.json('pack')).path);
  expect(entries['mochi.toml'].text).toMatchInlineSnapshot(`
    "[package]
    name = "app" # kept
    version = "1.0.0"

    [dependencies]
    left = { features = ["fast", "small"], version = "^1.2" }
    core = "^0.3.1"
    extra = { version = "0.3", optional = true }

    [dev-dependencies]

    [targets]
    defaults = ["python"]
    "
  `);
  expect(entries['mochi.lock'].text).toBe(root.read('mochi.lock'));

  expect((await root.json('pack')).error.code).toBe('M057_USAGE_E001');
  expect(await app.declare({ dependencies: { extra: { path: '../extra' } } }).run('pack')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_PUB_E005]: the dependency on \`extra\` gives no \`version\`, and a packed package can depend only on registry versions
     --> mochi.toml:6:9
    6 | extra = { path = "../extra" }
      |         ^^^^^^^^^^^^^^^^^^^^^
    hint: add a \`version\` beside its \`path\` or \`git\`: the tarball keeps the range and drops the source"
  `);
});
