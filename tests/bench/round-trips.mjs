// Counts the round trips of a lock against a server that adds 50 ms to each reply. It fails where a bound is missed.
//   node build.mjs && node tests/bench/round-trips.mjs GRAPH.jsonl
// The graph has one release a line: `{"name", "v", "d"}`, each package's newest first.

import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createSecureServer } from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { generate } from 'selfsigned';
import { parse } from 'smol-toml';

const latencyMs = 50;
const wantedSize = 100;
let projects = 0;

if (!process.argv[2]) throw new Error('usage: node tests/bench/round-trips.mjs GRAPH.jsonl');
const graph = readGraph(process.argv[2]);
const scratch = mkdtempSync(join(tmpdir(), 'mochi-bench-'));
const identity = await generate([{ name: 'commonName', value: 'bench' }], {
  keyType: 'ec',
  algorithm: 'sha256',
  extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
});
writeFileSync(join(scratch, 'ca.pem'), identity.cert);
const env = {
  HOME: scratch,
  MOCHI_HOME: join(scratch, 'home'),
  MOCHI_AUTO_RELOCK: '0',
  SSL_CERT_FILE: join(scratch, 'ca.pem'),
};
const cli = (...words) =>
  promisify(execFile)(process.execPath, [join(import.meta.dirname, '../../dist/mochi-pkg.js'), ...words], { env });

try {
  const top = [...graph.keys()].map((name) => ({ name, size: levelsBelow(name, newestNeeds).flat().length }));
  const { name } = top.sort((a, b) => Math.abs(a.size - wantedSize) - Math.abs(b.size - wantedSize))[0];
  for (const protocol of ['HTTP/2', 'HTTP/1.1']) await measure(protocol, name);
} finally {
  await cli('daemon', 'stop');
  rmSync(scratch, { recursive: true, force: true });
}

async function measure(protocol, top) {
  // The first run loads and compiles the daemon's code, which is not what is measured.
  await lockTwice(protocol, top, 0);
  const runs = { instant: [], slow: [] };
  for (let run = 0; run < 5; run++) {
    runs.instant.push(await lockTwice(protocol, top, 0));
    runs.slow.push(await lockTwice(protocol, top, latencyMs));
  }
  const median = (kind, key) => runs[kind].map((run) => run[key]).sort((a, b) => a - b)[2];
  const { size, depth, files } = runs.slow[0];
  // Eight connections carry eight files a round, however the graph is shaped.
  const bound = 2 * depth + (protocol === 'HTTP/2' ? 0 : Math.ceil(files / 8));
  console.log(`${protocol}: \`${top}\` locks ${size} packages, ${depth} levels deep`);
  show('requests, cold', median('slow', 'requests'), files);
  show('round trips one after another, cold', median('slow', 'rounds'), bound);
  show(`command, cold, at ${latencyMs} ms a reply (ms)`, median('slow', 'coldMs'));
  show('command, cold, at 0 ms a reply (ms)', median('instant', 'coldMs'));
  show('requests, warm', Math.max(...runs.slow.map((run) => run.warmRequests)), 0);
  show('command, warm (ms)', median('slow', 'warmMs'));
}

/** Each run has a new port and a new package name, so that no file, connection or answer is remembered for it. */
async function lockTwice(protocol, top, delayMs) {
  const server = await startServer(protocol, delayMs);
  const project = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(
    join(project, 'mochi.toml'),
    `[package]\nname = "app-${++projects}"\nversion = "1.0.0"\n[dependencies]\n"${top}" = "*"\n`,
  );
  const lock = async () => {
    rmSync(join(project, 'mochi.lock'), { force: true });
    const start = performance.now();
    await cli('lock', '-C', project, '--registry', server.url);
    return performance.now() - start;
  };
  const coldMs = await lock();
  const cold = { requests: server.paths.length, files: new Set(server.paths).size, rounds: server.rounds() };
  const warmMs = await lock();
  server.close();

  const locked = parse(readFileSync(join(project, 'mochi.lock'), 'utf8')).package;
  const needs = (name) =>
    locked.find((each) => each.name === name).dependencies?.map((id) => id.replace(/(?<=.)@.*/, ''));
  const levels = levelsBelow(top, needs);
  const warmRequests = server.paths.length - cold.requests;
  return { ...cold, coldMs, warmMs, warmRequests, size: levels.flat().length, depth: levels.length };
}

/** A request is in the round after the latest one that had been answered when it came, which errs on the high side. */
async function startServer(protocol, delayMs) {
  const paths = [];
  let answeredRound = 0;
  const handle = async ({ url }, response) => {
    const round = answeredRound + 1;
    paths.push(url);
    if (delayMs > 0) await sleep(delayMs);
    answeredRound = Math.max(answeredRound, round);
    const [scope, base] = url.split('/').slice(-2);
    const lines = graph.get(scope === '-' ? base : `@${scope}/${base}`)?.map((line) => JSON.stringify(line));
    response.writeHead(lines ? 200 : 404, { 'cache-control': 'max-age=300' }).end(lines?.join('\n'));
  };
  const isSecure = protocol === 'HTTP/2';
  const server = isSecure
    ? createSecureServer({ key: identity.private, cert: identity.cert }, handle)
    : createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `${isSecure ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
  return { url, paths, rounds: () => answeredRound, close: () => server.close() };
}

function readGraph(path) {
  const releases = new Map();
  for (const text of readFileSync(path, 'utf8').trim().split('\n')) {
    const { name, ...line } = JSON.parse(text);
    const digest = createHash('sha256').update(text).digest('hex');
    releases.set(name, [...(releases.get(name) ?? []), { ...line, b3: digest, s2: digest }]);
  }
  return releases;
}

function newestNeeds(name) {
  return Object.keys(graph.get(name)?.[0].d ?? {});
}

function levelsBelow(top, needs) {
  const seen = new Set([top]);
  const levels = [];
  for (let level = [top]; level.length > 0; ) {
    levels.push(level);
    level = level.flatMap((name) => needs(name) ?? []).filter((name) => !seen.has(name) && seen.add(name));
  }
  return levels;
}

function show(label, value, bound) {
  if (value > bound) process.exitCode = 1;
  const verdict = bound === undefined ? '' : ` (at most ${bound}${value > bound ? ': MISSED' : ''})`;
  console.log(`  ${label.padEnd(42)}${value.toFixed(0).padStart(6)}${verdict}`);
}
