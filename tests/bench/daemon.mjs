// Measures a command's start-up and the time from a save to a new lock: `node build.mjs && node tests/bench/daemon.mjs`.
// With `--memory` it also saves 5,000 times across 50 projects. It fails where a ratio is missed.

import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';

const scratch = mkdtempSync(join(tmpdir(), 'mochi-bench-'));
const env = {
  PATH: process.env.PATH,
  HOME: scratch,
  MOCHI_HOME: join(scratch, 'home'),
  MOCHI_REGISTRY: join(scratch, 'registry'),
};
const command = join(import.meta.dirname, '../../dist/mochi-pkg.js');
const node = (...words) => execFileSync(process.execPath, words, { cwd: scratch, env, stdio: 'pipe' });
const names = Array.from({ length: 100 }, (_, n) => `lib${n}`);
const relocks = new EventEmitter();

const releases = names.flatMap((name, n) =>
  (n === 0 ? ['1.0.0', '2.0.0'] : ['1.0.0']).map((version) => {
    const folder = save(
      join(scratch, 'packages', `${name}-${version}`),
      name,
      version,
      n === 0 ? [] : names.slice(n + 1, n + 4),
    );
    mkdirSync(join(folder, 'src'));
    writeFileSync(join(folder, 'src/main.mochi'), `export fun version(): string { return "${version}" }\n`);
    return folder;
  }),
);
try {
  node(command, 'registry', 'init', 'registry', '--from', ...releases);
  const daemon = await openDaemon();
  await startUp(daemon);
  await saveToLock(daemon);
  if (process.argv.includes('--memory')) await memory(daemon);
} finally {
  node(command, 'daemon', 'stop');
  rmSync(scratch, { recursive: true, force: true });
}

async function startUp(daemon) {
  const app = saveApp('start-up', 1, names);
  await daemon('resolve', app);
  const [bare, warm, alone] = await medians(
    () => node('-e', '0'),
    () => node(command, '-C', app, 'lock', '--check'),
    () => node(command, '-C', app, 'lock', '--check', '--no-daemon'),
  );
  console.log('`lock --check` with 100 dependencies');
  show('node -e 0', bare, 'ms');
  show('with a warm daemon', warm, 'ms');
  show('with --no-daemon', alone, 'ms');
  show('warm, against node -e 0', warm / bare, 'x', 1.5);
}

async function saveToLock(daemon) {
  const app = saveApp('saved', 1, names);
  await daemon('fetch', app);
  await follow(daemon, app);
  const times = [];
  for (let run = 0; run < 41; run++) {
    await sleep(200);
    times.push(await timed(() => relocked(saveApp('saved', run % 2 ? 1 : 2, names, `# ${run}`))));
  }
  times.sort((a, b) => a - b);
  console.log('From a save to a new lock and fetched packages, with 100 dependencies');
  show('median', times[20], 'ms');
  show('90th percentile', times[36], 'ms');
}

async function memory(daemon) {
  const apps = Array.from({ length: 50 }, (_, n) => `app${n}`);
  for (const name of apps) {
    const folder = saveApp(name, 1, []);
    await daemon('fetch', folder);
    await follow(daemon, folder);
  }
  const sizes = [];
  for (let round = 1; round <= 100; round++) {
    await Promise.all(apps.map((name) => relocked(saveApp(name, (round % 2) + 1, [], `# ${round}`))));
    sizes.push((await daemon('daemon/status', scratch)).memoryBytes / 2 ** 20);
  }
  const [middle, end] = [Math.max(...sizes.slice(25, 50)), Math.max(...sizes.slice(75))];
  console.log("The daemon's memory over 5,000 saves in 50 projects");
  show('most in the second quarter', middle, 'MiB');
  show('most in the last quarter', end, 'MiB');
  show('growth', end / middle, 'x', 1.25);
}

function saveApp(folder, major, others, comment = '') {
  return save(join(scratch, folder), 'app', '1.0.0', others.slice(1), `lib0 = "${major}"\n${comment}\n`);
}

function save(folder, name, version, dependencies, more = '') {
  const lines = dependencies.map((dependency) => `${dependency} = "1"\n`).join('');
  mkdirSync(folder, { recursive: true });
  const head = `[package]\nname = "${name}"\nversion = "${version}"\nlicense = "MIT"\n`;
  writeFileSync(join(folder, 'next'), `${head}[dependencies]\n${lines}${more}`);
  renameSync(join(folder, 'next'), join(folder, 'mochi.toml'));
  return folder;
}

async function openDaemon() {
  const socket = connect(JSON.parse(node(command, 'daemon', 'start', '--json')).socket);
  await once(socket, 'connect');
  const connection = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  connection.onUnhandledProgress(({ token, value: { event } }) => {
    if (event.kind === 'done') relocks.emit(token, event);
    if (event.kind === 'failed') relocks.emit('error', new Error(event.problem.message));
  });
  connection.listen();
  relocks.setMaxListeners(0);
  return (method, cwd, more) => connection.sendRequest(method, { cwd, env, ...more });
}

async function follow(daemon, folder) {
  await Promise.all([once(relocks, folder), daemon('watch', folder, { progressToken: folder })]);
}

async function relocked(folder) {
  const [{ written }] = await once(relocks, folder);
  if (!written) throw new Error(`the save in ${folder} wrote no lock`);
}

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Taken in turns, so that a busy moment costs each the same. */
async function medians(...actions) {
  const times = actions.map(() => []);
  for (let run = 0; run < 41; run++)
    for (const [index, action] of actions.entries()) times[index].push(await timed(action));
  return times.map((list) => list.sort((a, b) => a - b)[20]);
}

function show(label, value, unit, bound) {
  const verdict = bound === undefined ? '' : ` (at most ${bound}${value > bound ? ': MISSED' : ''})`;
  if (value > bound) process.exitCode = 1;
  console.log(`  ${label.padEnd(30)}${value.toFixed(unit === 'x' ? 2 : 0).padStart(8)} ${unit}${verdict}`);
}
