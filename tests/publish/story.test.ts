import { expect, test } from 'vitest';
import { publishable } from './packages';
import { startScene } from './scene';

test('register, publish, fetch elsewhere, verify, mirror and yank', async () => {
  await using scene = await startScene();
  const { sandbox, sigstore } = scene;
  const provenance = '[provenance]\nrepository = "https://github.com/acme/strings"\nworkflow = "publish.yml"';
  const strings = sandbox.project(publishable('@acme/strings', '1.0.0', { more: provenance }));
  const [laptop, job] = [strings.withEnv(scene.laptop()), strings.withEnv(sigstore.gitHub())];
  const masked = (output: string) => output.replace(/(?<=Rekor entry )\d+|(?<=authorize\?).*/g, '...');

  expect(masked(await laptop.run('publish', 'register'))).toMatchInlineSnapshot(`
    "exit 0
    @acme at http://127.0.0.1:[PORT]
      owner  browser  owner@example.com
    @acme/strings at http://127.0.0.1:[PORT]
      publisher  github  acme/strings .github/workflows/publish.yml
    sign in with your browser at http://127.0.0.1:[PORT]/authorize?..."
  `);
  expect(masked(await job.run('publish'))).toMatchInlineSnapshot(`
    "exit 0
    + @acme/strings 1.0.0 is published at http://127.0.0.1:[PORT]
      signed by http://127.0.0.1:[PORT]/github acme/strings .github/workflows/publish.yml
      Rekor entry ...
      .mochi/publish/acme-strings-1.0.0.mochi.tar.zst
      .mochi/publish/acme-strings-1.0.0.mochi.tar.zst.cdx.json
      .mochi/publish/acme-strings-1.0.0.mochi.tar.zst.spdx.json
      .mochi/publish/acme-strings-1.0.0.mochi.tar.zst.intoto.json
      .mochi/publish/acme-strings-1.0.0.mochi.tar.zst.sigstore.json"
  `);
  const statement = JSON.parse(strings.read('.mochi/publish/acme-strings-1.0.0.mochi.tar.zst.intoto.json'));
  expect(statement.predicate.buildDefinition.resolvedDependencies).toEqual([
    { uri: 'git+https://github.com/acme/strings@refs/tags/v1.0.0', digest: { gitCommit: 'c'.repeat(40) } },
  ]);

  const app = sandbox.project({ dependencies: { '@acme/strings': '^1' } }).withEnv({ MOCHI_HOME: `${sandbox.root}/b` });
  await app.must('fetch', '--strict-sigstore');
  expect(app.read('mochi.lock')).toContain(
    `signer = "${sigstore.url}/github acme/strings .github/workflows/publish.yml"`,
  );
  expect(masked(await app.run('audit', 'transparency'))).toMatchInlineSnapshot(`
    "exit 0
    @acme/strings@1.0.0  verified  Rekor entry ...
    1 registry package: 1 verified"
  `);

  await app.must('mirror', 'sync', '--dest', '../mirror');
  const behindMirror = app.withEnv({ MOCHI_HOME: `${sandbox.root}/c`, MOCHI_REGISTRY: `${sandbox.root}/mirror` });
  expect(await behindMirror.run('audit', 'signatures', '--locked')).toMatchInlineSnapshot(`
    "exit 0
    @acme/strings@1.0.0  verified  http://127.0.0.1:[PORT]/github acme/strings .github/workflows/publish.yml
    1 registry package: 1 verified"
  `);

  expect(await job.run('yank', '1.0.0', '--reason', 'drops a byte')).toBe('exit 0\n@acme/strings 1.0.0 is now yanked');
  expect(await app.json('info', '@acme/strings')).toMatchObject({ yanked: true, yankReason: 'drops a byte' });
  await laptop.must('yank', '@acme/strings@1.0.0', '--undo');
  expect(sandbox.registry.read('feed.jsonl').match(/(?<="event":")\w+/g)).toEqual(['publish', 'yank', 'unyank']);
  expect(scene.server.stderr).not.toContain('eyJ');
});
