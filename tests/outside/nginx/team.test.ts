import { expect, test } from 'vitest';
import { serve } from '../../hosting/serving';
import { expectHistoryOnPage, logIn, privateFlags, tellTeamStory } from '../../hosting/team-story';
import { startSandbox } from '../../support/sandbox';
import { freeHost, startNginx, withTls } from './start-nginx';

const withPassword = 'auth_basic "staff"; auth_basic_user_file ../htpasswd;';
const htpasswd = 'staff:{PLAIN}front/door@1\n';

test("a team's story on a folder, behind an nginx that has TLS and a password of its own", async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const [root, host] = [sandbox.folder(), await freeHost()];
  root.write({ htpasswd, netrc: 'machine 127.0.0.1 login staff password front/door@1\n' });
  const flags = [...privateFlags, '--public-url', `https://${host}`];
  const server = await serve(root, 'registry', 'serve', '--local', 'registry', ...flags);
  const proxy = `location / { proxy_pass ${server.url}; }`;
  await using _nginx = await startNginx(
    sandbox,
    `server { listen ${host} ssl http2; ${withTls} ${withPassword} ${proxy} }`,
  );

  const story = await tellTeamStory(sandbox, `https://${host}`, ['--local', 'registry'], { NETRC: root.path('netrc') });
  await expectHistoryOnPage(server.url, { authorization: `Bearer ${story.readersToken}` });

  const alice = story.alice.withEnv({ NETRC: undefined });
  expect(await alice.run('owner', 'ls')).toMatch(/^exit 2\n.*it wants a password.*--username/s);
  expect((await logIn(alice, 'front/door@1\n', '--username', 'staff')).stdout).toContain('as alice');
  expect(await alice.must('owner', 'remove', 'bob')).not.toContain('bob');
});

test('a static site with a password and a page for every missing file serves what it has', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  const host = await freeHost();
  await sandbox.registry.add('json', '1.0.0');
  sandbox.registry.write({ 'index.html': '<!doctype html><title>Packages</title>' });
  sandbox.folder().write({ htpasswd });
  const site = `root "${sandbox.registry.dir}"; location / { try_files $uri /index.html; }`;
  await using _nginx = await startNginx(
    sandbox,
    `server { listen ${host} ssl http2; ${withTls} ${withPassword} ${site} }`,
  );

  const app = sandbox.project({ dependencies: { json: '1' } }).withEnv({ MOCHI_REGISTRY: `https://${host}` });
  expect(await app.run('fetch')).toContain('it wants a password');
  expect((await logIn(app, 'front/door@1', '--username', 'staff')).status).toBe(0);
  await app.must('fetch');
  expect(await app.run('add', 'jsno')).toMatch(/^exit 2\n.*`jsno` may be missing.*hosts-without-404/s);
  expect(app.locked()).toEqual(['json@1.0.0']);
});
