import { expect, test } from 'vitest';
import { LinkCache } from '../../daemon/core/linker/link-cache';
import { inspectWorkspace } from '../../daemon/io/workspace/read-workspace';
import { checkSources } from '../../daemon/services/programs/check-sources';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

test('check finds each kind of fault, with its place, and leaves the lock alone', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll({ 'left 1.0.0': {}, 'idle 1.0.0': {}, 'assert 1.0.0': {} });
  const app = sandbox.project({
    dependencies: { left: '^1', idle: '^1' },
    devDependencies: { assert: '^1' },
    more: '[targets.python.overrides]\n"src/clock.mochi" = "src/clock_py.mochi"',
    files: {
      'src/main.mochi': 'import "left"\nimport "right"\nimport "assert"\nleft.descrbe()\nassert.describe()\n',
      'src/clock.mochi': 'export fun time(): int {\n  return now()\n}\n',
      'src/clock_py.mochi': 'fun (\n',
      'tests/clock.mochi': 'import "assert"\nlet start = now()\n',
    },
  });
  expect(await app.run('check')).toMatchInlineSnapshot(`
    "exit 1
    error[M057_LINK_E010]: \`app\` never imports \`idle\`
     --> mochi.toml:7:1
    7 | idle = "^1"
      | ^^^^
    hint: run \`mochi pkg remove idle\`

    error[M057_CAP_E006]: \`now()\` needs \`clock\`, which \`app\` does not declare
     --> src/clock.mochi:2:10
    2 |   return now()
      |          ^^^
    hint: add \`"clock"\` to \`required\` under \`[capabilities]\`

    error[M057_LINK_E001]: expected a name, found the end of the file
     --> src/clock_py.mochi:1:6
    1 | fun (
      |      ^
    hint: fix the syntax here or just before

    error[M057_RESOLVE_E004]: \`right\` is not a dependency of \`app\`
     --> src/main.mochi:2:8
    2 | import "right"
      |        ^^^^^^^
    hint: run \`mochi pkg add right\`

    error[M057_RESOLVE_E004]: \`assert\` is only a dev-dependency of \`app\`, but is used outside tests
     --> src/main.mochi:3:8
    3 | import "assert"
      |        ^^^^^^^^
    hint: move it to \`[dependencies]\`

    error[M057_LINK_E004]: \`left\` does not export \`descrbe\`
     --> src/main.mochi:4:6
    4 | left.descrbe()
      |      ^^^^^^^
    hint: did you mean \`describe\`?

    Checked 4 files: 6 problems"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('check passes a sound project, and does not read what link wrote', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0', { capabilities: ['clock'], files: { 'src/main.mochi': 'now()' } });
  const app = sandbox.project({
    dependencies: { left: '^1' },
    more: '[capabilities]\nrequired = ["fs.read"]',
    files: { 'src/main.mochi': 'import "left"\nlet rows = load "rows.csv" as any' },
  });
  await app.must('link', '--out', 'all.mochi');
  expect(await app.run('check')).toBe('exit 0\nChecked 1 file: no problems');
});

test('unsaved text is checked in place of the files, with no lock and nothing fetched', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({
    dependencies: { left: '^1' },
    more: '[targets.python.overrides]\n"src/lib.mochi" = "src/lib_py.mochi"',
    files: { 'src/main.mochi': '', 'src/lib.mochi': '', 'src/lib_py.mochi': '' },
  });
  const overlay = new Map([
    [app.path('src/new.mochi'), 'import "left" import "./lib"\nleft.anything() lib.f() lib.g()'],
    [app.path('src/lib.mochi'), 'export fun f() {}'],
  ]);
  const { workspace } = inspectWorkspace(app.dir, sandbox.env);
  const { problems } = checkSources({ daemon: { links: new LinkCache() } }, workspace, undefined, overlay);
  expect(problems.map(({ code, location }) => [code, location])).toEqual([
    ['M057_LINK_E008', { file: app.path('src/lib.mochi'), line: 1, column: 12 }],
    ['M057_LINK_E004', { file: app.path('src/new.mochi'), line: 2, column: 29 }],
  ]);
});
