import { lstatSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const files = { 'src/main.mochi': 'print("a\u202eb")\n', 'src/unused.mochi': 'print(2)\n', empty: '' };

test.each([
  [['link', '--out'], 'linked file'],
  [['sbom', 'show', '--out'], 'SBOM'],
  [['sbom', 'show', '--format=spdx', '--out'], 'SBOM'],
  [['pack', '--out'], 'tarball'],
  [['run', '--trace'], 'trace'],
])('%j replaces only an empty file or its own kind', async (words, noun) => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files });
  for (const file of ['mochi.toml', 'src/unused.mochi']) {
    const before = app.read(file);
    expect((await app.json(...words, file)).error.message).toMatch(
      new RegExp(`${file.slice(-5)}\`, which is no ${noun}$`),
    );
    expect(app.read(file)).toBe(before);
  }
  const harmless = words.map((word) => (word === 'run' ? 'check' : word));
  await app.must(...harmless, 'empty');
  expect(app.read('empty')).not.toBe('');
  await app.must(...harmless, 'empty');
});

test('`-` is stdout, or is refused, and never names a file', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files });
  await app.must('link', '--out=linked.mochi');
  expect(await app.must('link', '--out', '-')).toBe(app.read('linked.mochi'));
  expect(JSON.parse(await app.must('sbom', 'show', '--out', '-')).bomFormat).toBe('CycloneDX');
  for (const words of [
    ['pack', '--out'],
    ['publish', '--target=npm', '--no-upload', '--out'],
    ['check', '--trace'],
  ]) {
    expect((await app.json(...words, '-')).error.message).toBe(`\`${words.at(-1)}\` cannot be stdout here`);
  }
  expect(app.exists('-')).toBe(false);
});

test.skipIf(process.platform === 'win32')('what is no plain file stays what it is, also behind a link', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files });
  const server = createServer();
  await new Promise((listening) => server.listen(app.path('s'), listening));
  onTestFinished(() => void server.close());
  symlinkSync(app.path('s'), app.path('alias'));
  for (const words of [
    ['link', '--out=s'],
    ['sbom', 'show', '--out=alias'],
    ['pack', '--out=s'],
  ]) {
    expect((await app.json(...words)).error.message).toMatch(/it is a device, a pipe or a socket$/);
  }
  expect([lstatSync(app.path('s')).isSocket(), lstatSync(app.path('alias')).isSymbolicLink()]).toEqual([true, true]);
});
