import { expect, test } from 'vitest';
import { repository } from '../manual/repository';
import { startSandbox } from '../support/sandbox';

test('a platform that has no SQLite binary is told so', async () => {
  await using sandbox = await startSandbox();
  const app = sandbox.project({ files: { 'mips.cjs': `Object.defineProperty(process, 'arch', { value: 'mips' });` } });
  expect(await app.withEnv({ NODE_OPTIONS: '--require ./mips.cjs' }).run('lock', '--no-daemon')).toMatch(
    /^exit 2\nerror\[M057_PLATFORM_E001\]: mochid has no SQLite binary that loads on \w+-mips with Node \S+\nhint: .*$/,
  );
});

test('the lock tells npm 10 not to compile SQLite', () => {
  const { packages } = JSON.parse(repository.read('package-lock.json'));
  expect(packages['node_modules/better-sqlite3'].gypfile, 'run `npm run dependencies`').toBe(false);
});
