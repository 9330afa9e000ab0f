import { expect, test } from 'vitest';
import { userConfigWarnings } from '../../daemon/project/check-user-config';
import { startSandbox } from '../support/sandbox';
import { clientRig, failureOf } from './client-rig';

const corp = 'name = "corp"\nurl = "https://corp.example"\n';

test('every unknown key and misnamed file is pointed out, with the right one and never a value', async () => {
  const { home } = await clientRig();
  home.write({
    'config/auth.toml': '[origins."https://corp.example"]\ntokne = "hunter2"\n',
    'config/config.toml': 'auto_relock = false\nattempts = 2\n[network]\ncafile = "x"\n[cache]\nflavour = 1\n',
    'config/registries.toml': `[[alternate]]\n${corp}priorty = 1\n`,
    'config/registry.toml': '',
  });
  const warnings = userConfigWarnings(home.path('config'));
  expect(warnings.map(({ hint, location }) => `${location?.line ?? '-'}: ${hint}`)).toEqual([
    '2: did you mean `token`?',
    '1: did you mean `auto-relock`?',
    '2: it belongs under `network` in `config.toml`',
    '4: did you mean `ca-file`?',
    '6: the keys there are `limit-gb`',
    '4: did you mean `priority`?',
    '-: did you mean `registries.toml`?',
  ]);
  expect(JSON.stringify(warnings)).not.toContain('hunter2');
});

test.each([
  ['scopes', `[[alternate]]\n${corp}scope = ["@corp"]`],
  ['alternate', `[[alternates]]\n${corp}`],
  ['default', '[defualt]\nurl = "https://corp.example"'],
])('a misspelt `%s` stops every lookup', async (meant, text) => {
  const rig = await clientRig();
  rig.home.write({ 'config/registries.toml': text });
  expect((await failureOf(rig.open(rig.registry.dir).versions())).hint).toBe(`did you mean \`${meant}\`?`);
});

test('a command warns of an unknown key, and goes on', async () => {
  await using sandbox = await startSandbox({ MOCHI_NO_DAEMON: '1' });
  sandbox.folder('home/config').write({ 'config.toml': 'auto_relock = false\n' });
  expect(await sandbox.project().run('lock')).toMatch(/^exit 0\n.*`auto_relock`.*did you mean `auto-relock`\?/s);
});
