import { expect, test } from 'vitest';
import { sharingOneDaemon } from '../support/sandbox';
import { main, openApp } from './scene';

const startSandbox = sharingOneDaemon();

test('what `check` finds in a Mochi file is marked as it is typed, and cleared when it is fixed', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox, { fetched: true });
  await editor.open(main);
  expect(await editor.diagnostics(main)).toEqual([]);

  for (const [typed, marked, severity, saying] of [
    ['json.descrbe()', 'descrbe', 'error', 'did you mean `describe`'],
    ['"😀", now()', 'now', 'warning', '`clock`'],
    ['“json”', '“', 'error', 'curly quote'],
  ]) {
    await editor.type(main, 'json.describe()', typed);
    expect(await editor.diagnostics(main)).toEqual([[marked, severity, expect.stringContaining(saying)]]);
    await editor.type(main, typed, 'json.describe()');
    expect(await editor.diagnostics(main)).toEqual([]);
  }
});
