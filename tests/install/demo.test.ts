import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RunningCommand } from '../support/command';
import { startSandbox } from '../support/sandbox';

test('without a compiler the demo ends at the linked file, and it stops its daemon', async () => {
  await using sandbox = await startSandbox();
  const temporary = sandbox.folder('tmp').dir;
  const env = { ...sandbox.env, PATH: '', TMPDIR: temporary, TEMP: temporary };
  const demo = new RunningCommand(join(import.meta.dirname, '../../fixtures/example/demo.mjs'), [], sandbox.root, env);
  const { status, stdout, stderr } = await demo.ended;
  expect(stdout).toMatch(/Locked 3 packages.*Fetched 3 packages.*└── @mochi\/table.*because.*into \.mochi.build/s);
  expect(stderr).toContain('M057_SOLVER_E002');
  expect(status).toBe(0);

  const scratch = readdirSync(temporary).find((name) => name.startsWith('mochi-demo-'));
  const afterwards = sandbox.folder().withEnv({ ...env, MOCHI_HOME: join(temporary, `${scratch}`, 'home') });
  expect(await afterwards.json('daemon', 'status')).toMatchObject({ running: false });
  expect(await afterwards.must('daemon', 'logs')).toContain('fetch');
});
