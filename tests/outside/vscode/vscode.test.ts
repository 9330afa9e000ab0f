// One sitting in real VS Code, from a machine without the command to a crashed daemon. Each test goes on from the last.

import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { distFolder } from '../../support/command';
import type { Project } from '../../support/project';
import { type Sandbox, startSandbox } from '../../support/sandbox';
import { startVsCode } from './code-server';
import { weatherApp } from './weather-app';
import { Workbench } from './workbench';

const cleanUps: (() => unknown)[] = [];
const eventually = (look: () => unknown) => expect.poll(look, { timeout: 120_000, interval: 250 });
let sandbox: Sandbox;
let app: Project;
let code: Workbench;
let hasFailed = false;

beforeAll(async () => {
  sandbox = await startSandbox({ MOCHI_AUTO_RELOCK: undefined });
  cleanUps.push(() => sandbox[Symbol.asyncDispose]());
  app = await weatherApp(sandbox);
  // The developer may have the command installed, which the editor must not find.
  const bin = sandbox.folder('bin');
  symlinkSync(process.execPath, bin.path('node'));
  code = new Workbench(await startVsCode(sandbox.folder('vscode'), app, { ...sandbox.env, PATH: bin.dir }, cleanUps));
});

beforeEach(({ skip }) => skip(hasFailed, 'an earlier step failed'));

afterEach(async ({ task }) => {
  if (task.result?.state !== 'fail') return;
  hasFailed = true;
  await code.screenshot('failure');
});

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

test('without the command it says how to install it, and connects once it is there', async () => {
  await code.status('not installed').waitFor();
  // The same words were shown at the start, and would be replaced under the pointer.
  await code.command('Notifications: Clear All Notifications');
  await code.page.locator('.notification-toast').waitFor({ state: 'detached' });
  await code.status('not installed').click();
  expect(await code.page.locator('.notification-toast').innerText()).toContain('npm install --global');
  symlinkSync(join(distFolder, 'mochi-pkg.js'), join(sandbox.root, 'bin/mochi-pkg'));
  await code.button('Try Again').click();
  await code.status('locked').waitFor();
});

test('an untrusted workspace gets answers, and a save relocks only once it is trusted', async () => {
  await code.open('mochi.toml');
  expect(await code.hover('http', 'Why it is here')).toContain('Capabilities: net.dial');
  const before = app.read('mochi.lock');
  await code.replaceLine('http', 'http = "^2.0"');
  await code.press('Control+s');
  await eventually(() => app.read('mochi.toml')).toContain('"^2.0"');
  await code.status('lock is behind').waitFor();
  expect((await app.json('daemon', 'status')).projects).toMatchObject([{ autoRelock: false }]);
  expect(app.read('mochi.lock')).toBe(before);

  await code.page.locator('.statusbar').getByText('Restricted Mode').click();
  await code.button('Trust').click();
  await code.page
    .locator('.monaco-modal-editor-block')
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
  await eventually(async () => (await app.json('daemon', 'status')).projects).toMatchObject([{ autoRelock: true }]);
  await code.status('lock is behind').waitFor();
  await code.replaceLine('http', 'http = "^2"');
  await code.press('Control+s');
  await eventually(() => app.read('mochi.lock')).not.toBe(before);
});

test('the tree leads to a transitive dependency in the lock, whose hover says why it is there', async () => {
  await code.status('locked').click();
  await code.dependency('chart').locator('.monaco-tl-twistie').click();
  await code.text('locked 1.4.0, newest 2.0.0').waitFor();
  await code.open('mochi.lock', { beside: true });
  await code.dependency('strings').click();
  const hover = await code.hover('"strings"', 'Why it is here');
  expect(hover).toContain('weather → http ^2 → url ^1 → strings >=0.4, <0.6');
  expect(hover).toContain('your manifest depends on chart ^1.4');
  await code.screenshot('hover');
  await code.command('View: Close Editor Group');
});

test('an import has a hover, and leads to the source of its package', async () => {
  await code.file('src').click();
  await code.open('main.mochi');
  expect(await code.hover('"json"', 'Why it is here')).toContain('weather → json ^1.2');
  await code.text('"json"').click();
  await code.press('F12');
  await code.text('"json 1.2.5"').waitFor();
});

test("imports are completed, explained and followed, beside Mochi's own extension", async () => {
  await code.command('View: Close All Editors');
  await code.open('main.mochi');
  await eventually(async () => (await code.colourOf('print')) === (await code.colourOf('more code'))).toBe(true);
  await code.replaceLine('more code', 'json');
  expect(await code.suggestions('.', 'parse')).toEqual(['describe', 'keyword', 'parse']);
  await code.type('pa');
  await code.page.locator('.suggest-widget .monaco-list-row.focused', { hasText: 'parse' }).waitFor();
  await code.press('Enter');
  await code.type('("{}",');
  await code.page.locator('.parameter-hints-widget .parameter.active', { hasText: 'depth: int' }).waitFor();
  await code.type(' 1)');
  await code.press('Control+s');

  const hover = await code.hover('parse', 'json 1.2.5');
  for (const part of [
    'fun parse(text: string, depth: int): any',
    'Reads **any** [text](http://127.0.0.1/).',
    'From the language',
  ])
    expect(hover.replaceAll('\u00a0', ' ')).toContain(part);
  expect(await code.page.locator('.monaco-hover:visible .rendered-markdown a').count()).toBe(0);
  await code.screenshot('symbol');
  await code.text('parse').click();
  await code.press('F12');
  await code.page.locator('.statusbar').getByText('Ln 6, Col 12').waitFor();
  await code.text('"json 1.2.5"').waitFor();

  await code.open('mochi.toml');
  expect(await code.hover('json', 'breaks this project')).toContain('src/main.mochi:6: parse is removed');
});

test('a typed conflict is marked and explained, and its quick fix and a save change the lock', async () => {
  await code.replaceLine('chart', 'chart = "^2"');
  await code.status('conflict').waitFor();
  await eventually(() => code.page.locator('.squiggly-error').count()).toBe(2);
  expect(await code.hover('"^2"', 'chart 1.4.0')).toContain('no version of strings satisfies both');
  await code.screenshot('conflict');

  await code.quickFix(/Raise json.*breaks your code at main.mochi:6/);
  await code.status('lock is behind').waitFor();
  expect(app.locked()).toContain('strings@0.4.7');
  await code.press('Control+s');
  await eventually(() => app.locked()).toEqual([
    'chart@2.0.0',
    'http@2.1.0',
    'json@2.0.0',
    'strings@0.5.1',
    'url@1.0.3',
  ]);
  await code.status('locked').waitFor();
  expect(app.read('.mochi/deps/strings/src/main.mochi')).toContain('0.5.1');
});

test('a new capability waits for consent, which a quick fix gives', async () => {
  await sandbox.registry.add('json', '2.1.0', { capabilities: ['fs.read'] });
  await code.replaceLine('json', 'json = "^2.1"');
  await code.status('needs consent').waitFor();
  await code.quickFix('Accept the new capabilities');
  await eventually(() => app.locked()).toContain('json@2.1.0');
  await code.status('locked').waitFor();
});

test('the palette adds, explains and removes a dependency, and tells of a failure', async () => {
  await code.command('Mochi: Add Dependency...');
  await code.answer('name, or name@range', 'dates');
  await eventually(() => code.dependency('dates').innerText()).toContain('0.9.2 · clock');

  await code.command('Mochi: Remove Dependency...');
  await code.choose('dates');
  await code.dependency('dates').waitFor({ state: 'detached' });
  expect(app.read('mochi.toml')).not.toContain('dates');

  await code.command('Mochi: Add Dependency...');
  await code.answer('name, or name@range', 'nowhere');
  await code.page
    .locator('.notification-toast')
    .getByText(/^mochi pkg add: .*nowhere/)
    .waitFor();

  await code.command('Mochi: Why Is This Package Here?');
  await code.choose('url');
  const preview = code.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  await preview.getByText('weather → http').waitFor();
  await code.page.getByRole('tab', { name: 'why url' }).click({ button: 'middle' });
});

test('a quick fix adds and fetches what an import names, and another runs the command of a hint', async () => {
  await code.open('main.mochi');
  await code.replaceLine('more imports', 'import "dates"');
  await code.quickFix('Add dates 0.9.2 to the dependencies (needs clock)');
  await eventually(() => app.exists('.mochi/deps/dates')).toBe(true);
  await code.status('locked').waitFor();

  await code.open('main.mochi');
  await code.replaceLine('"dates"', '//');
  await code.press('Control+s');
  await code.open('mochi.toml');
  await code.text('dates').click();
  await code.quickFix('Run mochi pkg remove dates');
  await code.dependency('dates').waitFor({ state: 'detached' });
  await code.page.locator('.panel .view-line', { hasText: '$ mochi pkg remove dates' }).waitFor();
  await code.command('View: Toggle Panel Visibility');
});

test('without its packages it says so, and fetches on a click or when it has asked', async () => {
  const loseThePackages = (name: string) => renameSync(app.path('.mochi'), join(sandbox.root, name));
  loseThePackages('lost');
  await code.status('packages missing').click();
  await code.status('locked').waitFor();

  loseThePackages('lost again');
  await code.command('Mochi: Reconnect to the Daemon');
  await code.answerNotification('5 packages are not fetched', 'Fetch');
  await eventually(() => app.exists('.mochi/deps/json')).toBe(true);
  await code.status('locked').waitFor();
});

test('after the daemon is killed it starts another, and a save relocks again', async () => {
  const daemonPid = async () => (await app.json('daemon', 'status')).pid;
  const killed = await daemonPid();
  process.kill(killed, 'SIGKILL');
  await eventually(daemonPid).toSatisfy((pid) => pid !== null && pid !== killed);
  await code.status('locked').waitFor();
  await code.replaceLine('http', 'url = "1"');
  await code.press('Control+s');
  await eventually(() => app.locked()).toEqual(['chart@2.0.0', 'json@2.1.0', 'strings@0.5.1', 'url@1.0.3']);
});
