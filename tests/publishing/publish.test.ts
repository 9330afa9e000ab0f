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
      targets: there is no \`src/main.mochi\`, and no target has an \`entrypoint\`
     --> mochi.toml:1:2
    1 | [package]
      |  ^^^^^^^
    hint: add what is missing, and check again with \`mochi pkg publish --dry-run\`"
  `);
});

test('a dry run shows the plan, and neither asks the registry nor writes', async () => {
  await using sandbox = await startSandbox({ MOCHI_REGISTRY: 'http://127.0.0.1:1' });
  const strings = sandbox.project(publishable('@acme/strings'));
  expect((await strings.run('publish', '--dry-run')).replace(/ +[\d.]+ (Ki|k)?B/g, '')).toMatchInlineSnapshot(`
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
  expect((await strings.json('publish')).error.code).toBe(code);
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
