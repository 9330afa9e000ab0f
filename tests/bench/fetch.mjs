// Measures `fetch` on the built daemon: `node build.mjs && node tests/bench/fetch.mjs`. It fails where a bound is missed.

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { compress, init } from '@bokuweb/zstd-wasm';
import { pack } from 'tar-stream';
import { createMessageConnection, SocketMessageReader, SocketMessageWriter } from 'vscode-jsonrpc/node';

const scratch = mkdtempSync(join(tmpdir(), 'mochi-bench-'));
const registry = join(scratch, 'registry');
const env = {
  PATH: process.env.PATH,
  HOME: scratch,
  MOCHI_HOME: join(scratch, 'home'),
  MOCHI_REGISTRY: registry,
  MOCHI_AUTO_RELOCK: '0',
};
const cli = (...words) =>
  JSON.parse(
    execFileSync(process.execPath, [join(import.meta.dirname, '../../dist/mochi-pkg.js'), '--json', ...words], {
      cwd: scratch,
      env,
    }),
  );

await init();
const server = createServer(({ url }, response) =>
  createReadStream(join(registry, url))
    .on('error', () => response.writeHead(404).end())
    .pipe(response),
).listen(0, '127.0.0.1');
try {
  await once(server, 'listening');
  await manyPackages();
  await oneLargePackage();
} finally {
  server.close().closeAllConnections();
  cli('daemon', 'stop');
  rmSync(scratch, { recursive: true, force: true });
}

async function manyPackages() {
  const names = Array.from({ length: 500 }, (_, index) => `package-${index}`);
  const tarballs = [];
  for (const name of names)
    tarballs.push(await writeTarball(name, { 'src/main.mochi': randomBytes(5000).toString('hex') }));
  cli('registry', 'init', registry, '--from', ...tarballs);
  const [first, second] = ['first', 'second'].map((folder) => lockedProject(folder, names));
  const daemon = await freshDaemon();

  console.log('500 packages of two files, from a folder registry');
  show('empty store', await timed(() => daemon.fetch(first)), 'ms');
  show('full store, new project', await timed(() => daemon.fetch(second)), 'ms');
  const deps = join(second, '.mochi', 'deps');
  const paths = readdirSync(deps, { recursive: true }).map((path) => join(deps, path));
  const idle = await median(() => daemon.fetch(second));
  const looking = await median(() => paths.map((path) => lstatSync(path)));
  show('nothing to do, round trip', idle, 'ms');
  show(`lstat alone on the ${paths.length} paths`, looking, 'ms');
  show('ratio of the two', idle / looking, 'times', 3);
  daemon.close();
}

async function oneLargePackage() {
  // Random base64 packs to three quarters of its size, and every block of it has to be decoded.
  const large = await writeTarball('large', { 'data.txt': randomBytes(100_000_000).toString('base64') });
  cli('registry', 'init', registry, '--from', large, await writeTarball('small', {}));
  const [small, project] = ['small', 'large'].map((name) => lockedProject(`uses-${name}`, [name]));
  const addresses = { 'a folder': registry, HTTP: `http://127.0.0.1:${server.address().port}` };
  for (const [label, address] of Object.entries(addresses)) {
    cli('cache', 'clean');
    for (const folder of [small, project]) rmSync(join(folder, '.mochi'), { recursive: true, force: true });
    const daemon = await freshDaemon();
    await daemon.fetch(small, address);
    // The code that a first fetch loads is compiled in the background, which moves the baseline.
    await sleep(2000);
    const before = await daemon.memory();
    let [peak, longestWait, isDone] = [before, 0, false];
    const fetching = timed(() => daemon.fetch(project, address)).finally(() => (isDone = true));
    while (!isDone) {
      longestWait = Math.max(longestWait, await timed(async () => (peak = Math.max(peak, await daemon.memory()))));
      await sleep(5);
    }
    const duration = await fetching;
    console.log(`one tarball of 100 MB, from ${label}`);
    show('fetch', duration, 'ms');
    show('resident memory added at the peak', (peak - before) / 1e6, 'MB', 32);
    show('longest wait of another request', longestWait, 'ms');
    show('that wait as a share of the fetch', (100 * longestWait) / duration, '%', 10);
    daemon.close();
  }
}

async function writeTarball(name, files) {
  const archive = pack();
  const all = { 'mochi.toml': `[package]\nname = "${name}"\nversion = "1.0.0"\n`, ...files };
  for (const [path, content] of Object.entries(all)) archive.entry({ name: path }, content);
  archive.finalize();
  const bytes = compress(await buffer(archive), 1);
  // Level 19 would take minutes. What it costs the decoder is its 8 MiB window, which a header is free to claim.
  const isSingleSegment = bytes[4] & 0x20;
  if (!isSingleSegment) bytes[5] = 0x68;
  writeFileSync(join(scratch, `${name}.zst`), bytes);
  return `${name}.zst`;
}

function lockedProject(folder, dependencies) {
  const directory = join(scratch, folder);
  mkdirSync(directory);
  const lines = dependencies.map((name) => `${name} = "1"\n`).join('');
  writeFileSync(join(directory, 'mochi.toml'), `[package]\nname = "app"\nversion = "1.0.0"\n[dependencies]\n${lines}`);
  cli('lock', '-C', directory);
  return directory;
}

async function freshDaemon() {
  const socket = connect(cli('daemon', 'restart').socket);
  await once(socket, 'connect');
  const connection = createMessageConnection(new SocketMessageReader(socket), new SocketMessageWriter(socket));
  connection.listen();
  return {
    fetch: (cwd, address) => connection.sendRequest('fetch', { cwd, env, registry: address }),
    memory: async () => (await connection.sendRequest('daemon/status', { cwd: scratch })).memoryBytes,
    close: () => socket.destroy(),
  };
}

async function timed(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function median(action) {
  const times = [];
  for (let run = 0; run < 51; run++) times.push(await timed(action));
  return times.sort((a, b) => a - b)[25];
}

function show(label, value, unit, bound) {
  const verdict = bound === undefined ? '' : ` (at most ${bound}${value > bound ? ': MISSED' : ''})`;
  if (value > bound) process.exitCode = 1;
  console.log(`  ${label.padEnd(36)}${value.toFixed(1).padStart(8)} ${unit}${verdict}`);
}
