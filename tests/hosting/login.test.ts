import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { serve } from './serving';
import { logIn } from './team-story';

test('a token is made, used and revoked while the server runs, and is kept only as a hash', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('json', '1.0.0');
  const root = sandbox.folder();
  const { url } = await serve(root, 'registry', 'serve', '--local', 'registry', '--auth', 'tokens');
  const { token, id } = await root.json(
    'registry',
    'token',
    'create',
    'carol',
    '--expires',
    '1h',
    '--local',
    'registry',
  );
  const stored = readFileSync(root.path('registry.sqlite'), 'latin1');
  expect([stored.includes('carol'), stored.includes(token.slice(-48))]).toEqual([true, false]);

  const app = sandbox.project({ dependencies: { json: '1' } }).withEnv({ MOCHI_REGISTRY: url });
  await app.withEnv({ MOCHI_TOKEN: token }).must('lock');
  expect(root.exists('home/daemon')).toBe(false);
  expect((await logIn(app, `${token}\n`)).stdout).toMatch(/as carol\nThe token may only read, until 20/);

  await root.must('registry', 'token', 'revoke', id, '--local', 'registry');
  expect(await app.run('whoami')).toContain('refuses the login: the token has been revoked');
  await app.must('logout');
  expect(root.read('home/config/auth.toml')).not.toContain(token);
});
