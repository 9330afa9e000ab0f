import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { FolderDatabase } from '../../../daemon/services/hosting/storage/folder/folder-database';
import { FolderWrites } from '../../../daemon/services/hosting/storage/folder/folder-writes';
import { fillShowcase } from '../../hosting/showcase';
import { type Server, sharingServices } from './scene';

const newCluster = sharingServices();

function recordsBeside(folder: string) {
  const database = new FolderDatabase(folder);
  const records = ['ownership', 'spent_tokens'].map((table) => database.rows(`SELECT * FROM ${table}`));
  database.close();
  return records;
}

async function servedBy(server: Server, paths: string[]) {
  const served = {};
  for (const path of paths) {
    const { status, headers, bytes } = await server.get(path);
    const described = ['content-type', 'cache-control', 'x-mochi-sha256', 'x-mochi-sigstore-bundle'];
    served[path] = [status, ...described.map((name) => headers.get(name)), bytes.toString('latin1')];
    if (/^..\/..\//.test(path)) served[path].push(headers.get('etag'));
  }
  return served;
}

test('a registry serves the same bytes from its folder, after an import, and after an export', async () => {
  await using cluster = await newCluster();
  const { sandbox, blobs } = cluster;
  const { registry } = sandbox;
  await fillShowcase(registry);
  // As another tool might have written them.
  registry.write({
    'st/ri/-/strings': `\r\n${registry.read('st/ri/-/strings').replace('{', '{ "later": "é", ').trim()}`,
    'config.json': '{ }',
  });
  const database = new FolderDatabase(registry.dir);
  const writes = new FolderWrites(new AbortController().signal, registry.dir, database);
  await writes.changeOwnership('@elsewhere', () => '{"owners":[]}');
  await writes.spendToken('used', Date.now() + 3_600_000);
  database.close();

  const derived = [
    'feed.jsonl',
    '',
    'search?q=json',
    'packages/@mochi/json',
    'packages/unruly',
    '_search?q=jsno',
    '_info/mochi/json',
    'js/on/mochi/json?full=1',
  ];
  const paths = [...registry.list(), ...derived];
  const before = await servedBy(await cluster.startFolderServer('registry'), paths);
  expect(new Set(Object.values(before).map(([status]) => status))).toEqual(new Set([200]));

  const run = async (...words) =>
    (await sandbox.folder().run('registry', ...words, '--blobs', blobs))
      .replace(blobs, '[BUCKET]')
      .replace(/[\d.]+ KiB/, '[SIZE]');
  expect(await run('import', 'registry', '--dry-run')).toMatchInlineSnapshot(`
    "exit 0
    Would copy 6 of 6 packages and 35 files ([SIZE]) from registry to [BUCKET]"
  `);
  expect(await run('import', 'registry')).toMatchInlineSnapshot(`
    "exit 0
    Copied 6 of 6 packages and 35 files ([SIZE]) from registry to [BUCKET]"
  `);
  expect(await run('import', 'registry')).toMatchInlineSnapshot(`
    "exit 0
    Copied 0 of 6 packages and 0 files (0 B) from registry to [BUCKET]"
  `);
  expect(await servedBy(await cluster.startServer(), paths)).toEqual(before);

  expect([await run('export', 'copy', '--dry-run'), sandbox.folder().exists('copy')]).toEqual([
    expect.stringContaining('Would copy 6 of 6'),
    false,
  ]);
  expect(await run('export', 'copy')).toMatchInlineSnapshot(`
    "exit 0
    Copied 6 of 6 packages and 35 files ([SIZE]) from [BUCKET] to copy"
  `);
  expect(await servedBy(await cluster.startFolderServer('copy'), paths)).toEqual(before);
  expect(recordsBeside(sandbox.folder().path('copy'))).toEqual(recordsBeside(registry.dir));

  const { url } = await cluster.start('--blobs', blobs);
  const app = sandbox.project({ dependencies: { '@acme/settings': '^2' } });
  await app.must('lock', '--registry', url);
  expect(app.locked()).toEqual(['@acme/settings@2.5.1', '@mochi/json@1.2.0', 'strings@0.4.7']);
  await sandbox.project({ name: 'other', dependencies: { 'http-client': '^3' } }).must('fetch', '--registry', url);
});

test('a copy stops at a damaged tarball, goes on once it is fixed, and never overwrites a later publish', async () => {
  await using cluster = await newCluster();
  const { sandbox, blobs } = cluster;
  const run = async (...words) =>
    (await sandbox.folder().run('registry', ...words, '--blobs', blobs))
      .replace(blobs, '[BUCKET]')
      .replace(/blobs\/..\/../, 'blobs/…');
  const { blobPath } = await sandbox.registry.add('left', '1.0.0');
  const [path, whole] = [blobPath.slice(sandbox.registry.dir.length), readFileSync(blobPath)];
  sandbox.registry.write({ [path]: 'damaged', 'feed.jsonl': '{"name":"left","v":"1.0.0"}\n' });
  expect(await run('import', 'registry')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_BLOB_E001]: the tarball of \`left@1.0.0\` is damaged in \`[ROOT]/registry\`
    hint: restore \`blobs/…/[HASH]\`, then run the command again"
  `);
  const server = await cluster.startServer();
  expect(await server.lines('left')).toEqual([]);

  sandbox.registry.write({ [path]: whole });
  expect(await run('import', 'registry')).toContain('Copied 1 of 1 package');
  expect(await run('export', 'backup')).toContain('Copied 1 of 1 package');
  await server.publish('left', '1.1.0');
  await server.yank('left', '1.0.0');
  expect(await run('import', 'registry')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_SERVE_E003]: \`[BUCKET]\` has publishes or yanks in its feed that \`[ROOT]/registry\` lacks
    hint: copy in the other direction, or into an empty target"
  `);

  expect(await run('export', 'backup')).toContain('Copied 1 of 1 package and 1 file');
  for (const file of ['le/ft/-/left', 'feed.jsonl']) {
    expect(sandbox.folder('backup').read(file)).toBe(`${(await server.get(file)).bytes}`);
  }

  sandbox
    .folder('news')
    .write({ 'advisories/index.jsonl': '{"id":"A-1"}\n', 'advisories/by-id/A-1.yaml': 'id: A-1\n' });
  expect(await run('import', 'news')).toContain('Copied 0 of 0 packages and 2 files');
  expect(`${(await server.get('advisories/by-id/A-1.yaml')).bytes}`).toBe('id: A-1\n');
  expect(await server.wholeVersions('left')).toEqual(['1.0.0', '1.1.0']);
});
