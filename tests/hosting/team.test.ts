import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { serve } from './serving';
import { expectHistoryOnPage, logIn, privateFlags, tellTeamStory } from './team-story';

test('a team gets tokens, shares a package and keeps it up, all on one running server', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const { url, command } = await serve(sandbox.folder(), 'registry', 'serve', '--local', 'registry', ...privateFlags);
  const { reader, readersToken, bobsToken } = await tellTeamStory(sandbox, url, ['--local', 'registry']);
  await expectHistoryOnPage(url, { authorization: `Basic ${btoa(`anyone:${readersToken}`)}` });
  for (const kept of [readFileSync(sandbox.folder().path('registry.sqlite'), 'latin1'), command.stderr]) {
    expect(kept).toContain('alice');
    expect(kept).not.toContain(readersToken.slice(-48));
  }

  expect((await logIn(reader, bobsToken)).stderr).toContain('refuses the login: the token has been revoked');
  expect(await reader.run('whoami')).toBe('exit 0\ncarol at http://127.0.0.1:[PORT]\nThe token may only read');
  await reader.must('logout');
  expect(await reader.run('whoami')).toContain('you are not logged in');

  const job = reader.withEnv({ MOCHI_TOKEN: readersToken, MOCHI_NO_DAEMON: undefined });
  expect(await job.run('outdated')).toMatch(/^exit 0\n.*`@corp\/billing@1.0.0` is deprecated: "counts in floats"/s);
  expect(sandbox.folder('home-carol').exists('daemon')).toBe(false);
});
