// The compiler is named `mochi` too.

import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { distFolder } from '../support/command';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

/** The folder of a compiler that knows `--version`, `--help` and `check`. */
function compiler(sandbox: Sandbox, version: string) {
  const folder = sandbox.folder(`compiler-${version}`);
  const answers = `--version) echo v${version};; --help) echo run, test;; check) echo checked;; *) echo unknown >&2; exit 1`;
  folder.write({ mochi: `#!/bin/sh\ncase $1 in ${answers};; esac\n` });
  chmodSync(folder.path('mochi'), 0o755);
  return folder.dir;
}

const pathOf = (...folders: string[]) => [...folders, dirname(process.execPath)].join(delimiter);

describe.skipIf(process.platform === 'win32')('beside the compiler', () => {
  test('`mochi` tells of `pkg` in the help, and where the compiler lacks a verb of ours', async () => {
    await using sandbox = await startSandbox();
    const alone = sandbox.folder().withBin('mochi').withEnv({ MOCHI_COMPILER: 'missing' });
    const beside = alone.withEnv({ MOCHI_COMPILER: join(compiler(sandbox, '0.10.82'), 'mochi') });
    expect(await beside.run('--help')).toMatch(/^exit 0\nrun, test\nPackages:\n {2}mochi pkg/);
    expect(await alone.run('--help')).toMatch(/^exit 0\nPackages:.*warning: `MOCHI_COMPILER` is `missing`/s);
    expect(await beside.run('add', 'json@>=1')).toMatch(/^exit 1\nunknown\n.*hint: run `mochi pkg add .json@>=1.`$/s);
    expect(await alone.run('install')).toMatch(/^exit 2\n.*\nhint: run `mochi pkg install`$/);
    expect(await beside.run('check')).toBe('exit 0\nchecked');
    expect(await beside.run('test')).toBe('exit 1\nunknown');
  });

  test('doctor says which `mochi` comes first, and when the compiler is too old', async () => {
    await using sandbox = await startSandbox();
    const ours = sandbox.folder('ours').dir;
    symlinkSync(join(distFolder, 'mochi.js'), join(ours, 'mochi'));
    const examine = async (project, ...folders: string[]) => {
      const { checks } = await project.withEnv({ PATH: pathOf(...folders) }).json('doctor');
      return Object.fromEntries(
        checks.map(({ name, status, message, hint }) => [name, `${status} ${message}; ${hint}`]),
      );
    };
    const app = sandbox.project({ package: { mochi: '>=0.11' } });

    expect(await examine(app, ours, compiler(sandbox, '0.11.0'))).toMatchObject({
      command: expect.stringMatching(/^ok/),
      compiler: expect.stringMatching(/^ok Mochi 0\.11\.0/),
    });
    const theirs = compiler(sandbox, '0.10.82');
    expect(await examine(app, theirs, ours)).toMatchObject({
      command: expect.stringContaining(`put \`${ours}\` before \`${theirs}\` on \`PATH\`, or use \`mochi-pkg\``),
      compiler: expect.stringMatching(/^warning .* is too old: `app` needs `>=0\.11`/),
    });
    expect((await examine(sandbox.folder(), compiler(sandbox, '0.9.3'))).compiler).toMatch(/^warning .* is too old/);
  });
});
