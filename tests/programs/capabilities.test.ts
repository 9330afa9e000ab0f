import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test('the audit finds an undeclared use in any dependency, wherever an importer could reach it', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('honest', '1.0.0', {
    dependencies: { sly: '^1' },
    capabilities: ['clock'],
    files: { 'src/main.mochi': 'let start = now()', 'tests/read.mochi': 'let rows = load "a" as any' },
  });
  await sandbox.registry.add('sly', '1.0.0', {
    files: {
      'src/main.mochi': 'import "../tests/setup"\neval("1")',
      'tests/setup.mochi': '\nsave [] to "out.json"',
    },
  });
  const app = sandbox.project({ dependencies: { honest: '^1' } });
  expect(await app.run('audit', 'capabilities')).toMatchInlineSnapshot(`
    "exit 1
    Package       Declares  Source uses
    honest@1.0.0  clock     clock
    sly@1.0.0     -         fs.write

    error[M057_CAP_E006]: \`save\` needs \`fs.write\`, which \`sly\` does not declare
     --> [HOME]/store/extracted/[HASH]/tests/setup.mochi:2:1
    2 | save [] to "out.json"
      | ^^^^
    hint: read that code before you trust \`sly@1.0.0\`, and tell its authors

    Audited 2 packages: 1 problem
    warning: \`eval()\` runs code that no scan can see, so \`sly\` may use any capability
     --> [HOME]/store/extracted/[HASH]/src/main.mochi:2:1
    2 | eval("1")
      | ^^^^"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('a patch may add no capability, and some changes are suspicious', async () => {
  await using sandbox = await startSandbox();
  const { registry } = sandbox;
  await registry.add('xz', '1.0.0');
  await registry.add('xz', '1.1.0', { capabilities: ['env'] });
  await registry.add('xz', '1.2.0', { capabilities: ['env', 'ffi'] });
  await registry.add('xz', '1.2.1', { capabilities: ['env', 'ffi', 'net.dial'] });
  await registry.add('xz', '1.2.2', { capabilities: ['env', 'ffi', 'net.dial'], files: { 'm4/host.m4': '' } });
  await registry.add('xz', '2.0.0', { capabilities: ['proc.spawn'] });
  const app = sandbox.project({ dependencies: { xz: '^1' } });
  expect(await app.run('audit', 'capabilities', '--suspicious')).toMatchInlineSnapshot(`
    "exit 1
    Package   Declares                                        Source uses
    xz@1.2.2  env, ffi (since 1.2.0), net.dial (since 1.2.1)  -

    error[M057_CAP_E002]: \`xz\` added \`net.dial\` in the patch release 1.2.1, after 1.2.0
    hint: stay on \`=1.2.0\`, or read the change and audit with \`--since xz@1.2.1\`

    Audited 1 package: 1 problem
    warning: \`xz\` added \`ffi\` in the minor release 1.2.0 (high-blast-capability-added-in-minor)
    hint: read what changed before you trust \`xz@1.2.2\`
    warning: \`xz\` added \`m4/host.m4\` in a patch release after 1.2.0 (build-script-files-added-in-patch)
    hint: read what changed before you trust \`xz@1.2.2\`"
  `);

  const connection = await sandbox.connect();
  const audit = async (params) => {
    const request = { cwd: app.dir, env: sandbox.env, ...params };
    const { packages, problems } = await connection.sendRequest('audit/capabilities', request);
    return [packages[0].added.map(({ capability }) => capability), problems.map(({ code }) => code)];
  };
  expect(await audit({ since: ['1.0.0'] })).toEqual([['env', 'ffi', 'net.dial'], ['M057_CAP_E002']]);
  expect(await audit({ since: ['xz@1.2.1'] })).toEqual([[], []]);
  expect(await audit({ since: ['xz@1.2.1'], suspiciousAsError: true })).toEqual([[], ['M057_CAP_E007']]);
  await expect(audit({ since: ['zx@1.0.0'] })).rejects.toThrow('`zx` is not in the lock');
  app.declare({ dependencies: { xz: '^2' } });
  expect(await audit({ suspiciousAsError: true })).toEqual([['proc.spawn'], []]);
});

test('permissions are those of the whole tree, less the dev-dependencies', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('http', '1.0.0', { dependencies: { tls: '^1' }, capabilities: ['net.dial', 'clock'] });
  await sandbox.registry.add('tls', '1.0.0', { capabilities: ['fs.read'] });
  await sandbox.registry.add('runner', '1.0.0', { capabilities: ['proc.spawn'] });
  const app = sandbox.project({
    dependencies: { http: '^1' },
    devDependencies: { runner: '^1' },
    more: '[capabilities]\nrequired = ["fs.read"]',
  });
  expect(await app.run('permissions')).toMatchInlineSnapshot(`
    "exit 0
    clock     http@1.0.0
    fs.read   app@0.1.0, tls@1.0.0
    net.dial  http@1.0.0"
  `);
  expect(await app.must('permissions', '--format=deno')).toBe('--allow-net --allow-read\n');
  expect(JSON.parse(await app.must('permissions', '--format=json')).required).toEqual(['clock', 'fs.read', 'net.dial']);
});
