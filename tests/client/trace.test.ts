import { expect, test } from 'vitest';
import type { Project } from '../support/project';
import { sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();
const graph = { 'left 1.0.0': { right: '^1' }, 'right 1.0.0': {}, 'right 2.0.0': {} };

function spansOf(app: Project) {
  return JSON.parse(app.read('trace.json')).traceEvents.filter(({ ph }) => ph === 'X');
}

const labelsOf = (app: Project) => spansOf(app).map(({ name, args }) => `${name} ${args.subject ?? ''}`.trim());

test.each([[[]], [['--no-daemon']]])(
  'a trace holds both processes on one clock, in spans that nest %j',
  async (flags) => {
    await using sandbox = await startSandbox();
    await sandbox.registry.addAll(graph);
    await sandbox.folder().must('cache', 'clean');
    const app = sandbox.project({ dependencies: { left: '^1' } });
    await app.must('fetch', '--trace', 'trace.json', ...flags);

    expect(labelsOf(app)).toEqual(
      expect.arrayContaining([
        'client.start',
        'request.fetch',
        'solver.solve',
        'index.read right',
        'fetch.download left@1.0.0',
        'fetch.extract right@1.0.0',
        'lockfile.write',
      ]),
    );
    const spans = spansOf(app);
    const holds = (outer, inner) => outer.ts <= inner.ts && inner.ts + inner.dur <= outer.ts + outer.dur;
    const call = spans.find(({ name }) => name === 'client.call');
    expect(spans.filter((span) => span.pid !== call.pid && !holds(call, span))).toEqual([]);
    for (const a of spans) {
      const starting = spans.filter((b) => b.pid === a.pid && b.tid === a.tid && b.ts > a.ts && b.ts < a.ts + a.dur);
      expect(starting.filter((b) => !holds(a, b))).toEqual([]);
    }
  },
);

test('a command that fails is traced too', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll(graph);
  const app = sandbox.project({ dependencies: { left: '^1', right: '^2' } });
  expect((await app.json('lock', '--trace', 'trace.json')).error.code).toBe('M057_SOLVER_E002');
  expect(labelsOf(app)).toEqual(expect.arrayContaining(['solver.solve', 'solver.explain', 'solver.fixes']));
});

test('a trace that cannot be written stops the command before it starts', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project();
  expect(await app.run('lock', '--trace', 'absent/trace.json')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_IO_E002]: cannot write the trace to \`[ROOT]/app/absent/trace.json\`: no such file or directory
    hint: check the path after \`--trace\`"
  `);
  expect(app.exists('mochi.lock')).toBe(false);
});

test('a conflict is explained before its fixes are sought, and printed once', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.addAll(graph);
  const app = sandbox.project({ dependencies: { left: '^1', right: '^2' } });
  const connection = await sandbox.connect();
  const heard = [];
  connection.onUnhandledProgress(({ value }) => heard.push(value));
  const params = { cwd: app.dir, env: sandbox.env, progressToken: 1 };
  const { data } = await connection.sendRequest('resolve', params).catch((error) => error);

  const { fixes, hint: _, ...explanation } = data;
  expect(fixes).not.toEqual([]);
  expect(heard.filter(({ kind }) => kind !== 'work')).toEqual([{ kind: 'conflict', problem: explanation }]);
  expect((await app.run('lock')).match(/^(error|hint|Fix options)/gm)).toEqual(['error', 'hint', 'Fix options']);
});
