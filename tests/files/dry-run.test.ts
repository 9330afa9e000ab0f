import { symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test.skipIf(process.platform === 'win32')('a dry run fails where the write would, and with the same code', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('json', '1.0.0');
  const app = sandbox.project({ files: { file: '', 'folder/keep': '', 'src/main.mochi': 'print(1)\n' } });
  const connection = await sandbox.connect();
  const agrees = async (method: string, params: object, env = {}) => {
    const outcome = (dryRun: boolean) =>
      connection.sendRequest(method, { cwd: app.dir, env: { ...sandbox.env, ...env }, ...params, dryRun }).then(
        () => 'done',
        ({ data }) => data.code,
      );
    const codes = [await outcome(true), await outcome(false)];
    expect(codes, `${method} ${JSON.stringify(params)}`).toEqual([codes[1], expect.stringMatching(/^M057_IO_/)]);
  };
  await agrees('new', { path: 'file/inner' });
  await agrees('init', { path: 'file/inner' });
  await agrees('sbom/show', { out: 'file/sbom.json' });
  await agrees('link', { out: 'file/all.mochi' });
  await agrees('pack', { out: 'file/a.tar.zst' });
  await agrees('registry/init', { directory: 'file/registry' });

  sandbox.folder().write({ blocked: '' });
  symlinkSync('../blocked/mochi.lock', app.at('../other').declare({ name: 'other' }).path('mochi.lock'));
  const cwd = app.path('../other');
  await agrees('resolve', { cwd });
  await agrees('add', { cwd, packages: ['json'] });
  await expect(connection.sendRequest('resolve', { cwd, env: sandbox.env, write: false })).resolves.toBeDefined();
});

test('a dry run reads what the real one would: the packages to link, and the tarballs to mirror', async () => {
  await using sandbox = await startSandbox();
  const { blobPath } = await sandbox.registry.add('json', '1.0.0');
  const main = (call: string) => ({ 'src/main.mochi': `import "json" as json\njson.${call}()\n` });
  const app = sandbox.project({ dependencies: { json: '1' }, files: main('describe') });
  const { modules } = await app.json('link', '--dry-run');
  expect(modules[0].path).toBe(app.path('.mochi/deps/json/src/main.mochi'));
  app.write(main('missing'));
  const dry = await app.json('link', '--dry-run');
  expect(app.list()).toEqual(['mochi.toml', 'src/main.mochi']);
  expect(dry.error).toEqual({ ...(await app.json('link')).error, code: expect.stringMatching(/^M057_/) });

  writeFileSync(blobPath, 'damaged');
  sandbox.registry.write({
    'feed.jsonl': '{"name":"json","v":"1.0.0","r":"2026-01-01T00:00:00Z","event":"publish"}\n',
  });
  expect((await app.json('mirror', 'sync', '--dest', 'mirror', '--dry-run')).error.code).toBe('M057_BLOB_E001');
  expect(app.exists('mirror')).toBe(false);
});
