import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { indexPath } from '../support/folder-registry';
import { sharingOneDaemon } from '../support/sandbox';
import { publishable } from './packages';

const startSandbox = sharingOneDaemon();

test('pre-flight names all that is missing', async () => {
  await using sandbox = await startSandbox();
  expect(await sandbox.project({ name: 'bare' }).run('publish')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_PUB_E001]: \`bare\` cannot be published without \`description\`, \`license\`, \`readme\`, \`repository\` and \`targets\`
      description: one sentence, for search
      license: an SPDX expression, such as \`MIT\`
      readme: there is no file \`README.md\`
      repository: the address of its source, for \`rebuild\`
      targets: there is no file \`src/main.mochi\`, and no target has an \`entrypoint\`
     --> mochi.toml:1:2
    1 | [package]
      |  ^^^^^^^
    hint: add what is missing, and check again with \`mochi pkg publish --dry-run\`"
  `);
});

test('a dry run with `--no-upload` shows the plan, and neither asks the registry nor writes', async () => {
  await using sandbox = await startSandbox({ MOCHI_REGISTRY: 'http://127.0.0.1:1' });
  const strings = sandbox.project(publishable('@acme/strings'));
  expect(
    (await strings.run('publish', '--dry-run', '--no-upload')).replace(/ +[\d.]+ (Ki|k)?B/g, ''),
  ).toMatchInlineSnapshot(`
    "exit 0
    Would publish @acme/strings 1.0.0
      .mochi-pkg/sbom.cdx.json
      .mochi-pkg/sbom.spdx.json
      README.md
      mochi.lock
      mochi.toml
      src/main.mochi
    license     MIT
    tarball     6 files,
    blake3      [HASH]
    sha256      [HASH]
    endpoint    POST http://127.0.0.1:[PORT]/publish/acme/strings/1.0.0
    index line  {"v":"1.0.0","b3":"[HASH]","s2":"[HASH]","ed":"2026","lk":"MIT"}"
  `);
  expect(strings.exists('.mochi')).toBe(false);
});

test('`--no-upload` leaves the tarball of `pack`, with its SBOMs and statement', async () => {
  await using sandbox = await startSandbox();
  const strings = sandbox.project(publishable('strings', '1.0.0', { package: { include: ['**'] } }));
  const packed = await strings.json('pack', '--dry-run');
  await strings.must('publish', '--no-upload', '--out', 'out.tar.zst');
  const [again] = (await strings.json('publish', '--no-upload', '--out', 'out.tar.zst')).packages;
  expect(again).toMatchObject({ outcome: 'packed', blake3: packed.blake3 });
  expect(JSON.parse(strings.read('out.tar.zst.cdx.json')).bomFormat).toBe('CycloneDX');
  expect(JSON.parse(strings.read('out.tar.zst.spdx.json'))['@context']).toContain('3.0.1');
  expect(JSON.parse(strings.read('out.tar.zst.intoto.json')).subject).toEqual([
    { name: 'strings@1.0.0', digest: { sha256: packed.sha256 }, annotations: { blake3: packed.blake3 } },
  ]);
  expect(sandbox.registry.exists(indexPath('strings'))).toBe(false);
});

test('a workspace goes to an alternate in dependency order, respelled, and again without harm', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const corp = sandbox.newRegistry('corp');
  const root = sandbox.folder('shop');
  const alternate = `[[registry.alternate]]\nname = "corp"\nurl = "${corp.url}"\nscopes = ["@corp"]\n`;
  root.write({ 'mochi.workspace.toml': `[workspace]\nmembers = ["*"]\n\n${alternate}` });
  const dependencies = { '@corp/zinc': { workspace: true }, left: '^1' };
  root.at('api').declare(publishable('@corp/api', '1.0.0', { dependencies }));
  root.at('zinc').declare(publishable('@corp/zinc'));
  await root.must('lock');

  const outcomes = async () =>
    (await root.json('publish', '--workspace')).packages.map(({ name, outcome }) => `${name} ${outcome}`);
  expect(await outcomes()).toEqual(['@corp/zinc published', '@corp/api published']);
  expect(await outcomes()).toEqual(['@corp/zinc unchanged', '@corp/api unchanged']);
  expect(JSON.parse(corp.read(indexPath('@corp/api'))).d).toEqual({
    '@corp/zinc': '^1.0.0',
    left: { version: '^1', registry: 'default' },
  });
  const app = sandbox.project({ dependencies: { '@corp/api': '^1' }, more: alternate });
  await app.must('fetch');
  expect(app.locked()).toEqual(['@corp/api@1.0.0', '@corp/zinc@1.0.0', 'left@1.0.0']);

  app.declare(publishable('app', '1.0.0', { dependencies: { '@corp/api': '^1' }, more: alternate }));
  expect(await app.run('publish')).toMatchInlineSnapshot(`
    "exit 2
    warning: \`mochi.lock\` is missing or stale, so the lock in the tarball will change as new versions are released
    hint: run \`mochi pkg lock\`, and commit the lock
    error[M057_PUB_E005]: \`@corp/api\` comes from the registry \`corp\`, which those who use \`default\` do not know
     --> mochi.toml:9:15
    9 | "@corp/api" = "^1"
      |               ^^^^
    hint: depend only on packages of \`default\`"
  `);
});

test.each([
  ['other bytes for a version', '1.0.0', {}, 'M057_PUB_E004'],
  ['a capability in a patch release', '1.0.1', { more: '[capabilities]\nrequired = ["env"]' }, 'M057_CAP_E002'],
  ['an undeclared capability', '1.1.0', { files: { 'src/main.mochi': 'print(now())\n' } }, 'M057_CAP_E006'],
])('%s is refused', async (_what, version, description, code) => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('strings', '1.0.0');
  const before = sandbox.registry.read(indexPath('strings'));
  const strings = sandbox.project(publishable('strings', version, description));
  for (const flags of [['--dry-run'], []]) expect((await strings.json('publish', ...flags)).error.code).toBe(code);
  expect(sandbox.registry.read(indexPath('strings'))).toBe(before);
});

test('a release in a folder is yanked in place, with every other key of its line kept', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('strings', '1.0.0', { line: { later: 'kept' } });
  const before = sandbox.registry.read(indexPath('strings'));
  const anywhere = sandbox.folder();
  expect(await anywhere.run('yank', 'strings@1.0.0', '--dry-run')).toBe('exit 0\nstrings 1.0.0 would be yanked');
  await anywhere.must('yank', 'strings@1.0.0', '--reason', 'broken');
  expect(JSON.parse(sandbox.registry.read(indexPath('strings')))).toMatchObject({
    y: true,
    yr: 'broken',
    later: 'kept',
  });
  await anywhere.must('yank', 'strings@1.0.0', '--undo');
  expect(sandbox.registry.read(indexPath('strings'))).toBe(before);
});

test('after one member is raised, the others count as published, unless they have changed', async () => {
  await using sandbox = await startSandbox();
  const root = sandbox.folder('shop');
  root.write({ 'mochi.workspace.toml': '[workspace]\nmembers = ["*"]\n' });
  const base = (version: string) => root.at('base').declare(publishable('base', version));
  base('1.0.0');
  root.at('top').declare(publishable('top', '1.0.0', { dependencies: { base: { workspace: true } } }));
  const tool = root.at('tool').declare({ name: 'tool', package: { publish: false } });
  expect((await tool.json('publish')).error.code).toBe('M057_PUB_E011');
  expect((await root.at('top').json('publish')).error).toMatchObject({
    code: 'M057_PUB_E005',
    message: expect.stringMatching(/^nobody could install `top@1.0.0`: .* has no release of `base \^1.0.0`$/),
  });
  const [, first] = (await root.json('publish', '--workspace')).packages;

  base('1.1.0');
  const { packages } = await root.withEnv({ SOURCE_DATE_EPOCH: '1700000000' }).json('publish', '--workspace');
  expect(packages).toMatchObject([
    { name: 'base', outcome: 'published' },
    { name: 'top', outcome: 'unchanged', blake3: first.blake3, files: first.files, line: first.line },
  ]);

  base('2.0.0');
  root.at('top').write({ 'src/more.mochi': 'let more = 1\n' });
  const { code, message } = (await root.json('publish', '--workspace')).error;
  expect([code, ...message.match(/(?<=^`)[^`]+(?=`:)/gm)]).toEqual(['M057_PUB_E004', 'mochi.toml', 'src/more.mochi']);
});

test('a readme or entry file that is ignored counts as missing', async () => {
  await using sandbox = await startSandbox();
  const strings = sandbox.project(publishable('strings', '1.0.0', { files: { '.mochiignore': '*.md\nsrc\n' } }));
  expect((await strings.json('publish')).error.message).toMatch(
    /`README.md` is left out.*`src\/main.mochi` is left out/s,
  );
});

test('`--out` replaces an earlier tarball, and no other file', async () => {
  await using sandbox = await startSandbox();
  const strings = sandbox.project(publishable('strings'));
  for (const _ of [1, 2]) await strings.must('pack', '--out', 'artifact');
  expect((await strings.json('pack', '--out', 'README.md')).error.code).toBe('M057_USAGE_E001');
  expect(strings.read('README.md')).toBe('# strings\n');
});

test("a tarball's licences come from the vendor folder or the index, and are never left out", async () => {
  await using sandbox = await startSandbox();
  await sandbox.project(publishable('left', '1.0.0', { package: { license: 'ISC' } })).must('publish');
  const app = sandbox.project({ dependencies: { left: '^1' } });
  await app.must('lock');
  const { blake3 } = await app.json('pack');
  await app.must('vendor');
  expect(await app.json('pack', '--offline', '--registry', 'http://127.0.0.1:1')).toMatchObject({ blake3 });

  rmSync(app.path('vendor'), { recursive: true });
  const behind = sandbox.newRegistry('behind');
  await behind.add('left', '0.9.0');
  expect((await app.json('pack', '--registry', behind.url)).error.code).toBe('M057_LOCK_E002');
  expect((await app.json('pack', '--registry', behind.url, '--offline')).error.code).toBe('M057_OFFLINE_E001');
});
