import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { followGuide } from './follow-guide';

test('the guide works as written, but for the one step that needs the compiler', async () => {
  await using sandbox = await startSandbox();
  const { shell, skipped } = await followGuide(sandbox, { hasCompiler: false });
  expect(skipped).toEqual(['mochi run']);
  expect(shell.locked()).toEqual(['banner@1.1.0', 'greet@2.0.0']);

  // What the guide promises of a vendor folder.
  shell.remove('../registry');
  shell.remove('.mochi');
  await shell.withEnv({ MOCHI_HOME: shell.path('../empty-home') }).must('pkg', 'link', '--frozen', '--no-daemon');
  expect(shell.read('.mochi/build/vm3/src/main.mochi')).toContain('"Hello, " + name');
}, 180_000);
