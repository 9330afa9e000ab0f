import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { installedCompiler, installedCompilerVersion } from '../../../daemon/io/compiler/installed-compiler';
import { CacheDatabase } from '../../../daemon/io/platform/cache-database';
import { findCompiler } from '../../../protocol/programs/find-compiler';

describe.skipIf(process.platform === 'win32')('the installed compiler', () => {
  let root: string;
  let database: CacheDatabase;
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'compiler-'));
    database = new CacheDatabase(join(root, 'cache.sqlite'), 'test', (error) => expect.fail(String(error)));
  });
  afterEach(() => {
    database.close();
    rmSync(root, { recursive: true });
  });

  function script(path, body, mode = 0o755) {
    const file = join(root, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode });
    return file;
  }

  test('is the first `mochi` on PATH that can be run and is not ours', () => {
    script('package/dist/mochid.js', '');
    mkdirSync(join(root, 'npm'));
    symlinkSync(script('package/dist/mochi.js', ''), join(root, 'npm/mochi'));
    script('pnpm/mochi', 'exec node "$basedir/../mochid/dist/mochi.js" "$@"');
    script('plain/mochi', '', 0o644);
    script('relative/mochi', '');
    const real = script('real/mochi', '');
    const PATH = ['relative', ...['npm', 'pnpm', 'plain', 'absent', 'real'].map((name) => join(root, name))];
    expect(findCompiler({ PATH: PATH.join(delimiter) }, root)).toBe(real);
  });

  test('is what MOCHI_COMPILER names, with no falling back to PATH', () => {
    const PATH = dirname(script('real/mochi', ''));
    const other = script('tools/other', '');
    expect(findCompiler({ PATH, MOCHI_COMPILER: 'tools/other' }, root)).toBe(other);
    expect(findCompiler({ PATH, MOCHI_COMPILER: 'tools/absent' }, root)).toBeUndefined();
  });

  test('is asked for its version once, and again when the file changes', async () => {
    const install = (version) => script('mochi', `echo asked >> log; echo "mochi version ${version} (abc1234)"`);
    const version = async () => (await installedCompilerVersion({ PATH: root }, root, database))?.text;
    install('0.10.82');
    expect([await version(), await version()]).toEqual(['0.10.82', '0.10.82']);
    install('v0.11.0-rc.1');
    expect(await version()).toBe('0.11.0-rc.1');
    expect(readFileSync(join(root, 'log'), 'utf8')).toBe('asked\nasked\n');
  });

  test.each([
    ['echo "mochi version dev (unknown)"', true],
    ['echo 1.2.3; exit 1', false],
  ])('has no version if it does `%s`', async (body, responds) => {
    const path = script('mochi', body);
    expect(await installedCompiler({ PATH: root }, root, database)).toEqual({ path, responds });
  });
});
