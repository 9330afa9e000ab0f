import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { type Sandbox, sharingOneDaemon } from '../support/sandbox';

const startSandbox = sharingOneDaemon();

async function smallProject(sandbox: Sandbox) {
  await sandbox.registry.addAll({ 'left 1.0.0': { right: '^1' }, 'right 1.0.0': {}, 'right 2.0.0': {} });
  return sandbox.project({ dependencies: { left: '^1' } });
}

const withoutTimes = (text: string) => text.replace(/[\d.]+ ms/g, 'T').replace(/ +/g, ' ');

test('bench times each step and leaves the project as it was', async () => {
  await using sandbox = await startSandbox();
  const app = await smallProject(sandbox);
  expect(withoutTimes(await app.run('bench', '--runs', '3'))).toMatchInlineSnapshot(`
    "exit 0
    2 packages, 3 runs of each step
    step median p95
    resolve T T
    relock T T
    check T T
    fetch T T"
  `);
  expect(readdirSync(app.dir)).toEqual(['mochi.toml']);
});

test('its own JSON is a baseline, and a step fails only by more than the threshold', async () => {
  await using sandbox = await startSandbox();
  // Enough work that no machine does it in the half millisecond that is always let pass.
  const names = Array.from({ length: 300 }, (_, n) => `lib${n}`);
  for (const name of names) await sandbox.registry.add(name, '1.0.0', { tarball: Buffer.from(name) });
  const app = sandbox.project({ dependencies: Object.fromEntries(names.map((name) => [name, '1'])) });
  const result = await app.json('bench', '--runs', '1');
  const saved = (medianMs: number) =>
    JSON.stringify({
      ...result,
      steps: [
        { ...result.steps[0], medianMs },
        { name: 'gone', medianMs },
      ],
    });
  app.write({ 'slow.json': saved(1e6), 'quick.json': saved(0.001) });
  const against = (...words: string[]) => app.run('bench', '--runs', '1', '--baseline', ...words);

  expect(await against('slow.json')).toMatch(/^exit 0\n/);
  expect(await against('quick.json', '--threshold', '1000000000000')).toMatch(/^exit 0\n/);
  expect(withoutTimes(await against('quick.json'))).toMatchInlineSnapshot(`
    "exit 1
    300 packages, 1 run of each step
    step median p95 baseline change
    resolve T T T +T, too slow
    relock T T
    check T T
    fetch T T"
  `);
});

test('bad input is refused before anything is timed', async () => {
  await using sandbox = await startSandbox();
  const app = await smallProject(sandbox);
  expect(await app.run('bench', '--baseline', 'mochi.toml')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`[ROOT]/app/mochi.toml\` is not a result of \`bench\`
    hint: make one with \`mochi pkg bench --json > FILE\`"
  `);
  expect(await app.run('bench', '--baseline', 'absent.json')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_IO_E001]: cannot read \`[ROOT]/app/absent.json\`: it does not exist
    hint: check the path"
  `);
  expect(await app.run('bench', '--runs', '0')).toMatchInlineSnapshot(`
    "exit 2
    error[M057_USAGE_E001]: \`--runs\` cannot be 0
    hint: write it like \`--runs 20\`"
  `);
  app.declare({ dependencies: { left: '^1', right: '^2' } });
  expect((await app.json('bench')).error.code).toBe('M057_SOLVER_E002');
});
