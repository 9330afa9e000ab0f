// What is done to a back end's output. tests/outside/fanout/from-source.test.ts has the real back end.

import { chmodSync, readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { library } from './strings';

const startSandbox = sharingOneDaemon();

const source = 'export type Sign = Plus | Minus\nexport fun half(n: int): int { return n / 2 }\n';
const output = `# Version dev, generated on 2026-01-01 07:00 +0700
import sys
if hasattr(sys, "setrecursionlimit"):
    sys.setrecursionlimit(1000000)
Plus = None
Minus = None
def strings__half(n):
    return n // 2
`;

test.skipIf(process.platform === 'win32')(
  'a Python script becomes a package, unless an export is missing',
  async () => {
    await using sandbox = await startSandbox();
    const strings = sandbox.project(library({})).withEnv({ MOCHI_BACKEND: sandbox.folder().path('mochix') });
    strings.write({ 'src/main.mochi': source });
    sandbox.folder().write({ output, mochix: `#!/bin/sh\ncp "$HOME/output" "\${4#--out=}"\n` });
    chmodSync(sandbox.folder().path('mochix'), 0o755);
    const build = () => strings.run('publish', '--target=pypi', '--no-upload', '--out=out');

    expect(await build()).toMatch(/^exit 0.*`-3 \/ 2` is -2 there.*src\/main.mochi:2:41/s);
    const wheel = unzipSync(readFileSync(strings.path('out/acme_strings-1.2.3-py3-none-any.whl')));
    expect(strFromU8(wheel['acme_strings/_lowered.py'])).not.toMatch(/generated on|recursion|= None/);
    expect(strFromU8(wheel['acme_strings/__init__.py'])).toContain('from ._lowered import strings__half as half');

    strings.write({ 'src/main.mochi': `${source}export let LIMIT = 1\n` });
    expect(await build()).toMatch(/^exit 2.*left out `LIMIT`/s);
  },
);
