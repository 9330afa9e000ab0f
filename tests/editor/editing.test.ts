import { readlinkSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { serveFolder } from '../registries/scripted-server';
import { sharingOneDaemon, startSandbox as startOwnSandbox } from '../support/sandbox';
import { startEditor } from './fake-editor';
import { main, manifest, openApp } from './scene';

const startSandbox = sharingOneDaemon();
const saying = (words) => expect.stringContaining(words);
const titles = (actions) => actions.map(({ title }) => title);

test('a conflict marks the lines that cause it, and its quick fix ends it', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  expect([await editor.state(), await editor.diagnostics(manifest)]).toEqual(['locked', []]);
  await editor.type(manifest, 'web =', 'text = "^2"\r\nweb =');
  const errors = (await editor.diagnostics(manifest)).filter(([, severity]) => severity === 'error');
  expect(errors.map(([text]) => text).sort()).toEqual(['"^1"', '"^2"']);
  expect(errors[0][2]).toContain('depends on text');
  expect(editor.statuses.at(-1).state).toBe('conflict');
  expect(await editor.hover(manifest, 'w|eb')).toContain('**web 1.0.0** · locked');

  const before = editor.text(manifest);
  const actions = await editor.at('codeAction', manifest, '|"@m/json"');
  expect(titles(actions)).toMatchInlineSnapshot(`
    [
      "Raise @m/json from ^1 to ^2.0.0",
      "Lower text from ^2 to ^1.0.0",
      "Allow several majors of text",
      "Remove @m/json (breaks your code at main.mochi:3: describe is removed)",
      "Remove text",
    ]
  `);
  await editor.apply(actions.find(({ title }) => title.includes('@m/json')));
  expect(editor.text(manifest)).toBe(before.replace('"^1"', '"^2.0.0"'));
  expect(await editor.state()).toBe('stale');
});

test('a line that is typed anew into a conflict still hovers from the lock', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  await editor.type(manifest, 'web = "1"', '#');
  expect(await editor.state()).toBe('stale');
  await editor.type(manifest, '\n#', '\nweb = "9"');
  expect(await editor.state()).toBe('conflict');
  expect(await editor.hover(manifest, 'w|eb')).toContain('**web 1.0.0** · locked');
});

test('one bad line leaves the others working, and closing the file forgets it', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  await editor.open(main);
  for (const [line, underlined, words] of [
    ['web = { features = ["😀"], version = "one" }', '"one"', 'invalid version range'],
    ['web = "1', '', 'not closed'],
    ['web = "1"\r\nwbe = "1"', '"1"', 'wbe'],
  ]) {
    await editor.type(manifest, 'web = "1"', line);
    const errors = (await editor.diagnostics(manifest)).filter(([, severity]) => severity === 'error');
    expect(errors).toEqual([[expect.stringContaining(underlined), 'error', saying(words)]]);
    expect(await editor.diagnostics(main)).toEqual([]);
    expect(await editor.hover(manifest, '@m/|json')).toContain('app → @m/json `^1`');
    await editor.type(manifest, line, 'web = "1"');
  }
  await editor.type(manifest, editor.text(manifest), '');
  expect(await editor.state()).toBe('error');
  await editor.close(manifest);
  expect([await editor.state(), await editor.diagnostics(manifest)]).toEqual(['locked', []]);
});

test('with a mistyped name saved, ten others hover from the last good lock', async () => {
  await using sandbox = await startSandbox();
  const names = [...'abcdefghij'].map((letter) => `lib-${letter}`);
  await sandbox.registry.addAll(Object.fromEntries(names.map((name) => [`${name} 1.0.0`, {}])));
  const dependencies = Object.fromEntries(names.map((name) => [name, '^1']));
  const app = sandbox.project({ dependencies });
  await app.must('lock');
  const editor = await startEditor(app.declare({ dependencies: { ...dependencies, mistyped: '^7' } }));
  await editor.open(manifest);
  expect(await editor.diagnostics(manifest)).toEqual([['"^7"', 'error', saying('mistyped')]]);
  for (const name of names) expect(await editor.hover(manifest, `|${name}`)).toContain(`app → ${name} \`^1\``);
});

test('quick fixes upgrade a dependency and add what an import names', async () => {
  await using sandbox = await startSandbox();
  const { editor } = await openApp(sandbox);
  await editor.open(main);
  await editor.type(main, '"web"', '"extra"');
  expect(await editor.diagnostics(main)).toEqual([['"extra"', 'error', saying('not a dependency')]]);
  expect(await editor.diagnostics(manifest)).toEqual([['web', 'hint', saying('never imports')]]);

  const actions = [
    ...(await editor.at('codeAction', main, '"ex|tra"')),
    ...(await editor.at('codeAction', manifest, '"^|1"')),
  ];
  expect(titles(actions)).toEqual([
    'Add extra 0.3.1 to the dependencies',
    'Upgrade @m/json to 2.0.0 (nothing that this project uses has changed)',
  ]);
  for (const action of actions) await editor.apply(action);
  expect(editor.text(manifest)).toContain('"@m/json" = "^2.0.0" # 😀\r\nextra = "^0.3.1"\r\nweb = "1"\r\n');
  expect(await editor.diagnostics(main)).toEqual([]);
  expect(titles(await editor.at('codeAction', manifest, 'w|eb'))).toEqual(['Run mochi pkg remove web']);
});

async function askForCapability(sandbox, options) {
  const { app, editor } = await openApp(sandbox, { options });
  await sandbox.registry.add('web', '1.1.0', { capabilities: ['net.dial'] });
  await editor.type(manifest, 'web = "1"', 'web = "1.1"');
  expect(await editor.diagnostics(manifest)).toEqual([['"1.1"', 'error', saying('`net.dial`')]]);
  expect(await editor.state()).toBe('needs-consent');
  return { app, editor, actions: await editor.at('codeAction', manifest, 'w|eb') };
}

test('a capability is accepted only as it was shown, and once it is saved', async () => {
  await using sandbox = await startSandbox();
  const { app, editor, actions } = await askForCapability(sandbox);
  await expect(editor.apply(actions[0])).rejects.toThrow('nothing was accepted');
  await editor.save(manifest);
  await sandbox.registry.add('web', '1.2.0', { capabilities: ['net.dial', 'proc.spawn'] });
  await expect(editor.apply(actions[0])).rejects.toThrow('nothing was accepted');
  await sandbox.registry.add('web', '1.2.0', { yanked: true });
  await editor.apply(actions[0]);
  expect(app.locked()).toContain('web@1.1.0');
  expect(await editor.state()).toBe('locked');
});

test('an untrusted workspace is not written to', async () => {
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: '1' });
  const { app, editor, actions } = await askForCapability(sandbox, { trusted: false });
  expect(actions).toEqual([]);
  const command = { command: 'mochi.acceptCapabilityChange', arguments: [app.dir, 'any'] };
  await expect(editor.apply({ command })).rejects.toThrow('may not write');
  await editor.save(manifest);
  expect((await app.json('daemon', 'status')).projects).toContainEqual(
    expect.objectContaining({ root: app.dir, autoRelock: false }),
  );
});

test('a save relocks, and the status follows', async () => {
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: '1' });
  const { app, editor } = await openApp(sandbox);
  await editor.type(manifest, '"^1"', '"^2"');
  expect(await editor.state()).toBe('stale');
  await editor.save(manifest);
  await editor.until(() => editor.statuses.at(-1).state === 'locked');
  expect(editor.statuses.map(({ state }) => state)).toContain('relocking');
  expect(app.locked()).toContain('@m/json@2.0.0');
});

test('the status stays `locked` through a late word of a save, and through a slow registry', async () => {
  await using sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: '1' });
  await sandbox.registry.add('left', '1.0.0');
  const server = await serveFolder(sandbox.registry.dir, { maxAge: 0 });
  const app = sandbox.project({ dependencies: { left: '1' } }).withEnv({ MOCHI_REGISTRY: server.url });
  await app.must('fetch');
  const editor = await startEditor(app);
  await editor.open(manifest);
  await expect.poll(() => editor.state(), { timeout: 30_000 }).toBe('locked');
  const settled = editor.statuses.length;
  server.before = () => sleep(600);
  await editor.save(manifest);
  await editor.state();
  await editor.open(main, '');
  expect([await editor.state(), editor.statuses.slice(settled)]).toEqual(['locked', []]);
});

test('opening a project whose lock is behind writes nothing, and a save without a change relocks it', async () => {
  await using sandbox = await startSandbox();
  await sandbox.registry.add('left', '1.0.0');
  const app = sandbox.project();
  await app.must('lock');
  const editor = await startEditor(app.declare({ dependencies: { left: '1' } }).withEnv({ MOCHI_AUTO_RELOCK: '1' }));
  await editor.open(manifest);
  expect([await editor.state(), app.locked()]).toEqual(['stale', []]);
  await editor.save(manifest);
  await editor.until(() => editor.statuses.at(-1).state === 'locked');
  expect(app.locked()).toEqual(['left@1.0.0']);
});

test('a registry that does not answer holds up no manifest error', async () => {
  await using sandbox = await startSandbox();
  const server = await serveFolder(sandbox.registry.dir);
  server.before = () => new Promise(() => {});
  const app = sandbox.project({ dependencies: { slow: '1', bad: 'x.y' } });
  const editor = await startEditor(app.withEnv({ MOCHI_REGISTRY: server.url }));
  await editor.open(manifest);
  expect(await editor.diagnostics(manifest)).toEqual([['"x.y"', 'error', saying('invalid version range')]]);
});

test('`exit` ends the command and not the daemon, and so does an editor that hangs up', async () => {
  await using sandbox = await startOwnSandbox();
  const app = sandbox.project();
  const alone = await startEditor(app, { flags: ['--no-daemon', '--stdio'] });
  expect(await alone.state()).toBe('unlocked');
  expect((await app.json('daemon', 'status')).running).toBe(false);
  const [leaving, staying] = await Promise.all([startEditor(app), startEditor(app)]);
  for (const editor of [alone, leaving]) {
    await editor.request('shutdown');
    await editor.connection.sendNotification('exit');
    expect(await editor.command.ended).toMatchObject({ status: 0, stderr: '' });
  }
  expect(await staying.state()).toBe('unlocked');
  staying.command.child.stdin.end();
  expect(await staying.command.ended).toMatchObject({ status: 0, stderr: '' });
});

test('editors that are killed leave one daemon, which lets go of their project once it is deleted', async () => {
  await using sandbox = await startOwnSandbox({ MOCHI_AUTO_RELOCK: '1' });
  const app = sandbox.project();
  await app.must('lock');
  const daemon = await sandbox.connect();
  const status = () => daemon.sendRequest('daemon/status', { cwd: sandbox.root });
  const { pid } = await status();
  for (let turn = 0; turn < 10; turn++) {
    const editor = await startEditor(app);
    expect(await editor.state()).toBe('locked');
    await editor.command.stop('SIGKILL');
  }
  rmSync(app.dir, { recursive: true });
  await expect.poll(status, { timeout: 30_000 }).toMatchObject({ pid, clients: 0, projects: [] });
  if (process.platform === 'linux') expect(readlinkSync(`/proc/${pid}/cwd`)).toBe('/');
});
