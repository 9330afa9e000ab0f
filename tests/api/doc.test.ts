import { chmodSync, readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';

test('`doc` writes a page for each package, links their types, and leaves no stale page', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const geo = '/// A <b>place</b>, as in `x < y`.\nexport type Point { x: int }';
  await sandbox.registry.add('@acme/geo', '1.0.0', { files: { 'src/main.mochi': geo } });
  const files = {
    'src/main.mochi': 'import "@acme/geo"\nexport fun show(at: geo.Point) {}',
    browser: '#!/bin/sh\necho "$1" >opened',
  };
  const app = sandbox.project({ dependencies: { '@acme/geo': '1' }, files });
  const pages = () => readdirSync(app.path('.mochi/doc')).sort();

  expect(await app.run('doc')).toBe('exit 0\nDocumented 2 packages: .mochi/doc/index.html');
  expect(pages()).toEqual(['@acme+geo@1.0.0.html', 'app@0.1.0.html', 'index.html']);
  expect(app.read('.mochi/doc/app@0.1.0.html')).toContain(
    'geo.<a href="%40acme%2Bgeo%401.0.0.html#struct.Point">Point</a>',
  );
  expect(app.read('.mochi/doc/@acme+geo@1.0.0.html')).toContain(
    'A &#60;b&#62;place&#60;/b&#62;, as in <code>x &#60; y</code>.',
  );

  chmodSync(app.path('browser'), 0o755);
  await app.withEnv({ BROWSER: app.path('browser') }).must('doc', '--no-deps', '--open');
  expect(pages()).toEqual(['app@0.1.0.html', 'index.html']);
  const opened = () => app.exists('opened') && app.read('opened').trim();
  if (process.platform !== 'win32')
    await expect.poll(opened, { timeout: 30_000 }).toBe(pathToFileURL(app.path('.mochi/doc/index.html')).href);
});
