import { expect, test } from 'vitest';
import { awkward, library } from '../../fanout/strings';
import { core, crossTarget, onCore, publish, serve, startScene, startVerdaccio } from './scene';

test('npm: published to verdaccio, installed, imported and run', async () => {
  const { sandbox, run, startServer } = await startScene();
  await startVerdaccio({ sandbox, startServer });

  const renamed = { ...core, more: '[targets.publish.npm]\nname = "acme-core"' };
  const base = sandbox.project(library({ typescript: { 'index.js': 'export const mark = "!";' } }, renamed));
  const code = { 'index.js': 'import { mark } from "acme-core";\nexport const shout = (text) => text + mark;' };
  const strings = sandbox.project(library({ typescript: code }, onCore));
  expect(await crossTarget(strings, 'npm')).toEqual(['acme-core@0.4.7: missing']);
  expect(await publish(base, 'npm')).toBe('published');
  expect(await crossTarget(strings, 'npm')).toEqual(['acme-core@0.4.7: present']);
  expect(await publish(strings, 'npm')).toBe('published');
  expect(await publish(strings, 'npm')).toBe('already-published');
  strings.write({ 'README.md': 'Changed' });
  expect(await publish(strings, 'npm')).toBe(
    'M057_FAN_E005: `@acme/strings` 1.2.3 is published already, with other content',
  );

  // A pre-release must not become what everyone installs.
  strings.declare(library({ typescript: { 'index.js': 'throw 1;' } }, { version: '2.0.0-rc.1' }));
  expect(await publish(strings, 'npm')).toBe('published');

  // Nor must a fix for an older line.
  strings.declare(library({ typescript: { 'index.js': 'throw 1;' } }, { version: '1.1.9' }));
  expect(await publish(strings, 'npm', '--dry-run')).toBe('planned');
  expect(await publish(strings, 'npm')).toBe('published');
  expect(JSON.parse(await run(strings, 'npm', 'view', '@acme/strings', 'dist-tags', '--json'))).toEqual({
    latest: '1.2.3',
    next: '2.0.0-rc.1',
    'release-1.1': '1.1.9',
  });

  const user = sandbox.folder('user');
  user.write({ 'package.json': '{}', 'main.mjs': 'import { shout } from "@acme/strings"; console.log(shout("hi"));' });
  await run(user, 'npm', 'install', '--no-audit', '@acme/strings');
  expect(await run(user, 'node', 'main.mjs')).toBe('hi!\n');
  expect(JSON.parse(user.read('node_modules/@acme/strings/package.json')).description).toBe(awkward);
});

test('npm: a missing login fails the dry run, and a one-time password is asked for and passed on', async () => {
  const url = await serve(({ method, headers }) => {
    if (method !== 'PUT') return [404, {}];
    return headers['npm-otp'] === '123456' ? [200, {}] : [401, {}, { 'www-authenticate': 'OTP' }];
  });
  const { sandbox } = await startScene({ npm_config_registry: url });
  const strings = sandbox.project(library({ typescript: { 'index.js': '' } }));
  for (const flags of [['--dry-run'], []]) {
    expect(await publish(strings, 'npm', ...flags)).toBe('M057_FAN_E006: there is no credential for npm');
  }
  sandbox.folder().write({ '.npmrc': `${url.slice('http:'.length)}/:_authToken=logged-in\n` });
  expect(await publish(strings, 'npm')).toBe('M057_FAN_E006: npm asks for a one-time password');
  expect(await publish(strings, 'npm', '--otp=123456')).toBe('published');
});
